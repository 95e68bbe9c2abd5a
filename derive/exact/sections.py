"""The quantities that the papers print, under the papers' names.

The linear map is X = J T, from T = (Q_j, P_j) with Q_j = sqrt(2 I_j/omega_j) sin phi_j and
P_j = sqrt(2 I_j omega_j) cos phi_j, to the displacements and their momenta x' - c y, y' + c x, z'.
The factor h_j is mode j's real entry in the column of P_j, so that a_j l_j = h_j sqrt(omega_j/2).
"""

import itertools
from collections.abc import Iterator

import sympy
from sympy import Expr

from .characteristic import Characteristic
from .dual import Complex, Dual
from .frequencies import Spectrum, View, Views
from .motion import Wave
from .notation import Notation
from .results import Quantity
from .taylor import Expansion
from .tidy import product, tidy

Sections = dict[str, tuple[Quantity, ...]]

_COSINE, _SINE = False, True
# Singh's (2009) order for r and s, continued for a third mode, and Hallan and Mangang's for t.
_PLANAR = [
    *(((j, 1), (j, -1), _COSINE) for j in (0, 1)),
    *(((j, 1), (j, 1), part) for part in (_COSINE, _SINE) for j in (0, 1)),
    *(((0, 1), (1, sign), part) for part in (_COSINE, _SINE) for sign in (1, -1)),
    ((2, 1), (2, -1), _COSINE),
    *(((2, 1), (2, 1), part) for part in (_COSINE, _SINE)),
]
_VERTICAL = [((j, 1), (2, k), part) for part in (_COSINE, _SINE) for j in (0, 1) for k in (1, -1)]
_TWISTS = {
    2: {"A": (0, 0), "B": (0, 1), "C": (1, 1)},
    3: {"a": (0, 0), "b": (1, 1), "c": (2, 2), "f": (1, 2), "g": (0, 2), "h": (0, 1)},
}


def local(expansion: Expansion, equation: Characteristic, notation: Notation) -> Sections:
    """Return what needs no frequencies."""
    coordinates = notation.system.coordinates

    def quantity(name: str, value: Dual, term: Expr | None = None) -> Quantity:
        return notation.quantity(notation.name(name), value.map(tidy), term)

    def monomial(exponents: tuple[int, ...]) -> Expr:
        return sympy.Mul(*map(pow, coordinates, exponents))

    half_square = expansion.coriolis * expansion.coriolis / 2
    quadratic = [
        quantity("E", half_square - expansion.hessian(0, 0) / 2, monomial((2,))),
        quantity("F", half_square - expansion.hessian(1, 1) / 2, monomial((0, 2))),
        quantity("G", -expansion.hessian(0, 1), monomial((1, 1))),
    ]
    coefficients = (equation.total, equation.product, *equation.vertical)
    return {
        "position": tuple(
            notation.quantity(coordinate.name, value.map(tidy))
            for coordinate, value in zip(coordinates, expansion.position, strict=True)
        ),
        "taylor": tuple(
            quantity(f"U{''.join(map(str, exponents))}", value, monomial(exponents))
            for exponents, value in expansion.taylor.items()
        ),
        "hamiltonian": (quantity("n", expansion.coriolis), *quadratic),
        "characteristic": tuple(map(quantity, "SPV", coefficients)),
    }


