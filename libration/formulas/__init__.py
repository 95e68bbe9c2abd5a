"""The papers' formulas for any model: derived exactly, kept in the cache, and written out.

`derive.exact` does the mathematics. Here a model becomes its input, and its output becomes SymPy
objects, text, JSON, LaTeX and C.
"""

from libration.formulas.deriving import derive_formulas, files
from libration.formulas.formulas import Formulas
from libration.formulas.parts import CriticalFormula, Formula, Section

__all__ = ["CriticalFormula", "Formula", "Formulas", "Section", "derive_formulas", "files"]
