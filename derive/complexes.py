"""Complex values, as pairs of real ones. A part that is zero by symmetry costs nothing."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .program import Graph, Rational, Value


class Complex(NamedTuple):
    real: Value
    imag: Value

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def times(self, factor: Value | Rational) -> Complex:
        return Complex(self.real * factor, self.imag * factor)

    def settled(self) -> Complex:
        return Complex(self.real.settled(), self.imag.settled())

    def times_i(self) -> Complex:
        return Complex(-self.imag, self.real)


def real(value: Value) -> Complex:
    return Complex(value, value.graph.zero)


def dot(graph: Graph, pairs: Iterable[tuple[Complex, Complex]]) -> Complex:
    """Return the sum of the products of `pairs`, with no conjugation."""
    reals, imags = [], []
    for (a, b), (c, d) in pairs:
        if a:
            reals.append(a * c)
            imags.append(a * d)
        if b:
            reals.append(-b * d)
            imags.append(b * c)
    return Complex(graph.total(reals), graph.total(imags))


def combine(graph: Graph, terms: Iterable[tuple[Value, Complex]]) -> Complex:
    """Return a linear combination with real weights."""
    return dot(graph, ((real(weight), value) for weight, value in terms))
