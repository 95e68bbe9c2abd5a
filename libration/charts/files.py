"""Figures as files."""

import io
import os
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from libration.errors import LibrationError

# No dates, so that one chart is always the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}


def checked_path(output: object, *suffixes: str) -> Path:
    if not isinstance(output, str | os.PathLike):
        raise LibrationError(f"the output must be a file's name, not {type(output).__name__}")
    path = Path(output).expanduser()
    if path.suffix.lower() not in suffixes:
        choice = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise LibrationError(f"{path}: the name must end in {choice}")
    return path


def encoded(figure: Figure, kind: str) -> bytes:
    """Return a "png", "pdf" or "svg" file. Journals refuse Type 3 fonts, so a PDF has TrueType."""
    stream = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "libration"}):
        figure.savefig(stream, format=kind, dpi=200, metadata=_METADATA[kind])
    return stream.getvalue()
