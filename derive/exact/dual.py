"""First-order numbers a + sum_p a_p dp, where products of the dp are dropped; and pairs of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Scalar = Any  # an Element, or a SymPy expression in the staged derivation


@dataclass(frozen=True)
class Dual:
    value: Scalar
    slopes: tuple[Scalar, ...]  # one for each small parameter

    def parts(self) -> tuple[Scalar, ...]:
        return (self.value, *self.slopes)

    def __bool__(self) -> bool:
        return any(self.parts())

    def __neg__(self) -> Dual:
        return self * -1

    def __add__(self, other: Dual | int) -> Dual:
        if isinstance(other, int):
            return Dual(self.value + other, self.slopes)
        pairs = zip(self.slopes, other.slopes, strict=True)
        return Dual(self.value + other.value, tuple(a + b for a, b in pairs))

    __radd__ = __add__

    def __sub__(self, other: Dual | int) -> Dual:
        return self + -other

    def __mul__(self, other: Dual | Scalar) -> Dual:
        if not isinstance(other, Dual):
            return Dual(self.value * other, tuple(slope * other for slope in self.slopes))
        pairs = zip(self.slopes, other.slopes, strict=True)
        slopes = tuple(a * other.value + self.value * b for a, b in pairs)
        return Dual(self.value * other.value, slopes)

    def __truediv__(self, other: Dual | int) -> Dual:
        if isinstance(other, int):
            return Dual(self.value / other, tuple(slope / other for slope in self.slopes))
        return self * other.inverse()

    def inverse(self) -> Dual:
        if not self.value:
            raise ZeroDivisionError
        reciprocal = self.value**-1
        square = -(reciprocal * reciprocal)
        return Dual(reciprocal, tuple(slope * square for slope in self.slopes))

    def relative_root(self) -> Dual:
        """Return sqrt(self / self.value), whose unperturbed part is 1."""
        half = self.value**-1 / 2
        return Dual(self.value**0, tuple(slope * half for slope in self.slopes))

    def map(self, function: Callable[[Scalar], Scalar]) -> Dual:
        return Dual(function(self.value), tuple(map(function, self.slopes)))


@dataclass(frozen=True)
class Complex:
    real: Dual
    imag: Dual

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Complex | Dual | int) -> Complex:
        if not isinstance(other, Complex):
            return Complex(self.real * other, self.imag * other)
        return Complex(self.dot(other.conjugate()), self.real * other.imag + self.imag * other.real)

    def __truediv__(self, divisor: int) -> Complex:
        return Complex(self.real / divisor, self.imag / divisor)

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def dot(self, other: Complex) -> Dual:
        """Return Re(self * conjugate(other))."""
        return self.real * other.real + self.imag * other.imag
