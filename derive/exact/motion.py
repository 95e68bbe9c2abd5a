"""Normal modes, the second order of the d'Alembert series and the quartic normal form.

With z_j = sqrt(I_j) exp(i phi_j) and phi_j' = w_j, the linear motion is sum_j a_j v_j z_j + c.c.,
where M(w_j) v_j = 0 (see `characteristic`). Its map is symplectic when a^2 = 1/(l det'), with l the
real entry of v and det' the derivative of det M at w.

A product of two modes at the frequency nu drives the response q = -M(nu)^-1 f, where f is its part
of grad U_3. The quartic normal form is the mean over the angles of -U_4(q_1) - q_2 . f/2.
"""

import functools
import itertools
from collections.abc import Callable, Mapping

from ..monomials import Exponents, minus, unit
from .characteristic import characteristic
from .dual import Complex, Dual, Scalar
from .taylor import Expansion

Vector = tuple[Complex, ...]
Wave = tuple[int, int]  # a mode, and 1 for z or -1 for its conjugate
Keep = Callable[[str, Dual], Dual]


class Motion:
    """Computes what is asked for, once, from the unperturbed signed frequencies.

    `pivots` says which entry of each v_j is real. `keep` may replace a step's result by a name.
    """

    def __init__(
        self,
        expansion: Expansion,
        frequencies: Mapping[int, Scalar],
        pivots: Mapping[int, int],
        keep: Keep = lambda name, value: value,
    ) -> None:
        self.expansion, self.pivots, self.keep = expansion, pivots, keep
        self.equation, self.unperturbed = characteristic(expansion), frequencies
        self.size, self.zero = len(expansion.position), expansion.coriolis * 0
        self.frequency = functools.cache(self._frequency)
        self.vector = functools.cache(self._vector)
        self.weight = functools.cache(self._weight)
        self.derivative = functools.cache(self._derivative)
        self.response = functools.cache(self._response)
        self.twist = functools.cache(self._twist)

    def _frequency(self, mode: int) -> Dual:
        w = self.unperturbed[mode]
        square = Dual(w * w, self.zero.slopes)
        total, product = self.equation.total, self.equation.product
        if mode == 2:
            change = self.equation.vertical[0] * (w**-1 / 2)
        else:
            change = (total * square - product) * (w**-1 * (w * w * 2 - total.value) ** -1 / 2)
        return self.keep(f"w{mode + 1}", Dual(w, change.slopes))

    def slope(self, mode: int) -> Dual:
        """Return det'."""
        w = self.frequency(mode)
        return w * 2 if mode == 2 else w * (w * w * 2 - self.equation.total) * 2

    def _real(self, value: Dual) -> Complex:
        return Complex(value, self.zero)

    def _adjugate(self, nu: Dual) -> tuple[Vector, Vector]:
        """Return the columns of the adjugate of the planar M(nu)."""
        hessian = self.expansion.hessian
        across = Complex(-hessian(0, 1), self.expansion.coriolis * nu * 2)
        xx, yy = (self._real(nu * nu + hessian(axis, axis)) for axis in range(2))
        return (yy, across), (across.conjugate(), xx)

    def _kept(self, name: str, vector: Vector) -> Vector:
        return tuple(
            Complex(self.keep(f"{name}{axis}re", z.real), self.keep(f"{name}{axis}im", z.imag))
            for axis, z in zip("xyz", vector, strict=False)
        )

    def _vector(self, mode: int, sign: int = 1) -> Vector:
        nothing = self._real(self.zero)
        if sign < 0:
            return tuple(entry.conjugate() for entry in self.vector(mode, 1))
        if mode == 2:
            return nothing, nothing, self._real(self.zero + 1)
        column = self._adjugate(self.frequency(mode))[self.pivots[mode]]
        return self._kept(f"v{mode + 1}", (*column, nothing)[: self.size])

    def pivot(self, mode: int) -> Dual:
        """Return l."""
        return self.vector(mode, 1)[self.pivots[mode]].real

    def _weight(self, mode: int) -> Dual:
        """Return a^2."""
        return self.keep(f"n{mode + 1}", self.pivot(mode).inverse() / self.slope(mode))

    def _derivative(self, degree: int, *waves: Wave) -> dict[Exponents, Complex]:
        """Differentiate the terms of U of one degree along the vector of each wave."""
        if not waves:
            terms = self.expansion.taylor.items()
            return {k: self._real(value) for k, value in terms if sum(k) == degree and value}
        found: dict[Exponents, Complex] = {}
        for exponents, value in self.derivative(degree, *waves[:-1]).items():
            for axis, entry in enumerate(self.vector(*waves[-1])):
                if exponents[axis] and entry:
                    lower = minus(exponents, unit(self.size, axis))
                    term = value * entry * exponents[axis]
                    found[lower] = found[lower] + term if lower in found else term
        return found

    def _gradient(self, degree: int, *waves: Wave) -> Vector:
        linear = self.derivative(degree, *waves)
        return tuple(
            linear.get(unit(self.size, i), self._real(self.zero)) for i in range(self.size)
        )

    def _response(self, first: Wave, second: Wave) -> tuple[Vector, Vector]:
        """Return f and q for a product of two waves, without their factors a."""
        name = "".join(f"{mode + 1}{'p' if sign > 0 else 'm'}" for mode, sign in (first, second))
        gradient = self._gradient(3, first, second)
        force = self._kept(f"f{name}", tuple(f / (1 + (first == second)) for f in gradient))
        nu = self.frequency(first[0]) * first[1] + self.frequency(second[0]) * second[1]
        square, shift = nu * nu, list(force)
        if any(force[:2]):
            determinant = (square - self.equation.total) * square + self.equation.product
            scale = -self.keep(f"d{name}", determinant).inverse()
            columns = zip(*self._adjugate(nu), strict=True)
            shift[:2] = [(x * force[0] + y * force[1]) * scale for x, y in columns]
        if any(force[2:]):
            shift[2] = force[2] * (self.equation.vertical[0] - square).inverse()
        return force, self._kept(f"q{name}", tuple(shift))

    def _dot(self, left: Vector, right: Vector) -> Dual:
        return sum((a.dot(b) for a, b in zip(left, right, strict=True)), self.zero)

    def _twist(self, i: int, j: int) -> Dual:
        """Return the second derivative of the normal form by I_i and I_j, for i <= j."""
        quartic = self._dot(self._gradient(4, (i, 1), (i, -1), (j, 1)), self.vector(j, 1))
        steady = self._dot(self.response((i, 1), (i, -1))[0], self.response((j, 1), (j, -1))[1])
        waves = self._dot(*self.response((i, 1), (j, 1)))
        if i == j:
            total = quartic / 2 + steady + waves * 2
        else:
            total = quartic + steady + waves + self._dot(*self.response((i, 1), (j, -1)))
        return self.keep(f"H{i + 1}{j + 1}", -total * self.weight(i) * self.weight(j))

    def determinant(self) -> Dual:
        """Return the determinant of the twists, bordered by the frequencies."""

        def entry(i: int, j: int) -> Dual:
            return self.twist(*sorted((i % self.size, j % self.size)))

        total = self.zero
        for i, j in itertools.combinations_with_replacement(range(self.size), 2):
            if self.size == 2:
                cofactor = entry(1 - i, 1 - j) * (-1) ** (i + j)
            else:
                cofactor = entry(i + 1, j + 1) * entry(i + 2, j + 2)
                cofactor -= entry(i + 1, j + 2) * entry(i + 2, j + 1)
            total -= cofactor * (self.frequency(i) * self.frequency(j)) * (1 + (i != j))
        return total
