"""The characteristic equation.

A motion Re(v exp(i w t)) of the linear equations needs M(w) v = 0, where in the plane

    M(w) = [[w^2 + Uxx, Uxy + 2 i c w], [Uxy - 2 i c w, w^2 + Uyy]],   det M = w^4 - S w^2 + P,

with S = 4 c^2 - Uxx - Uyy and P = Uxx Uyy - Uxy^2. Out of the plane, w^2 = V = -Uzz. A frequency
has the sign of its mode's energy. The fast planar mode is positive, and the slow one is positive
at a maximum of U and negative at a minimum.
"""

from dataclasses import dataclass

from .dual import Dual
from .field import Field
from .numeric import Real
from .taylor import Expansion


@dataclass(frozen=True)
class Characteristic:
    total: Dual  # S
    product: Dual  # P
    vertical: tuple[Dual, ...]  # V, with a third coordinate

    @property
    def discriminant(self) -> Dual:
        return self.total * self.total - self.product * 4


def characteristic(expansion: Expansion) -> Characteristic:
    xx, xy, yy = expansion.hessian(0, 0), expansion.hessian(0, 1), expansion.hessian(1, 1)
    vertical = tuple(-expansion.hessian(axis, axis) for axis in range(2, len(expansion.position)))
    total = expansion.coriolis * expansion.coriolis * 4 - xx - yy
    return Characteristic(total, xx * yy - xy * xy, vertical)


def stable_samples(field: Field, equation: Characteristic) -> list[Real]:
    """Return the samples at which the frequencies are real and the planar ones differ."""
    positive = (equation.total, equation.product, equation.discriminant, *equation.vertical)
    return [at for at in field.samples if all(field.value(x.value, at) > 0 for x in positive)]
