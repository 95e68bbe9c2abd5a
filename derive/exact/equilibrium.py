"""The unperturbed equilibrium in closed form: grad U = 0 with every parameter at its default.

A guess that is exact is taken as it is. Otherwise the point is computed to 150 digits, and two
quantities that fix it are recognised: coordinates, or the distances in the potential, which are
often simpler. Whatever is found has to solve the equations at other values of the ranged parameter.
"""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from ..system import System
from . import recognition
from .jets import Expander, Number, Numbers, lift
from .numeric import NEGLIGIBLE, WIDE, NotSmoothError, Real, Reals
from .recognition import Place

_MOST_DISTANCES = 4


class NoClosedFormError(Exception):
    """The unperturbed equilibrium could not be written down."""


@dataclass(frozen=True)
class Sample:
    """Where the compiled kernel finds the equilibrium, for one value of the ranged parameter."""

    ranged: float
    position: tuple[float, ...]


@dataclass(frozen=True)
class Variable:
    """What the formulas are written in: the ranged parameter, or a function of it."""

    symbol: Symbol
    definition: Expr  # in the ranged parameter
    ranged: Expr  # in the symbol


@dataclass(frozen=True)
class Equilibrium:
    variable: Variable
    position: tuple[Expr, ...]  # in the plane
    distances: tuple[Expr, ...]  # square roots that the potential will need
    places: tuple[Real, ...]  # values of the ranged parameter at which this is the kernel's point
    missed: tuple[float, ...]  # and at which it is not


def values_at(
    system: System, ranged: Number, position: Sequence[Number], numbers: Numbers
) -> dict[Expr, Number]:
    """Return the value of every symbol at a point of the plane, unperturbed."""
    values = {symbol: lift(value, {}, numbers) for symbol, value in system.defaults.items()}
    values.update(itertools.zip_longest(system.coordinates, position, fillvalue=numbers.number(0)))
    return {system.ranged: ranged, **values}


def _newton_step(system: System, ranged: Real, position: Sequence[Real]) -> tuple[Real, Real]:
    values = values_at(system, ranged, position, Reals())
    jet = Expander(values, Reals(), system.coordinates[:2], 2).expand(system.potential)
    x, y, xx, xy, yy = (jet.get(k, WIDE.zero) for k in ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2)))
    determinant = 4 * xx * yy - xy**2
    return (xy * y - 2 * yy * x) / determinant, (xy * x - 2 * xx * y) / determinant


def _refine(system: System, ranged: Real, start: Sequence[float]) -> list[Real]:
    position = [WIDE.mpf(coordinate) for coordinate in start[:2]]
    for _ in range(12):
        step = _newton_step(system, ranged, position)
        position = [old + change for old, change in zip(position, step, strict=True)]
        if max(map(abs, step)) < NEGLIGIBLE:
            return [value if abs(value) > NEGLIGIBLE else WIDE.zero for value in position]
    raise NoClosedFormError


def _holds(system: System, variable: Variable, point: Sequence[Expr], near: Sample) -> bool:
    with contextlib.suppress(ZeroDivisionError, NotSmoothError):
        at = _place(near)
        values = {variable.symbol: Place(system.ranged, at).value(variable.definition)}
        position = [lift(coordinate, values, Reals()) for coordinate in point]
        pairs = zip(position, near.position, strict=False)
        return all(abs(a - b) <= 1e-6 * (1 + abs(b)) for a, b in pairs) and bool(
            max(map(abs, _newton_step(system, at, position))) < NEGLIGIBLE
        )
    return False


def _place(sample: Sample) -> Real:
    """Move a sample off every value that is special for the model, by Euler's constant."""
    return WIDE.mpf(sample.ranged) * (1 + WIDE.euler / 10**9)


