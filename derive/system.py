"""A model as mathematics: the input of every stage."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, Symbol


@dataclass(frozen=True)
class System:
    """The motion x'' - 2c y' = U_x, y'' + 2c x' = U_y, z'' = U_z, with c = `coriolis`.

    Symbols carry the user's names and no assumptions. Definitions are substituted and numbers
    are exact. A third coordinate enters `potential` evenly, and is 0 in every guess.
    """

    description: str
    coordinates: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]  # all of them, in the file's order
    ranged: Symbol
    bounds: tuple[Expr, Expr]
    defaults: Mapping[Symbol, Expr]  # every parameter but the ranged one
    potential: Expr
    coriolis: Expr
    equilibria: Mapping[str, tuple[Expr, ...]]  # guesses; the first is the default
    eccentricity: Symbol | None = None  # a parameter; expressions may use it too
