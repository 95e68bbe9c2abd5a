"""Wide floating point, which picks branches and suggests the relations that exact steps use."""

from collections.abc import Sequence
from typing import Any

import mpmath

Real = Any  # a number of WIDE

WIDE = mpmath.mp.clone()
WIDE.dps = 160
# A sum this small beside its terms is zero: far below any coincidence, far above rounding.
NEGLIGIBLE = WIDE.mpf(10) ** -90


class NotSmoothError(ArithmeticError):
    """A function was needed outside its real domain, or where it has no Taylor series."""


class Reals:
    """The operations that `jets` needs, on numbers of WIDE."""

    def number(self, numerator: int, denominator: int = 1) -> Real:
        return WIDE.mpf(numerator) / denominator

    def pi(self) -> Real:
        return +WIDE.pi

    def root(self, value: Real, degree: int) -> Real:
        if degree == 1:
            return value
        if value < 0:
            raise NotSmoothError("a root of a negative number")
        return WIDE.root(value, degree)

    def function(self, name: str, argument: Real) -> Real:
        if name != "log" and name != "atan" and abs(argument) > 10**6:
            raise NotSmoothError(f"the argument of {name} is too large")
        value = getattr(WIDE, name)(argument)
        if value.imag or WIDE.isinf(value):
            raise NotSmoothError(f"{name} is not real")
        return value


def integer_relation(values: Sequence[Real]) -> list[int] | None:
    """Find small integers n with n . values = 0.

    The search sees only some of the digits. The rest, at least 50, test what it proposes.
    """
    largest = max(abs(value) for value in values)
    narrow = mpmath.mp.clone()
    narrow.dps = 85
    scaled = [narrow.mpf(value / largest) for value in values]
    if min(map(abs, scaled)) < 1e-25:
        return None
    relation = narrow.pslq(scaled, maxcoeff=10 ** min(20, 56 // len(values)), maxsteps=3000)
    if relation is None:
        return None
    terms = [n * value for n, value in zip(relation, values, strict=True)]
    found = abs(WIDE.fsum(terms)) < WIDE.fsum(terms, absolute=True) * WIDE.mpf(10) ** -135
    return [int(n) for n in relation] if found else None
