"""`libration models`: the built-in models. Listing them builds nothing."""

import argparse

from libration import source
from libration.cli import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    models = {name: source.manifest(source.find(name)) for name in source.built_in()}
    if arguments.json:
        common.print_json({"models": [{"name": n, **m._asdict()} for n, m in models.items()]})
        return
    for name, model in models.items():
        low, high = model.bounds
        others = "".join(f", {key} = {value:g}" for key, value in model.defaults.items())
        print(f"{name}\n  {model.description}")
        print(f"  {model.ranged} from {low:g} to {high:g}{others}")
        print(f"  points: {', '.join(model.points)}")
