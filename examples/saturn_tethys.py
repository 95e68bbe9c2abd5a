"""The L4 of Saturn and Tethys, where Telesto is, with Saturn's oblateness."""

import libration
from libration import bodies

GM_SATURN = 37_931_206.234  # km^3/s^2, the planet alone; JPL (gm_de440.tpc)
GM_TETHYS = 41.213529  # km^3/s^2; the same source
SEPARATION = 294_660.0  # km; NASA's Saturnian satellite fact sheet
J2_SATURN = 16_290.573e-6  # from Cassini; Iess and others 2019
J2_RADIUS = 60_330.0  # km; the reference radius of that J2

pair = bodies.Primaries.from_gm(GM_SATURN, GM_TETHYS, SEPARATION)
A1 = bodies.oblateness_from_j2(J2_SATURN, J2_RADIUS, SEPARATION)
model = libration.load("oblate_radiating")
print(f"mu = {pair.mu:.4e}, A1 = {A1:.4e}")

for label, oblateness in (("spherical", 0.0), ("oblate", float(A1))):
    result = model.analyze(mu=pair.mu, A1=oblateness)
    x, y = pair.kilometres(result.position)
    short, long = pair.periods_days(result.frequencies)
    print(f"{label} Saturn: {result.verdict}. {result.reason}")
    print(f"  L4 at ({x:.0f}, {y:.0f}) km, with periods of {short:.4f} and {long:.1f} days")
