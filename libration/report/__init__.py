"""One HTML page about a model, which needs no network: mathematics as MathML, charts as SVG."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from libration import arguments
from libration.model import Model
from libration.report.page import write

__all__ = ["report"]


def report(model: Model, values: Mapping[str, float] | None = None, /, **named: Any) -> Path:
    """Write the page to `output`, an .html file, and return its path. Option: `point`.

    The critical values and the charts are for the given values of the other parameters. A value
    of the ranged parameter adds the analysis there.
    """
    found, options = model._split(values, named, output=None, point=None)
    return Path(write(model, arguments.scalars(found, "report"), **options)["output"])
