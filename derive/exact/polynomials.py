"""Sparse polynomials over the integers, in any number of generators.

A monomial is one integer with 16 bits for each generator's exponent, so that monomials multiply by
addition. That is several times quicker than SymPy's rings, which are used here for factoring.
"""

import functools
import heapq
import math
from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr

Polynomial = dict[int, int]  # monomial: coefficient, which is never 0
Frozen = tuple[tuple[int, int], ...]  # the same, sorted and hashable

SLOTS = 48
ONE: Polynomial = {0: 1}
_BITS = 16
_MASK = (1 << _BITS) - 1
_BORROWED = sum(1 << (_BITS * index + _BITS - 1) for index in range(SLOTS))


def monomial(index: int, power: int = 1) -> int:
    return power << (_BITS * index)


def exponent(term: int, index: int) -> int:
    return term >> (_BITS * index) & _MASK


def freeze(polynomial: Polynomial) -> Frozen:
    return tuple(sorted(polynomial.items()))


def generators(terms: Iterable[int]) -> list[int]:
    """Return the indices of the generators that appear in some monomials, rising."""
    union = functools.reduce(int.__or__, terms, 0)
    return [i for i in range(union.bit_length() // _BITS + 1) if exponent(union, i)]


def add(left: Polynomial, right: Polynomial) -> Polynomial:
    total = dict(left)
    for term, coefficient in right.items():
        if value := total.get(term, 0) + coefficient:
            total[term] = value
        else:
            del total[term]
    return total


def scale(polynomial: Polynomial, factor: int) -> Polynomial:
    return polynomial if factor == 1 else {term: c * factor for term, c in polynomial.items()}


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    product: Polynomial = {}
    get, pairs = product.get, list(right.items())
    for first, a in left.items():
        for second, b in pairs:
            term = first + second
            product[term] = get(term, 0) + a * b
    return {term: coefficient for term, coefficient in product.items() if coefficient}


def split(polynomial: Polynomial, index: int, power: int) -> tuple[Polynomial, Polynomial]:
    """Return (low, high) with polynomial = low + g^power high, for the generator g."""
    low, high, shift, step = {}, {}, _BITS * index, monomial(index, power)
    for term, coefficient in polynomial.items():
        if term >> shift & _MASK < power:
            low[term] = coefficient
        else:
            high[term - step] = coefficient
    return low, high


@functools.lru_cache(maxsize=1 << 16)
def _probe_term(term: int) -> int:
    return math.prod((1009 + 30 * i * i + 4 * i) ** exponent(term, i) for i in generators([term]))


def probe(terms: Iterable[tuple[int, int]]) -> int:
    """Evaluate at one fixed point. A polynomial's divisors have values that divide its own."""
    return sum(coefficient * _probe_term(term) for term, coefficient in terms)


def divide(polynomial: Polynomial, divisor: Frozen) -> Polynomial | None:
    """Return the quotient, or None if there is a remainder."""
    *tail, (lead, leading) = divisor
    rest, quotient = dict(polynomial), {}
    pending = [-term for term in rest]
    heapq.heapify(pending)
    while pending:
        term = -heapq.heappop(pending)
        coefficient, remainder = divmod(rest.pop(term), leading)
        if not (coefficient or remainder):
            continue
        shift = term - lead
        if remainder or shift < 0 or shift & _BORROWED:
            return None
        quotient[shift] = coefficient
        for other, factor in tail:
            if other + shift not in rest:
                heapq.heappush(pending, -other - shift)
            rest[other + shift] = rest.get(other + shift, 0) - coefficient * factor
    return quotient


def factor(polynomial: Polynomial) -> tuple[int, dict[Frozen, int]]:
    """Return the content, and primitive factors with their powers and positive leading terms.

    A large polynomial loses only its monomial factors, since factoring it could take any time.
    """
    content = math.gcd(*polynomial.values()) * (1 if polynomial[max(polynomial)] > 0 else -1)
    lowest = {i: min(exponent(term, i) for term in polynomial) for i in generators(polynomial)}
    common = sum(monomial(index, power) for index, power in lowest.items())
    factors: dict[Frozen, int] = {((monomial(i), 1),): n for i, n in lowest.items() if n}
    rest = freeze({term - common: c // content for term, c in polynomial.items()})
    return content, factors | (dict(_irreducibles(rest)) if len(rest) > 1 else {})


@functools.lru_cache(maxsize=4096)
def _irreducibles(polynomial: Frozen) -> tuple[tuple[Frozen, int], ...]:
    used = generators(term for term, _ in polynomial)[::-1]
    terms = {tuple(exponent(term, i) for i in used): c for term, c in polynomial}
    degree, height = max(map(sum, terms)), max(abs(c).bit_length() for c in terms.values())
    most = {1: (72, 73, 1500), 2: (20, 40, 80), 3: (10, 24, 60)}.get(len(used), (4, 12, 40))
    if degree == 1 or degree > most[0] or len(terms) > most[1] or height > most[2]:
        return ((polynomial, 1),)
    ring = sympy.ring(f"g:{len(used)}", sympy.ZZ)[0]
    return tuple(
        (freeze({sum(map(monomial, used, k)): int(c) for k, c in part.items()}), power)
        for part, power in ring(terms).factor_list()[1]
    )


def to_sympy(terms: Iterable[tuple[int, int]], meanings: Sequence[Expr]) -> Expr:
    """Write out a polynomial, with `meanings` for the generators in their order."""
    return sympy.Add(
        *(
            sympy.Mul(c, *(meanings[i] ** exponent(term, i) for i in generators([term])))
            for term, c in terms
        )
    )
