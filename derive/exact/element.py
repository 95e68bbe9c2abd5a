"""Numbers of a `Field`: a polynomial in its generators over a product of known factors.

Numerators are reduced by the relations g^n = radicand, and denominators hold no radical. They stay
factored, so that fractions reach lowest terms by trial division, with no polynomial gcd.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import polynomials
from .polynomials import Frozen, Polynomial

if TYPE_CHECKING:
    from .field import Field

Factors = Mapping[Frozen, int]


def merge(left: Factors, right: Factors) -> dict[Frozen, int]:
    return {**left, **{factor: left.get(factor, 0) + n for factor, n in right.items()}}


class Element:
    """top / (whole * the product of the powers in `below`), with whole > 0."""

    __slots__ = ("below", "field", "top", "whole")

    def __init__(
        self, field: Field, top: Polynomial, whole: int = 1, below: Factors | None = None
    ) -> None:
        self.field, self.top, self.whole = field, top, whole
        self.below: Factors = below or {}

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> Element:
        return Element(self.field, polynomials.scale(self.top, -1), self.whole, self.below)

    def __add__(self, other: Element | int) -> Element:
        if not other:
            return self
        if isinstance(other, int):
            other = self.field.number(other)
        if not self:
            return other
        whole = math.lcm(self.whole, other.whole)
        below = {**self.below, **{f: max(n, self.below.get(f, 0)) for f, n in other.below.items()}}
        top = polynomials.add(self._over(whole, below), other._over(whole, below))
        return self.field.cancelled(top, whole, below)

    def _over(self, whole: int, below: Factors) -> Polynomial:
        missing = {factor: n - self.below.get(factor, 0) for factor, n in below.items()}
        return self.field.times(self.top, whole // self.whole, missing)

    def __sub__(self, other: Element | int) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        if isinstance(other, int):
            other = self.field.number(other)
        if not (self and other):
            return other if self else self
        top = self.field.product(self.top, other.top)
        return self.field.reduced(top, self.whole * other.whole, merge(self.below, other.below))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Element | int) -> Element:
        return self * (self.field.number(1, other) if isinstance(other, int) else other.inverse())

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.field.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def numerator(self) -> Element:
        return Element(self.field, self.top)

    def denominator(self) -> Element:
        return Element(self.field, self.field.times(polynomials.ONE, self.whole, self.below))

    def generators(self) -> list[int]:
        """Return the indices of the generators that appear, rising."""
        return polynomials.generators([*self.top, *(t for part in self.below for t, _ in part)])

    def size(self) -> int:
        """Estimate the characters that it takes to write."""
        terms = [*self.top.items(), *(term for factor in self.below for term in factor)]
        return sum(8 + abs(coefficient).bit_length() // 3 for _, coefficient in terms)

    def coefficients(self, index: int) -> list[Element]:
        """Return this number as a polynomial in one generator, constant term first."""
        rest, found = self.top, []
        while rest:
            constant, rest = polynomials.split(rest, index, 1)
            found.append(self.field.cancelled(constant, self.whole, self.below))
        return found

    def cofactor(self, index: int) -> Element:
        """Return c such that c * self is free of the radical `index`: the other conjugates.

        With n its degree, b_1 = 1 and b_(k+1) = x b_k - tr(x b_k)/k give c = +-b_n (Faddeev).
        The trace of a reduced polynomial is n times its part without the radical.
        """
        degree = self.field.generators[index].degree
        powers = {polynomials.exponent(term, index) for term in self.top}
        if len(powers) == 1:
            return self.field.element(index) ** (degree - powers.pop())
        cofactor = self.field.number(1)
        for k in range(1, degree):
            product = self * cofactor
            cofactor = product - product.coefficients(index)[0] * degree / k
        return cofactor

    def inverse(self) -> Element:
        field = self.field
        key = polynomials.freeze(self.top)
        if key not in field.inverses:
            top, bottom = field.number(1), self.numerator()
            for index in reversed(field.radicals):
                if index in bottom.generators():
                    cofactor = bottom.numerator().cofactor(index)
                    top, bottom = top * cofactor, bottom * cofactor
            if not bottom:
                raise ZeroDivisionError
            content, factors = field.factor(bottom.top)
            reciprocal = Element(field, {0: content // abs(content)}, abs(content), factors)
            field.inverses[key] = top * bottom.denominator() * reciprocal
        return field.inverses[key] * self.denominator()
