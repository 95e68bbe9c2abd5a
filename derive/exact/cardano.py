"""The classical formulas for equations of degree 4 or less, as SymPy expressions.

Each function lists candidates, some of which may not be real. The caller picks by the digits.
SymPy's own solver is not used, because on a quartic it can simplify for minutes.
"""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence

import sympy
from sympy import Expr

from .numeric import NotSmoothError, Real

Value = Callable[[Expr], Real]


def quadratic(coefficients: Sequence[Expr]) -> list[Expr]:
    """Solve an equation of degree 1 or 2. Coefficients come constant term first."""
    if len(coefficients) == 2:
        return [sympy.factor(-coefficients[0] / coefficients[1])]
    c, b, a = coefficients
    return [(sign * sympy.sqrt(b * b - 4 * a * c) - b) / (2 * a) for sign in (1, -1)]


def cubic(coefficients: Sequence[Expr], value: Value, cosines: bool = False) -> list[Expr]:
    """Return the one real root in radicals. Three real roots have no real radicals, but cosines."""
    d, c, b, _ = (coefficient / coefficients[-1] for coefficient in coefficients)
    p, q = c - b**2 / 3, 2 * b**3 / 27 - b * c / 3 + d
    discriminant = q**2 / 4 + p**3 / 27
    if discriminant.free_symbols:
        p, q, discriminant = map(sympy.factor, (p, q, discriminant))
    if value(discriminant) > 0:
        sign = 1 if value(q) < 0 else -1
        cube = sign * sympy.cbrt(sympy.sqrt(discriminant) - sign * q / 2)
        return [cube - p / (3 * cube) - b / 3]
    if not cosines:
        return []
    radius = sympy.sqrt(-p / 3)
    angle = sympy.acos(-q / (2 * radius**3))
    return [2 * radius * sympy.cos((angle + 2 * k * sympy.pi) / 3) - b / 3 for k in range(3)]


def quartic(coefficients: Sequence[Expr], value: Value) -> Iterator[Expr]:
    """Split y^4 + p y^2 + q y + r into two quadratics, by a positive root of the resolvent."""
    e, d, c, b, _ = (coefficient / coefficients[-1] for coefficient in coefficients)
    p, q = c - 3 * b**2 / 8, d - b * c / 2 + b**3 / 8
    r = e - b * d / 4 + b**2 * c / 16 - 3 * b**4 / 256
    resolvent = [-(q**2), p**2 - 4 * r, 2 * p, sympy.S.One]
    found = []
    if all(each.is_Rational for each in resolvent):
        found = list(sympy.Poly(resolvent[::-1], sympy.Dummy()).ground_roots())
    for z in found or cubic(resolvent, value):
        if value(z) > 0:
            for s in (sympy.sqrt(z), -sympy.sqrt(z)):
                if value(square := -z - 2 * p - 2 * q / s) > 0:
                    yield from ((s + sign * sympy.sqrt(square)) / 2 - b / 4 for sign in (1, -1))


def _candidates(coefficients: Sequence[Expr], value: Value) -> Iterable[Expr]:
    if len(coefficients) <= 3:
        return quadratic(coefficients)
    return cubic(coefficients, value) if len(coefficients) == 4 else quartic(coefficients, value)


def real_root(polynomial: sympy.Poly, target: Real, value: Value) -> Expr | None:
    """Write a root in real radicals, if the polynomial is composed of parts of degree 4 or less."""
    parts, targets = polynomial.decompose(), [target]
    if max(part.degree() for part in parts) > 4:
        return None
    for part in parts[:0:-1]:
        targets.append(sum(int(c.p) * targets[-1] ** k / int(c.q) for (k,), c in part.terms()))
    root: Expr | None = sympy.S.Zero
    for part, wanted in zip(parts, reversed(targets), strict=True):
        coefficients = part.all_coeffs()[::-1]
        coefficients[0] -= root
        root = None
        with contextlib.suppress(NotSmoothError, ZeroDivisionError):
            candidates = _candidates(coefficients, value)
            root = next((x for x in candidates if abs(value(x) / wanted - 1) < 1e-40), None)
        if root is None:
            break
    return root
