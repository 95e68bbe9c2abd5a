"""A compiled model, and the ways of getting one."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from libration import arguments, builds, evaluation, source, verdicts
from libration.result import Result
from libration.shapes import Shape

if TYPE_CHECKING:
    from pathlib import Path

    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from libration.critical import CriticalValues
    from libration.derive.system import System
    from libration.formulas import Formulas
    from libration.series import Series
    from libration.sweep import Summary
    from libration.verify import Verification

_OUT_OF_RANGE = verdicts.CODES["out_of_range"]


class Model:
    """A model as its text stood when it was loaded. Get one from `load` or `from_sympy`.

    Methods take parameters as keywords, or in a mapping: `model.analyze({"lambda": 0.1})`. A
    keyword that names both a parameter and an option is the option only beside a mapping.
    """

    def __init__(self, text: source.Source, progress: builds.Progress | None = None) -> None:
        self.source, self.name = text, text.name
        self._manifest = manifest = source.manifest(text)
        self._progress = progress
        self.description, self.coordinates = manifest.description, manifest.coordinates
        self.parameters, self.defaults = manifest.parameters, dict(manifest.defaults)
        self.ranged, self.bounds = manifest.ranged, manifest.bounds
        self.points, self.eccentricity = manifest.points, manifest.eccentricity
        self._kernels: dict[int, tuple[Any, Shape]] = {}
        self._kernel(4)

    def __reduce__(self) -> tuple[type[Model], tuple[source.Source]]:
        """Pickle the text alone, so that each machine builds for its own processor."""
        return Model, (self.source,)

    def __repr__(self) -> str:
        return f"<Model {self.name}({', '.join(self.parameters)}): {self.description}>"

    def _repr_html_(self) -> str:
        from libration.display import model_html

        return model_html(self)

    @property
    def system(self) -> System:
        """The model as SymPy expressions."""
        return source.parse(self.source)

    def _kernel(self, order: Any) -> tuple[Any, Shape]:
        if type(order) is not int or order not in self._kernels:
            order = arguments.checked_order(order)
            shape = Shape(len(self.coordinates), order, self.eccentricity is not None)
            self._kernels[order] = builds.kernel(self.source, shape, self._progress), shape
        return self._kernels[order]

    def _split(
        self, values: Mapping[str, Any] | None, named: dict[str, Any], **defaults: Any
    ) -> tuple[dict[str, evaluation.Value], dict[str, Any]]:
        """Part the keywords into parameters and the options whose defaults are given."""
        for option in defaults:
            if option in named and (values is not None or option not in self.parameters):
                defaults[option] = named.pop(option)
        return arguments.by_name(self._manifest, values, named), defaults

    def analyze(self, values: Mapping[str, ArrayLike] | None = None, /, **named: Any) -> Result:
        """Find the equilibrium, its normal form and the verdict. Arrays broadcast.

        Options: `point`, an equilibrium's name; `order`, 4 (the default), 6 or 8; and `threads`,
        by default one for each core.
        """
        found, options = self._split(values, named, point=None, order=4, threads=None)
        ordered = arguments.in_order(self._manifest, found)
        point = arguments.point_index(self._manifest, options["point"])
        threads = arguments.checked_threads(options["threads"])
        module, shape = self._kernel(options["order"])
        if all(type(value) is float for value in found.values()):
            rows = np.empty(len(shape.rows))
            pointer = module.ffi.from_buffer("double[]", rows)
            status = module.lib.libration_run_one(ordered, point, pointer, module.ffi.NULL)
            if status < 0:
                raise MemoryError
            if status == _OUT_OF_RANGE:
                arguments.check_ranges(self._manifest, ordered)
            return Result(self, point, shape, ordered, rows, status)

        size = evaluation.broadcast_shape(self.parameters, ordered)
        rows, statuses, _, refused = evaluation.run(
            module, ordered, size, point, len(shape.rows), threads
        )
        if refused:
            arguments.check_ranges(self._manifest, ordered)
        return Result(
            self, point, shape, ordered, rows.reshape(len(rows), *size), statuses.reshape(size)
        )

    def critical(
        self, values: Mapping[str, float] | None = None, /, **named: Any
    ) -> CriticalValues:
        """Find every value of the ranged parameter at which the verdict's grounds change.

        Option: `point`.
        """
        from libration.critical import find_critical

        found, options = self._split(values, named, point=None)
        return find_critical(self, arguments.scalars(found, "critical"), options["point"])

    def formulas(self, point: str | None = None) -> Formulas:
        """Derive the series to first order in every small parameter, in exact arithmetic."""
        from libration.formulas import derive_formulas

        return derive_formulas(self, point, self._progress)

    def series(self, values: Mapping[str, float] | None = None, /, **named: Any) -> Series:
        """Return the orbits about the equilibrium of one parameter set.

        Options: `point` and `order`.
        """
        from libration.series import Series

        found, options = self._split(values, named, point=None, order=4)
        return Series(self, arguments.scalars(found, "series"), **options)

    def verify(self, values: Mapping[str, float] | None = None, /, **named: Any) -> Verification:
        """Set the predicted frequency shifts beside those of integrated orbits.

        Options: `point` and `order`.
        """
        from libration.verify import verify

        return verify(self.series(values, **named))

    def sweep(self, values: Mapping[str, ArrayLike] | None = None, /, **named: Any) -> Summary:
        """Analyze a grid, a table's rows or both, and write the file `output`: .csv, .nc or .zarr.

        A value is a number, or an axis of the grid: a one-dimensional array, "START:STOP:COUNT"
        or "START:STOP:COUNT:log". Options: `table`, a path, and its `encoding`; `client`, a Dask
        client or a scheduler's address; `progress`, for the bar; and those of `analyze`.
        """
        from libration.sweep import sweep

        return sweep(self, values, **named)

    def chart(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> Axes:
        """Draw stability over one or two parameters, each a pair (low, high) or an array.

        Options: `ax`, the axes to draw on; `point`; and `output`, a .png, .pdf or .svg file.
        """
        from libration.charts import chart

        return chart(self, values, **named)

    def report(self, values: Mapping[str, float] | None = None, /, **named: Any) -> Path:
        """Write one HTML page about the model to the file `output`. Option: `point`."""
        from libration.report import report

        return report(self, values, **named)

    def monodromy(
        self, values: Mapping[str, ArrayLike] | None = None, /, **named: Any
    ) -> evaluation.Floats:
        """Return the linear map over one period from t = 0, in (x, y, ..., p_x, p_y, ...).

        The momenta are x' - c y, y' + c x and z'. Option: `point`.
        """
        from libration.monodromy import monodromy

        found, options = self._split(values, named, point=None)
        return monodromy(self, found, options["point"])


def load(model: str | os.PathLike[str], *, progress: builds.Progress | None = None) -> Model:
    """Load a built-in model by its name, or a model file by its path, and build it if needed.

    `progress`, such as `print`, is told of each step that takes time.
    """
    return Model(source.find(model), progress)


def from_sympy(
    potential: Any,
    coordinates: Sequence[Any],
    parameters: Mapping[Any, Any],
    equilibria: Mapping[str, Sequence[Any]],
    *,
    coriolis: Any,
    eccentricity: Any = None,
    name: str = "model",
    description: str = "",
) -> Model:
    """Make a model from SymPy expressions.

    `parameters` maps the ranged parameter to (low, high), and each of the others to its default.
    """
    from libration.modelfile import to_toml

    text = to_toml(
        potential,
        coordinates,
        parameters,
        equilibria,
        coriolis=coriolis,
        eccentricity=eccentricity,
        description=description,
    )
    return Model(source.Source(name, text.encode(), name))
