import functools
import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
# Entries are keyed on all that they depend on, so runs and workers can share one folder.
os.environ.setdefault("LIBRATION_CACHE", str(ROOT / ".cache"))
os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def reference():
    return json.loads((ROOT / "tests" / "reference.json").read_text())


@pytest.fixture(scope="session")
def load():
    import libration

    return functools.cache(libration.load)
