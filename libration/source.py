"""A model's text, and what the API needs to know of it without parsing it again."""

import functools
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from libration import cache
from libration.errors import LibrationError, suggestion
from libration.layout import MODELS, PACKAGE

if TYPE_CHECKING:
    from libration.derive.system import System

_MOST_BYTES = 1 << 24  # the parser states its own, lower limit


class Source(NamedTuple):
    name: str
    data: bytes
    label: str  # how messages speak of it


class Manifest(NamedTuple):
    description: str
    coordinates: tuple[str, ...]
    parameters: tuple[str, ...]
    ranged: str
    bounds: tuple[float, float]
    defaults: dict[str, float]
    points: tuple[str, ...]
    eccentricity: str | None


def built_in() -> list[str]:
    return sorted(path.stem for path in MODELS.glob("*.toml"))


def find(model: str | os.PathLike[str]) -> Source:
    """Read a built-in model by its name, or any model by its path."""
    if not isinstance(model, str | os.PathLike):
        raise LibrationError(f"expected a model's name or path, not {type(model).__name__}")
    if isinstance(model, str) and model in built_in():
        return Source(model, (MODELS / f"{model}.toml").read_bytes(), model)
    path, label = Path(os.path.expanduser(model)), os.fspath(model)  # noqa: PTH111
    try:
        with path.open("rb") as file:
            return Source(path.stem, file.read(_MOST_BYTES), label)
    except FileNotFoundError:
        nearby = [str(path.parent / each.name) for each in path.parent.glob("*.toml")]
        raise LibrationError(
            f"{label!r} is neither a file nor a built-in model"
            f"{suggestion(label, [*built_in(), *nearby])}; see 'libration models'"
        ) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise LibrationError(f"cannot read the model {label!r}: {cause}") from None


@functools.lru_cache(maxsize=16)
def parse(source: Source) -> "System":
    from libration import modelfile

    return modelfile.parse(source.data, source.label)


@functools.cache
def reader_version() -> str:
    shared = (PACKAGE / name for name in ("source.py", "names.py", "decoding.py"))
    return cache.fingerprint([*(PACKAGE / "modelfile").glob("*.py"), *shared])


def manifest(source: Source) -> Manifest:
    def fill(folder: Path) -> None:
        system = parse(source)
        made = Manifest(
            description=system.description,
            coordinates=tuple(symbol.name for symbol in system.coordinates),
            parameters=tuple(symbol.name for symbol in system.parameters),
            ranged=system.ranged.name,
            bounds=(float(system.bounds[0]), float(system.bounds[1])),
            defaults={symbol.name: float(value) for symbol, value in system.defaults.items()},
            points=tuple(system.equilibria),
            eccentricity=system.eccentricity.name if system.eccentricity else None,
        )
        (folder / "manifest.json").write_text(json.dumps(made))

    def read() -> Manifest:
        fields = json.loads((cache.entry("manifests", key, fill) / "manifest.json").read_text())
        return Manifest._make(tuple(each) if isinstance(each, list) else each for each in fields)

    key = cache.digest(source.data, reader_version())
    folder = cache.entry("manifests", key, fill)
    try:
        return read()
    except (OSError, ValueError, TypeError):
        cache.discard(folder)
        return read()
