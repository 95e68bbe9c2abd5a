"""The Sun-Jupiter Trojans, on a circular orbit and with Jupiter's eccentricity."""

import numpy as np

import libration
from libration import bodies

GM_SUN = 132_712_440_041.279  # km^3/s^2; JPL DE440 (gm_de440.tpc)
GM_JUPITER = 126_712_764.1  # km^3/s^2, with its moons; JPL DE440 (gm_de440.tpc)
AU = 149_597_870.7  # km; IAU 2012 Resolution B2
SEMI_MAJOR_AXIS = 5.202887 * AU  # at J2000; JPL's approximate Keplerian elements, 1800 to 2050
ECCENTRICITY = 0.04838624  # the same source

pair = bodies.Primaries.from_gm(GM_SUN, GM_JUPITER, SEMI_MAJOR_AXIS)
model = libration.load("elliptic_triaxial")
print(f"mu = {pair.mu:.6e}")

circular = model.analyze(mu=pair.mu)
short, long = pair.periods_days(circular.frequencies) / 365.25
print(f"e = 0: {circular.verdict}. {circular.reason}")
print(f"periods about L4: {short:.2f} and {long:.1f} years")

elliptic = model.analyze(mu=pair.mu, e=ECCENTRICITY)
print(f"e = {ECCENTRICITY}: {elliptic.verdict}. {elliptic.reason}")

eccentricities = np.arange(0.01, 0.95, 0.01)
unstable = model.analyze(mu=pair.mu, e=eccentricities).verdict == "unstable"
print(f"in steps of 0.01, L4 is first unstable at e = {eccentricities[unstable][0]:.2f}")
