"""Model files: bytes -> document -> syntax trees -> SymPy expressions -> `System`, and back.

A model file is data. Nothing here passes its text to `eval` or `sympify`.
"""

from libration.modelfile.reader import parse

__all__ = ["parse"]
