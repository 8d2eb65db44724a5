"""Whole parameters at which the loop's largest parts cancel exactly (Szegő, section 4.22 and (5.2.1)).

The integrand has the exponents n + α, n + β and, at infinity, -(n + α + β + 1). If one of them is
a whole number below n and not negative, the polynomial is a multiple of one of lower degree.
"""

from __future__ import annotations

from typing import Any

from flint import acb, arb, fmpq

from mpclassical.backends.balls import ball
from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre


def lower_degree(family: Jacobi | Laguerre, x: Any) -> tuple[acb, Jacobi | Laguerre]:
    """A factor and a family that is not degenerate, whose product at x is the given polynomial."""
    n, alpha = family.n, family.alpha
    whole = [exponent.q == 1 and 0 <= exponent < n for exponent in _exponents(family)]
    if not any(whole):
        return acb(1), family
    m = int(_exponents(family)[whole.index(True)].p)
    k = n - m
    reduced: Jacobi | Laguerre
    if isinstance(family, Laguerre):
        factor, reduced = _power(-x, k), Laguerre(m, -alpha)
    elif whole[0]:
        factor, reduced = (
            _falling(n + family.beta, k) * _power((x - 1) / 2, k),
            Jacobi(m, -alpha, family.beta),
        )
    elif whole[1]:
        factor, reduced = _falling(n + alpha, k) * _power((x + 1) / 2, k), Jacobi(m, alpha, -family.beta)
    else:
        factor, reduced = _falling(n + alpha, k), Jacobi(m, alpha, family.beta)
    further, reduced = lower_degree(reduced, x)
    return further * factor / _falling(fmpq(n), k), reduced


def cancelled_bits(family: Jacobi | Laguerre) -> int:
    """About how many bits cancel because the family is nearly degenerate."""
    bits = 0
    for exponent in _exponents(family):
        nearest = exponent.round()
        if 0 <= nearest < family.n and exponent != nearest:
            gap = exponent - nearest
            bits += gap.q.bit_length() - gap.p.bit_length()
    return bits


def _exponents(family: Jacobi | Laguerre) -> list[fmpq]:
    n = family.n
    if isinstance(family, Laguerre):
        return [n + family.alpha]
    return [n + family.alpha, n + family.beta, -(n + family.alpha + family.beta + 1)]


def _power(base: Any, k: int) -> acb:
    return acb(ball(base)) ** k


def _falling(top: fmpq, k: int) -> arb:
    """top·(top - 1)···(top - k + 1), from gamma functions of positive numbers."""
    bottom = top - k + 1
    if bottom > 0:
        return arb(top + 1).gamma() / arb(bottom).gamma()
    if top < 0:
        return (-1) ** k * _falling(-bottom, k)
    if top.q == 1:
        return arb(0)
    positive = int(top.ceil())
    return _falling(top, positive) * _falling(top - positive, k - positive)
