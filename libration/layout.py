"""Where derive/, templates/ and models/ are: in the package when installed, else beside it."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE if (PACKAGE / "models").is_dir() else PACKAGE.parent
MODELS = ROOT / "models"
TEMPLATES = ROOT / "templates"
