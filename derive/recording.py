"""SymPy expressions, recorded as steps of a program."""

from collections.abc import Mapping
from fractions import Fraction

import sympy
from sympy import Expr

from .program import ONE, Graph, Node, Value

FUNCTIONS = {
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "log": sympy.log,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "atan": sympy.atan,
}
CONSTANT_DIGITS = 40  # more than the widest arithmetic holds


def record(graph: Graph, expression: Expr, values: Mapping[Expr, Value]) -> Value:
    """Record `expression` with its symbols replaced by `values`."""
    known: dict[Expr, Value] = dict(values)

    def visit(term: Expr) -> Value:
        if term not in known:
            known[term] = evaluate(term)
        return known[term]

    def evaluate(term: Expr) -> Value:
        if term.is_Atom:
            return constant(graph, term)
        if term.is_Add:
            return graph.total([visit(part) for part in term.args])
        if term.is_Mul:
            product = graph.one
            for part in term.args:
                product *= visit(part)
            return product
        if term.is_Pow:
            return power(visit(term.base), visit(term.exp))
        return call(term.func.__name__, visit(term.args[0]))

    return visit(expression)


def constant(graph: Graph, number: Expr) -> Value:
    if number.is_Rational:
        return graph.number(number.p if number.q == 1 else Fraction(number.p, number.q))
    decimal = number.evalf(CONSTANT_DIGITS)
    if not decimal.is_Float or abs(decimal) > 1e308:
        return graph.undefined
    if abs(decimal) < 1e-320:
        return graph.zero
    return graph.value(Node("constant", number=Fraction(str(decimal))))


def call(name: str, argument: Value) -> Value:
    """Record a function of `argument`, or its value if the argument is a number."""
    if argument.node == ONE:
        return constant(argument.graph, FUNCTIONS[name](sympy.Rational(argument.factor)))
    return argument.apply(name)


def power(base: Value, exponent: Value) -> Value:
    """Record a power by products and square roots where the exponent allows."""
    if exponent.node != ONE:
        return call("exp", exponent * call("log", base))
    whole, fraction = divmod(exponent.factor, 1)
    if not fraction:
        return base ** int(whole)
    if not base and whole >= 0:
        return base
    if fraction == Fraction(1, 2):
        return call("sqrt", base) ** int(2 * exponent.factor)
    return call("exp", fraction * call("log", base)) * base ** int(whole)
