"""The resonances k . w = 0 that the signed frequencies w can meet."""

import functools
import itertools
import math
from dataclasses import dataclass

from .monomials import is_even


@dataclass(frozen=True)
class Resonance:
    """A coprime integer vector whose first non-zero entry is positive."""

    vector: tuple[int, ...]

    @property
    def order(self) -> int:
        return sum(map(abs, self.vector))

    @property
    def degree(self) -> int:
        """The lowest degree at which the Hamiltonian has a term with this resonance's angle.

        A term that is odd in the vertical mode is absent, so such a resonance acts only through
        its double. The quadratic part is already normal, so a 1:1 resonance acts at degree 4.
        """
        return max(self.order, 4) if self.order == 2 else self.order * (2 - is_even(self.vector))


def _is_possible(vector: tuple[int, ...]) -> bool:
    """Tell whether k . w can vanish, given w1 >= |w2| > 0 and w3 > 0."""
    first, second, third = (*vector, 0)[:3]
    return first <= abs(second) if third == 0 else third < 0 or abs(second) > first


@functools.cache
def resonances(modes: int, order: int) -> tuple[Resonance, ...]:
    """List those of order 4 or less and those that act by degree `order`, by rising degree."""
    found = [
        Resonance(vector)
        for vector in itertools.product(range(-order, order + 1), repeat=modes)
        if math.gcd(*vector) == 1 and vector > (0,) * modes and sum(map(abs, vector)) > 1
        if _is_possible(vector)
    ]
    kept = [each for each in found if each.order <= 4 or each.degree <= order]
    return tuple(sorted(kept, key=lambda each: (each.degree, each.order, each.vector)))
