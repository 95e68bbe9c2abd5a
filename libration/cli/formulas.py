"""libration formulas MODEL"""

import argparse

from libration.cli import common
from libration.errors import LibrationError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_model(parser, values=None)
    common.add_json(parser)
    parser.add_argument("--latex", action="store_true", help="print a document for pdflatex")


def run(arguments: argparse.Namespace) -> None:
    if arguments.json and arguments.latex:
        raise LibrationError("give --json or --latex, not both")
    formulas = common.open_model(arguments).formulas(arguments.point)
    if arguments.json:
        common.print_json(formulas.to_dict())
    else:
        print(formulas.to_latex().rstrip() if arguments.latex else formulas)
