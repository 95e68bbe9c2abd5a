"""The names that the formulas introduce, kept apart from the model's own."""

import sympy
from sympy import Expr, Symbol

from ..system import System
from .dual import Dual
from .results import Quantity


class Notation:
    def __init__(self, system: System, small: tuple[Symbol, ...]) -> None:
        self.system, self.small = system, small
        self.definitions: dict[Symbol, Expr] = {}
        self._taken = {symbol.name for symbol in (*system.parameters, *system.coordinates)}

    def name(self, wanted: str) -> str:
        """Return `wanted`, with underscores added if the model uses it."""
        return self.name(wanted + "_") if wanted in self._taken else wanted

    def symbol(self, wanted: str) -> Symbol:
        return Symbol(self.name(wanted))

    def define(self, wanted: str, expression: Expr) -> Symbol:
        symbol = self.symbol(wanted)
        if self.definitions.setdefault(symbol, expression) != expression:
            return self.define(symbol.name + "_", expression)
        return symbol

    def step(self, wanted: str, value: Dual) -> Dual:
        """Give a name to each part of a first-order number, unless it is as short as one."""
        suffixes = ("0", *(parameter.name for parameter in self.small))
        first, *slopes = (
            self.define(f"{wanted}_{suffix}", part) if sympy.count_ops(part) > 2 else part
            for suffix, part in zip(suffixes, value.parts(), strict=True)
        )
        return Dual(first, tuple(slopes))

    def quantity(self, name: str, value: Dual, term: Expr | None = None) -> Quantity:
        slopes = zip(self.small, value.slopes, strict=True)
        return Quantity(name, value.value, {p.name: slope for p, slope in slopes}, term)