def _solutions(known: Mapping[Expr, Expr], plane: Sequence[Symbol]) -> Iterator[list[Expr]]:
    """Solve for the point, from two lines or circles that it lies on."""
    levels = sympy.symbols("a b", cls=sympy.Dummy)
    for pair in itertools.combinations(known, 2):
        equations = [sympy.expand(curve) - level for curve, level in zip(pair, levels, strict=True)]
        leading = [sympy.Poly(each, *plane).coeff_monomial(plane[0] ** 2) for each in equations]
        if all(leading):
            equations[0] = sympy.expand(equations[0] * leading[1] - equations[1] * leading[0])
        if min(sympy.total_degree(each, *plane) for each in equations) == 1:
            values = dict(zip(levels, (known[curve] for curve in pair), strict=True))
            for found in sympy.solve(equations, plane, dict=True, simplify=False, check=False):
                if len(found) == 2:
                    yield [found[coordinate].xreplace(values) for coordinate in plane]


def _recognised(
    system: System, start: Sample, spare: Symbol
) -> Iterator[tuple[Variable, list[Expr], list[Expr]]]:
    """Yield candidates: a variable, and the position and the known distances in terms of it."""
    plane, ranged = system.coordinates[:2], system.ranged
    flat = system.potential.xreplace(
        {**system.defaults, **dict.fromkeys(system.coordinates[2:], 0)}
    )
    parts = list(dict.fromkeys(sympy.preorder_traversal(flat)))
    constants = [p for p in parts if p.is_number and not p.is_Rational and not p.is_Mul]
    place = Place(ranged, _place(start), next((c for c in constants if not c.is_Add), None))
    values = values_at(system, place.at, _refine(system, place.at, start.position), Reals())
    squares = dict.fromkeys(
        part.base
        for part in parts
        if part.is_Pow and part.base.is_Add and part.base.is_polynomial(*plane)
        if sympy.count_ops(part.base) < 30 and sympy.total_degree(part.base, *plane) == 2
    )
    numbers = {coordinate: values[coordinate] for coordinate in plane}
    for square in list(squares)[:_MOST_DISTANCES]:
        numbers[square] = WIDE.sqrt(abs(lift(square, values, Reals())))
    found = {curve: recognition.recognise(place, x, flat) for curve, x in numbers.items()}
    known = {curve: form for curve, form in found.items() if form is not None}

    def candidates(
        variable: Variable, forms: Mapping[Expr, Expr]
    ) -> Iterator[tuple[Variable, list[Expr], list[Expr]]]:
        levels = {curve: form ** (1 if curve in plane else 2) for curve, form in forms.items()}
        rename = {ranged: variable.ranged}
        distances = [form.xreplace(rename) for curve, form in forms.items() if curve not in plane]
        for point in _solutions(dict(sorted(levels.items(), key=_plainness)), plane):
            yield variable, [coordinate.xreplace(rename) for coordinate in point], distances

    yield from candidates(Variable(ranged, ranged, ranged), known)
    for curve, number in numbers.items():
        if known and curve not in known and (root := recognition.cubic(place, number)):
            variable = Variable(spare, root[0], root[1].xreplace({recognition.UNKNOWN: spare}))
            yield from candidates(variable, {**known, curve: spare})


def _plainness(item: tuple[Expr, Expr]) -> int:
    """Prefer a rational coordinate, and then a distance, which the potential needs anyway."""
    curve, level = item
    plain = not level.atoms(sympy.Function) and all(
        p.exp.is_Integer for p in level.atoms(sympy.Pow)
    )
    return 1 if not curve.is_Symbol else 0 if plain else 2


def closed_form(
    system: System, point: str, samples: Sequence[Sample], spare: Symbol
) -> Equilibrium:
    """Write down the equilibrium that the kernel finds at the first of the samples."""
    guess = [entry.xreplace(system.defaults) for entry in system.equilibria[point][:2]]
    plain = Variable(system.ranged, system.ranged, system.ranged)
    candidates = itertools.chain([(plain, guess, [])], _recognised(system, samples[0], spare))
    with contextlib.suppress(ZeroDivisionError, NotSmoothError):
        for variable, position, distances in candidates:
            if _holds(system, variable, position, samples[0]):
                holds = {sample: _holds(system, variable, position, sample) for sample in samples}
                if sum(holds.values()) >= min(2, len(holds)):
                    places = tuple(_place(sample) for sample, ok in holds.items() if ok)
                    missed = tuple(sorted(sample.ranged for sample, ok in holds.items() if not ok))
                    return Equilibrium(variable, tuple(position), tuple(distances), places, missed)
    raise NoClosedFormError
