"""Stability charts: a view of the parameters -> signed samples -> their zeros -> a figure."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes

from libration.charts.drawing import draw
from libration.charts.view import plan
from libration.model import Model

__all__ = ["chart"]


def chart(model: Model, values: Mapping[str, Any] | None = None, /, **named: Any) -> Axes:
    """Draw stability over one or two parameters, and return the axes.

    A range is a pair (low, high), an array, or text such as "1e-9:0.05:log". The first range is
    the horizontal axis, and so is the ranged parameter if it is left out.

    Options: `ax`, the axes to draw on; `point`; and `output`, a .png, .pdf or .svg file to write.
    """
    ax, point, output = (
        named.pop(option, None) if values is not None or option not in model.parameters else None
        for option in ("ax", "point", "output")
    )
    return draw(plan(model, (values, named), point), ax, output)[0]
