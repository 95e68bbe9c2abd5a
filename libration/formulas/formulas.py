"""All of a model's formulas, at one equilibrium."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy
from numpy.typing import ArrayLike
from sympy import Expr, Symbol

from libration.derive.exact.results import Critical, Derivation, Quantity
from libration.evaluation import Floats
from libration.formulas import ccode, latex, layout, text, wording
from libration.formulas.parts import CriticalFormula, Formula, Section
from libration.model import Model


class Formulas(Mapping[str, Formula]):
    """Maps a name such as "D", "J13" or "r7" to its formula. Get one from `Model.formulas`.

    Formulas hold the ranged parameter and the symbols in `definitions`, which are unperturbed.
    """

    def __init__(
        self, model: Model, point: str, derivation: Derivation, rows: Sequence[Mapping[str, Any]]
    ) -> None:
        self.model, self.point, self.notes = model, point, derivation.notes
        self._offsets = {
            parameter.name: parameter - default
            for parameter, default in model.system.defaults.items()
            if parameter.name != model.eccentricity
        }
        self.sections = {
            key: Section(*self._wording(key), tuple(map(self._formula, quantities)))
            for key, quantities in derivation.sections.items()
        }
        self._by_name = {f.name: f for each in self.sections.values() for f in each.formulas}
        self.definitions = _needed(derivation.definitions, list(self._by_name.values()))
        self.critical = tuple(
            self._critical(number, *pair)
            for number, pair in enumerate(zip(derivation.critical, rows, strict=True), start=1)
        )

    def _wording(self, key: str) -> tuple[str, str]:
        title, note = wording.section(key, len(self.model.coordinates))
        return title, note.replace("$", "")

    def _formula(self, quantity: Quantity, name: str | None = None) -> Formula:
        slopes = {p: slope for p, slope in quantity.slopes.items() if p in self._offsets}
        return Formula(name or quantity.name, quantity.value, slopes, quantity.term, self._offsets)

    def _critical(self, number: int, exact: Critical, row: Mapping[str, Any]) -> CriticalFormula:
        def named(quantity: Quantity, name: str) -> Formula:
            while name in self._by_name or name in self.model.parameters:
                name += "_"
            return self._formula(quantity, name)

        name, width = f"{self.model.ranged}_c{number}", f"W_c{number}"
        rule = {} if exact.root is None else {exact.root.symbol: exact.root.value}
        return CriticalFormula(
            kind=row["kind"],
            resonance=tuple(row["resonance"]) if row["resonance"] else None,
            combination=tuple(row["combination"]) if row["combination"] else None,
            harmonic=row["harmonic"],
            label=row["label"],
            verdict=row["verdict"],
            reason=row["reason"],
            decimals=named(exact.decimals, name),
            drift=None if exact.drift is None else exact.drift.xreplace(rule),
            _location=named(exact.location, name),
            _width=named(exact.half_width, width) if exact.half_width else None,
            _width_decimals=named(exact.width_decimals, width) if exact.width_decimals else None,
            _root=exact.root,
        )

    def __getitem__(self, name: str) -> Formula:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return f"<Formulas of {self.model.name} at {self.point}: {', '.join(self.sections)}>"

    def __str__(self) -> str:
        return text.document(self)

    def _repr_markdown_(self) -> str:
        return latex.notebook(self)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data for JSON, with expressions as text that `sympy.sympify` reads."""
        return text.data(self)

    def to_latex(self) -> str:
        """Return a whole document for pdflatex."""
        return latex.document(self)

    def outline(self) -> list[tuple[str, list[tuple[str, Expr]]]]:
        """Return titled lists of (label, expression), each pair to be read as an equation."""
        return [
            (
                block.title,
                [(line.formula.name, line.formula.expression) for line in block.equations()],
            )
            for block in layout.blocks(self)
        ]

    def evaluate(
        self, values: Mapping[str, ArrayLike] | None = None, /, **named: ArrayLike
    ) -> dict[str, Floats]:
        """Evaluate every formula, by name, in generated C. Arrays broadcast."""
        return self._compiled(values, named)

    @functools.cached_property
    def _compiled(self) -> ccode.Compiled:
        return ccode.Compiled(self)


def _needed(definitions: Mapping[Symbol, Expr], formulas: Sequence[Formula]) -> dict[Symbol, Expr]:
    parts = sympy.Tuple(*(part for f in formulas for part in (f.value, *f.slopes.values())))
    used = parts.free_symbols
    for symbol, expression in reversed(list(definitions.items())):
        if symbol in used:
            used |= expression.free_symbols
    return {symbol: expression for symbol, expression in definitions.items() if symbol in used}
