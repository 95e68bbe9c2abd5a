"""Resonances as equations in S, P and V, and the widths of the tongues that they open.

Under x'' + ... = (1 - e cos t) Hess(U) x, the modes i and j grow where

    |w_i + w_j -+ 1| < e a_i a_j |v_i . Hess(U) v_j|        (i = j is allowed).

Tongues at a whole number N > 1 are of width e^N. Since a^2 v conj(v) = adj M(w)/det', the square
of the right side is rational in w_i w_j and w_i^2 + w_j^2, which the resonance fixes.
"""

import functools
import itertools
from collections.abc import Sequence

import sympy
from sympy.polys.polyfuncs import symmetrize

from .characteristic import Characteristic
from .dual import Dual
from .taylor import Expansion


@functools.cache
def _eliminant(vector: tuple[int, ...], whole: int) -> sympy.Poly:
    """Multiply k . w - N over all signs of the frequencies and both orders of the planar ones."""
    ring, *w = sympy.ring("w1 w2 w3", sympy.ZZ)
    first, second, third = (*vector, 0)[:3]
    forms = {
        a * one * w[0] + b * other * w[1] + c * third * w[2] - whole
        for one, other in ((first, second), (second, first))
        for a, b, c in itertools.product((1, -1), repeat=3)
    }
    one, two, vertical, total, product = sympy.symbols("W1 W2 V S P")
    squares = {tuple(n // 2 for n in k): c for k, c in sympy.prod(forms, ring.one).items()}
    expression = sympy.Poly.from_dict(squares, one, two, vertical).as_expr()
    symmetric = symmetrize(expression, one, two, formal=True, symbols=[total, product])[0]
    return sympy.Poly(symmetric, total, product, vertical).sqf_part()


def resonance(equation: Characteristic, vector: Sequence[int], whole: int = 0) -> Dual:
    """Return a function that vanishes where k . w = N, for some signs and order of the modes."""
    zero = equation.total * 0
    values, total = (equation.total, equation.product, *equation.vertical), zero
    for powers, coefficient in _eliminant(tuple(vector), whole).terms():
        term = zero + int(coefficient)
        for value, power in zip(values, powers, strict=False):
            for _ in range(power):
                term *= value
        total += term
    return total


def tongue(
    expansion: Expansion, equation: Characteristic, vector: Sequence[int]
) -> tuple[Dual, Dual]:
    """Return (F, G) for k . w = 1, where k is twice a mode or the sum of the planar ones.

    The tongue opens where F = 0, and its half-width is e sqrt(G)/|F'|.
    """
    total, product, one = equation.total, equation.product, equation.total * 0 + 1
    if any(vector[2:]):
        return equation.vertical[0] - one / 4, one / 64
    trace, c = expansion.hessian(0, 0) + expansion.hessian(1, 1), expansion.coriolis

    def coupling(pair: Dual, squares: Dual) -> Dual:
        """Return tr(adj M(w_i) H adj M(w_j)^T H), given w_i w_j and w_i^2 + w_j^2."""
        outer = pair * pair * (trace * trace - product * 2)
        return outer + product * (squares * trace + product * 2 - c * c * pair * 8)

    if 0 in vector[:2]:
        return one / 16 - total / 4 + product, coupling(one / 4, one / 2) / 4
    pair = (one - total) / 2
    return pair * pair - product, -pair * coupling(pair, total) / equation.discriminant