class Modal:
    """Writes what needs the frequencies, each quantity in the view that suits it."""

    def __init__(self, views: Views, known: Spectrum, notation: Notation) -> None:
        self.views, self.known, self.notation = views, known, notation
        self.size = len(known.sizes)
        self.scales = [self._scale(mode) for mode in range(self.size)]

    def _view(self, *modes: int) -> View:
        return self.views[tuple(sorted({mode for mode in modes if mode < 2})) or (0,)]

    def _quantity(
        self, name: str, view: View, value: Dual, *factors: Expr, term: Expr | None = None
    ) -> Quantity:
        written = value.map(lambda part: product(view.write(part), *factors))
        return self.notation.quantity(self.notation.name(name), written, term)

    def _square_of_scale(self, mode: int) -> Dual:
        """Return h^2, but for the sign of the frequency."""
        view = self._view(mode)
        motion, j = view.motion, view.modes[mode]
        return motion.keep(
            f"k{j + 1}", motion.pivot(j) * 2 / (motion.frequency(j) * motion.slope(j))
        )

    def _scale(self, mode: int) -> Expr:
        square = self._view(mode).write(self._square_of_scale(mode).value)
        return self.notation.define(
            f"h{mode + 1}", sympy.sqrt(product(self.known.signs[mode], square))
        )

    def frequencies(self) -> Iterator[Quantity]:
        for mode in range(self.size):
            view = self._view(mode)
            yield self._quantity(f"w{mode + 1}", view, view.motion.frequency(view.modes[mode]))

    def matrix(self) -> Iterator[Quantity]:
        entries: dict[tuple[int, int], tuple[View, Dual, list[Expr]]] = {}
        for mode in range(self.size):
            view, scale = self._view(mode), self.scales[mode]
            motion, j = view.motion, view.modes[mode]
            w, c = motion.frequency(j), motion.expansion.coriolis
            vector = motion.vector(j, 1)
            momenta = [Complex(-entry.imag, entry.real) * w for entry in vector]
            momenta[:2] = momenta[0] + vector[1] * -c, momenta[1] + vector[0] * c
            unit = self._square_of_scale(mode).relative_root() / motion.pivot(j)
            for row, entry in enumerate((*vector, *momenta), start=1):
                sine = -entry.imag * w * unit
                entries[row, mode + 1] = view, sine, [scale, self.known.signs[mode]]
                entries[row, self.size + mode + 1] = view, entry.real * unit, [scale]
        for (row, column), (view, value, factors) in sorted(entries.items()):
            yield self._quantity(f"J{row}{column}", view, value, *factors)

    def second_order(self) -> Iterator[Quantity]:
        for axis, letter in enumerate("rst"[: self.size]):
            terms = _VERTICAL if axis == 2 else _PLANAR[: 10 if self.size == 2 else None]
            for number, (first, second, part) in enumerate(terms, start=1):
                yield self._coefficient(f"{letter}{number}", axis, first, second, part)

    def _coefficient(self, name: str, axis: int, first: Wave, second: Wave, sine: bool) -> Quantity:
        (i, _), (j, sign) = first, second
        view = self._view(i, j)
        motion, a, b = view.motion, view.modes[i], view.modes[j]
        entry = motion.response((a, 1), (b, sign))[1][axis]
        actions = [self.notation.symbol(f"I{mode + 1}") for mode in (i, j)]
        angle = self.notation.symbol(f"phi{i + 1}") + sign * self.notation.symbol(f"phi{j + 1}")
        wave = sympy.sin(angle) if sine else sympy.cos(angle)
        value = (-entry.imag if sine else entry.real) * (1 if angle == 0 else 2)
        if i == j:
            return self._quantity(name, view, value * motion.weight(a), term=actions[0] * wave)
        pivots = motion.pivot(a) * motion.pivot(b)
        growth = (pivots / (motion.slope(a) * motion.slope(b))).relative_root()
        sizes = self.known.product if j < 2 else self.known.sizes[i] * self.known.sizes[j]
        factors = self.scales[i], self.scales[j], sympy.sqrt(sizes)
        term = sympy.sqrt(sympy.Mul(*actions)) * wave
        return self._quantity(name, view, value * (growth / pivots / 2), *factors, term=term)

    def normal_form(self) -> Iterator[Quantity]:
        for name, (i, j) in _TWISTS[self.size].items():
            view = self._view(i, j)
            term = sympy.Mul(*(self.notation.symbol(f"I{k + 1}") for k in (i, j))) / (1 + (i == j))
            twist = view.motion.twist(view.modes[i], view.modes[j])
            yield self._quantity(name, view, twist, term=term)

    def sections(self, determinant: Dual | None) -> Sections:
        """Return the linear sections and, given the determinant, the nonlinear ones."""
        found = {"frequencies": tuple(self.frequencies()), "matrix": tuple(self.matrix())}
        if determinant is not None:
            found["second_order"] = tuple(self.second_order())
            found["normal_form"] = tuple(self.normal_form())
            found["determinant"] = (self._quantity("D", self._view(0, 1), determinant),)
        return found


def largest(sections: Sections) -> int:
    """Return the number of nodes in the longest formula. Every ten digits count as one more."""
    quantities = itertools.chain(*sections.values())
    parts = (part for each in quantities for part in (each.value, *each.slopes.values()))
    trees = map(sympy.preorder_traversal, parts)
    return max(sum(1 + (x.p.bit_length() // 33 if x.is_Rational else 0) for x in t) for t in trees)
