"""The verdict for the Earth-Moon L4, and a sweep of a million parameter sets."""

import time

import numpy as np

import libration

EARTH_MOON = 0.012150585  # the Moon's share of the two masses

print("The Earth-Moon L4")
print(libration.load("classical").analyze(mu=EARTH_MOON))

model = libration.load("oblate_radiating")
mu, oblateness = np.linspace(0.001, 0.05, 1000)[:, None], np.linspace(0, 0.01, 1000)
start = time.perf_counter()
sweep = model.analyze(mu=mu, A1=oblateness)
seconds = time.perf_counter() - start
print(f"\nA sweep of {mu.size * oblateness.size:,} points took {seconds:.3f} s")
print(sweep)
