import functools
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
# Entries are keyed on all that they depend on, so runs and workers can share one folder.
os.environ.setdefault("LIBRATION_CACHE", str(ROOT / ".cache"))
os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    return json.loads((ROOT / "tests" / "reference.json").read_text())


@pytest.fixture(scope="session")
def load():
    """Load a built-in model, or one of tests/models/, by its name."""
    import libration

    @functools.cache
    def by_name(name):
        path = ROOT / "tests" / "models" / f"{name}.toml"
        return libration.load(path if path.exists() else name)

    return by_name


@pytest.fixture(scope="session")
def python():
    """Run Python in a new process, with some variables of the environment changed."""

    def run(*words, cwd=None, **variables):
        return subprocess.run(
            [sys.executable, *map(str, words)],
            cwd=cwd,
            env=os.environ | {name: str(value) for name, value in variables.items()},
            capture_output=True,
            text=True,
        )

    return run
