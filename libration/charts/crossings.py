"""From a change of sign to what lies there: a zero with its verdict, or nothing to draw."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from libration.charts.conditions import sample
from libration.charts.view import View
from libration.evaluation import Floats
from libration.verdicts import VERDICTS

NOTHING = -1
_HALVINGS = (
    42  # from a thousandth of the axis to the last bits, well within the kernel's tolerances
)
_UNDECIDED = VERDICTS.index("undecided")


@dataclass(frozen=True)
class Crossings:
    sides: Floats  # (2, count, axes): the places just before and just after
    verdicts: NDArray[np.int8]  # on the zero, or NOTHING


def locate(view: View, rows: NDArray[np.intp], first: Floats, second: Floats) -> Crossings:
    """Bisect, for each i, the change of sign of the condition rows[i] from first[i] to second[i].

    It is a zero if the value shrinks with the bracket, which at a pole or a jump it does not. The
    zero of a linear condition is an edge of stability unless both of its sides are unstable.
    """
    sides, each = np.array([first, second]), np.arange(len(rows))
    if not len(rows):
        return Crossings(sides, np.empty(0, dtype=np.int8))
    before = np.array([sample(view, side).values[rows, each] for side in sides])
    falls = before[0] > before[1]
    for _ in range(_HALVINGS):
        middle = sides.mean(axis=0)
        is_past = (sample(view, middle).values[rows, each] > 0) != falls
        sides[is_past.astype(int), each] = middle

    left, right = (sample(view, side) for side in sides)
    after = np.abs([left.values[rows, each], right.values[rows, each]])
    is_zero = after.max(axis=0) <= 0.1 * np.abs(before).max(axis=0)
    is_linear = np.array([condition.kind == "linear" for condition in left.conditions])[rows]
    verdicts = np.where(is_linear, _UNDECIDED, left.verdicts)
    shown = is_zero & ~(left.growing & right.growing)
    return Crossings(sides, np.where(shown, verdicts, NOTHING).astype(np.int8))
