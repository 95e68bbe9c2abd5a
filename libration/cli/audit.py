"""libration audit [MODEL] [--claims FILE]"""

import argparse

from libration.audit import audit
from libration.cli import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model",
        nargs="?",
        metavar="MODEL",
        help="a built-in name or a path (default: the claims' model, or all five papers)",
    )
    parser.add_argument("--claims", metavar="FILE", help="the printed numbers, as a TOML file")
    common.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    common.show(audit(arguments.model, arguments.claims, progress=common.progress), arguments)
