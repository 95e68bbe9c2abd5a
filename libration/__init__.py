"""Nonlinear stability of equilibria in rotating potentials.

>>> import libration
>>> libration.load("classical").analyze(mu=0.01).verdict
'stable'
"""

from libration.layout import PACKAGE, ROOT

if ROOT != PACKAGE:
    __path__.append(str(ROOT))  # in a checkout, libration.derive is the top-level derive/

from libration.errors import BuildError, LibrationError  # noqa: E402
from libration.model import Model, from_sympy, load  # noqa: E402
from libration.result import Result  # noqa: E402
from libration.verdicts import VERDICTS  # noqa: E402

__all__ = ["VERDICTS", "BuildError", "LibrationError", "Model", "Result", "from_sympy", "load"]
