"""Derivatives of an indicator, by differences over a ladder of steps.

A parameter's natural scale is unknown, so the steps span many powers of ten, and the two
neighbouring steps whose results agree best give the derivative.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from libration.critical.indicators import Indicator
from libration.evaluation import Floats
from libration.probe import Probe

_OFFSETS = np.array([0, 1, -1, 2, -2])
# Central to fourth order, then each side alone for a parameter at the end of its domain.
_STENCILS = np.array([[0, 8, -8, -1, 1], [0, 24, 0, -6, 0], [0, 0, -24, 0, 6]]) / 12
_GOOD_ENOUGH = 1e-9
_WORST = 1e-4


def _steps(value: float, is_elliptic: bool) -> Floats:
    exponent = np.frexp(value)[1] if value else 0
    lowest = exponent - 48 if value else -64
    if is_elliptic:  # the integration is in double precision, and tiny steps would show its noise
        return 2.0 ** np.arange(max(exponent, 0) - 6, min(exponent, 0) - 27, -2)
    return 2.0 ** np.arange(max(exponent, 0) - 12, max(lowest, -100) - 1, -4)


def _best(changes: Floats, steps: Floats, noise: float) -> float:
    """Choose among the differences; `changes` has a row for each step."""
    best, least = np.nan, _WORST
    for stencil in _STENCILS:
        used = stencil != 0
        estimates = changes[:, used] @ stencil[used] / steps
        doubts = (noise + 1e-15 * np.abs(changes[:, used]).max(axis=1)) / steps
        if np.isfinite(estimates).any() and not (np.abs(estimates) > doubts).any():
            return 0.0
        errors = (np.abs(np.diff(estimates)) + 1e-3 * doubts[1:]) / np.abs(estimates[1:])
        index = int(np.nan_to_num(errors, nan=np.inf).argmin())
        if errors[index] < least:
            best, least = estimates[index + 1], errors[index]
        if least < _GOOD_ENOUGH:
            break
    return float(best)


def gradient(
    indicator: Indicator,
    at: Mapping[str, float],
    names: Sequence[str],
    evaluate: Callable[[Mapping[str, Floats]], Probe],
    is_elliptic: bool,
) -> dict[str, float]:
    """Differentiate by each of `names`. A derivative that does not settle is not-a-number."""
    ladders = [_steps(at[name], is_elliptic) for name in names]
    ends = np.cumsum([0, *map(len, ladders)])
    values = {name: np.full((ends[-1], len(_OFFSETS)), value) for name, value in at.items()}
    for i, name in enumerate(names):
        values[name][ends[i] : ends[i + 1]] += ladders[i][:, None] * _OFFSETS
    state = evaluate(values)

    changes = np.zeros(state.status.shape)
    for name, weight in indicator.weights:
        for part in (state[name], state.low(name))[: 1 if is_elliptic else 2]:
            changes += weight * (part - part[:, :1])
    errors = indicator.error(state, is_elliptic, is_rounded=False)
    noise = float(np.median(errors[np.isfinite(errors)])) if np.isfinite(errors).any() else 0.0
    return {
        name: _best(changes[ends[i] : ends[i + 1]], ladders[i], noise)
        for i, name in enumerate(names)
    }
