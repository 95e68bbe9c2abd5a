"""Nonlinear stability of equilibria in rotating potentials."""

from libration.errors import BuildError, LibrationError
from libration.layout import PACKAGE, ROOT

if ROOT != PACKAGE:
    __path__.append(str(ROOT))  # in a checkout, libration.derive is the top-level derive/

__all__ = ["BuildError", "LibrationError"]
