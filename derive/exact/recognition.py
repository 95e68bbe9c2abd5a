"""Closed forms for a function of the ranged parameter, from its digits at one value.

That value is transcendental, so an integer relation between it and the function's value is an
identity between functions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr

from . import cardano
from .jets import lift
from .numeric import NEGLIGIBLE, WIDE, NotSmoothError, Real, Reals, integer_relation

UNKNOWN = sympy.Dummy("v")

# (n, k, d): a polynomial of degree k in v^n, with coefficients of degree d in the parameter.
_SHAPES = (
    *((n, 1, d) for d in (0, 1) for n in (1, 2, 3, 4, 5, 6)),
    *((n, 1, 2) for n in (1, 2, 3)),
    *((n, 2, d) for d in (0, 1) for n in (1, 2)),
    (1, 2, 2),
    (1, 1, 4),
)


@dataclass(frozen=True)
class Place:
    """The ranged parameter, its value, and a constant such as pi that formulas may hold."""

    ranged: Expr
    at: Real
    constant: Expr | None = None

    def value(self, expression: Expr) -> Real:
        return lift(expression, {self.ranged: self.at}, Reals())

    def matches(self, expression: Expr, number: Real) -> bool:
        try:
            return bool(abs(self.value(expression) - number) <= NEGLIGIBLE * (1 + abs(number)))
        except (NotSmoothError, ZeroDivisionError):
            return False


def _relation(place: Place, number: Real, degree: int, scalars: Sequence[Expr]) -> list[Expr]:
    """Return the coefficients of a polynomial with this root, constant term first, or none."""
    values = [place.value(scalar) for scalar in scalars]
    found = integer_relation([number**k * value for k in range(degree + 1) for value in values])
    if found is None:
        return []
    rows = (found[k * len(scalars) : (k + 1) * len(scalars)] for k in range(degree + 1))
    coefficients = [sympy.Add(*map(sympy.Mul, row, scalars)) for row in rows]
    return coefficients if coefficients[0] != 0 != coefficients[-1] else []


def _algebraic(
    place: Place, number: Real, shapes: Sequence[tuple[int, int, int]]
) -> Iterator[Expr]:
    for power, degree, height in shapes:
        scalars = [place.ranged**k for k in range(height + 1)]
        if place.constant is not None and degree == 1 and height < 2:
            scalars += [scalar * place.constant for scalar in scalars]
        if coefficients := _relation(place, number**power, degree, scalars):
            sign = int(WIDE.sign(number))
            yield from (
                sign * sympy.root(sign**power * x, power) for x in cardano.quadratic(coefficients)
            )


def _guesses(place: Place, number: Real, potential: Expr) -> Iterator[Expr]:
    yield sympy.S.Zero
    yield from _algebraic(place, number, _SHAPES)
    simple = ((1, 1, 1), (2, 1, 1))
    if potential.has(sympy.exp) and abs(number) < 50:
        yield from map(sympy.log, _algebraic(place, WIDE.exp(number), simple))
    if potential.has(sympy.log):
        for exponent in _algebraic(place, WIDE.log(abs(number)), simple):
            yield sympy.exp(exponent) * int(WIDE.sign(number))
    if potential.has(sympy.sin, sympy.cos):
        yield from (sympy.pi * x for x in _algebraic(place, number / WIDE.pi, simple))


def recognise(place: Place, number: Real, potential: Expr) -> Expr | None:
    """Return a closed form, in radicals or through the functions that the potential has."""
    return next((x for x in _guesses(place, number, potential) if place.matches(x, number)), None)


def cubic(place: Place, number: Real) -> tuple[Expr, Expr] | None:
    """Recognise a root v of a cubic that is linear in the parameter.

    Returns v by Cardano's radicals, or by cosines if there are three real roots, and the parameter
    as a rational function of v = UNKNOWN.
    """
    coefficients = _relation(place, number, 3, [sympy.S.One, place.ranged])
    polynomial = sympy.expand(sum(c * UNKNOWN**k for k, c in enumerate(coefficients)))
    if not polynomial.has(place.ranged):
        return None
    for root in cardano.cubic(coefficients, place.value, cosines=True):
        if place.matches(root, number):
            return root, -polynomial.coeff(place.ranged, 0) / polynomial.coeff(place.ranged)
    return None
