"""The kernel's own programs, carried out by NumPy."""

import collections
import functools
from typing import Any

import numpy as np

from benchmarks.common import POINTS, Figure, at_least, check, seconds, whole_call, workload
from libration import Model, load
from libration.derive.equilibrium import derive_model
from libration.derive.monomials import label
from libration.derive.normalisation import derive_normalisation
from libration.derive.program import Program
from libration.evaluation import Floats

NEWTON_STEPS = 3  # as many as most of the kernel's vectors take
_FUNCTIONS: dict[str, Any] = {
    "mul": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
    "inverse": lambda x: 1 / x,
    "sign": lambda x: np.copysign(1.0, x),
    "atan": np.arctan,
} | {name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "abs")}


def execute(program: Program, state: dict[str, Any]) -> None:
    """Run a program on arrays, freeing each as soon as it has served."""
    uses = collections.Counter(operand for node in program.nodes for operand in node.operands)
    uses.update(program.results.values())
    values: dict[int, Any] = {}
    for index, (operation, operands, number, name) in enumerate(program.nodes):
        given = [values[operand] for operand in operands]
        if operation == "add" and abs(number) == 1:
            values[index] = given[0] + given[1] if number > 0 else given[0] - given[1]
        elif operation in ("add", "scale"):
            scaled = float(number) * given[-1]
            values[index] = given[0] + scaled if operation == "add" else scaled
        elif operands:
            values[index] = _FUNCTIONS[operation](*given)
        else:
            values[index] = state[name] if operation == "input" else float(number)
        uses.subtract(operands)
        for operand in set(operands):
            if not uses[operand]:
                del values[operand]
    state |= {name: values[index] for name, index in program.results.items()}


@functools.cache
def first_pass(model: Model) -> list[Program]:
    """List the programs that an ordinary point goes through."""
    own, shared = derive_model(model.system, 4, 4), derive_normalisation(2, 4)
    start = [own.guesses[0], own.departure, *[own.newton] * NEWTON_STEPS]
    return [*start, own.expansion, shared.axes, shared.modes, shared.normal_form]


def analyze(model: Model, values: dict[str, Floats]) -> dict[str, Any]:
    state: dict[str, Any] = {}
    for i, name in enumerate(model.parameters):
        state[f"PARAMETER_{i}"] = values[name]
        state[f"RATE_{i}"] = values[name] - model.defaults.get(name, 0)
    with np.errstate(all="ignore"):
        for program in first_pass(model):
            execute(program, state)
            for axis in "XY":
                if f"FROM_{axis}" in program.results:
                    state[axis] = state[f"FROM_{axis}"] + state[f"TANGENT_{axis}"]
                if f"STEP_{axis}" in program.results:
                    state[axis] = state[axis] + state[f"STEP_{axis}"]
    state["stable"] = (state["DISCRIMINANT"] > 0) & (np.abs(state["DETERMINANT"]) > 0)
    return state


def measure() -> list[Figure]:
    model, values = load("oblate_radiating"), workload()
    ours = whole_call(model, values)
    result, state = ours(), analyze(model, values)
    differences = [np.abs(state[label("H", k)] - h) for k, h in result.normal_form.items()]
    relative = np.max(differences, axis=0) / state["LARGEST_4"]
    check("the normal form, NumPy and the kernel", float(np.nanquantile(relative, 0.99)), 1e-9)
    check("the verdicts", float(np.mean(state["stable"] != (result.verdict == "stable"))), 0)
    del state

    def in_blocks() -> None:
        for start in range(0, POINTS, 8192):
            analyze(model, {name: each[start : start + 8192] for name, each in values.items()})

    whole, blocked = seconds(lambda: analyze(model, values), in_blocks, repeats=2)
    (own,) = seconds(ours, repeats=15)
    times = [f"{1e9 * each / POINTS:,.0f} ns" for each in (own, whole, blocked)]
    return [
        at_least("order 4, against NumPy", whole / own, 100, f"{times[0]} and {times[1]}"),
        Figure("the same, NumPy in cached blocks", f"{blocked / own:.0f} times", detail=times[2]),
    ]
