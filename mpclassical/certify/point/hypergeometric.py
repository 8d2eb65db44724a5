"""Gauss's and Kummer's functions of exact parameters, as complex balls (docs/proofs/any-degree.md).

All work at flint's current precision, and give wide or NaN balls where that is too low. A family's
degree is any rational here.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpq

from mpclassical.backends.balls import ball
from mpclassical.backends.complex_balls import disc
from mpclassical.certify.point.partial_sums import height, partial_sum
from mpclassical.families import Family, Jacobi, Laguerre

_DIRECT_DEGREE = 24  # up to here FLINT loses so few bits that the recurrence would save nothing
_QUICK_BITS = 1024  # beyond this precision FLINT's series, with long parameters, are slower than exact ones,
_FLINT_BITS = 2**13  # and beyond this one they may take minutes
_SERIES_TERMS = 2**18  # binary splitting takes seconds for these,
_SERIES_BITS = 2 * 10**8  # or for this many bits in all their ratios


def is_whole(number: fmpq) -> bool:
    return number.q == 1


def is_pole(number: fmpq) -> bool:
    """Of the gamma function."""
    return number.q == 1 and number <= 0


def gauss(family: Jacobi, y: Any) -> acb:
    """F(−n, n + α + β + 1; α + 1; y/2)/Γ(α + 1), for y other than 2."""
    if (value := _summed(family, y)) is not None:
        return value
    if ctx.prec <= _QUICK_BITS and (value := _by_flint(family, y)).rel_accuracy_bits() > ctx.prec // 2:
        return value  # as at a huge y, where the recurrence may cancel
    n, alpha, beta = family
    if (value := _summed(Jacobi(n, alpha, -2 * n - alpha - beta - 1), 2 * y / (y - 2))) is not None:
        return value * acb(ball(1 - y / 2)) ** n  # DLMF 15.8.1
    if n < -n - alpha - beta - 1 <= -n:  # the same function, and the recurrence cancels less on its way there
        family = family._replace(n=-n - alpha - beta - 1)
    return _by_recurrence(family, y) if ctx.prec <= _FLINT_BITS else acb("nan")


def kummer(family: Laguerre, y: Any) -> acb:
    """M(−n, α + 1, y)/Γ(α + 1)."""
    n, alpha = family
    if 2 * n + alpha + 1 < 0 and ball(y).real < 0:  # less cancels after DLMF 13.2.39
        return ball(y).exp() * kummer(Laguerre(-n - alpha - 1, alpha), -y)
    if (value := _summed(family, y)) is not None:
        return value
    return on_ball(family, y) if ctx.prec <= _FLINT_BITS else acb("nan")


def on_ball(family: Family, y: Any) -> acb:
    """`gauss` or `kummer` by FLINT alone, so that y may be a ball."""
    if isinstance(family, Jacobi):
        return _by_flint(family, y)
    return acb(ball(y)).hypgeom_1f1(_first(-family.n), family.alpha + 1, regularized=True)


def tricomi(a: fmpq, y: Any, root: Any) -> acb:
    """U(a, 1/2, y), continued as an entire function of the ball `root`, whose square is y (DLMF 13.2.42)."""
    half = fmpq(1, 2)
    if root.real > 0 and ctx.prec <= _FLINT_BITS and _series_length(Laguerre(-a, -half), y) is None:
        return acb(ball(y)).hypgeom_u(_first(a), half)
    even, odd = kummer(Laguerre(-a, -half), y), kummer(Laguerre(-a - half, half), y)
    return arb.pi() * (even * arb(a + half).rgamma() - root * odd * arb(a).rgamma())


def _by_recurrence(family: Jacobi, y: Any) -> acb:
    """In the degree, from near 0, where FLINT is quick at every y."""
    way, rows = _way_to(family)
    if len(rows) < _DIRECT_DEGREE:
        return _by_flint(family, y)
    point = acb(ball(y))
    # A product in pairs keeps the balls narrow, which step by step would lose a bit each time.
    factors = [acb_mat([[b - a * point, -c], [1, 0]]) for a, b, c in rows]
    while len(factors) > 1:
        odd = factors[-1:] if len(factors) % 2 else []
        factors = [left * right for left, right in zip(factors[::2], factors[1::2])] + odd
    start = family.n - way * len(rows)
    first, second = (_by_flint(family._replace(n=n), y) for n in (start, start - way))
    return factors[0][0, 0] * first + factors[0][0, 1] * second


def _first(a: fmpq) -> acb:
    """FLINT's first parameter. Where all are real it may integrate, which at high precision takes minutes."""
    return acb(a, arb(0, arb(2) ** (-2 * ctx.prec)) if ctx.prec > _QUICK_BITS else 0)


def _by_flint(family: Jacobi, y: Any) -> acb:
    n, alpha, beta = family
    a, b, c = -n, n + alpha + beta + 1, alpha + 1
    whole = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": beta}  # which rounded parameters cannot show
    flags = {name: is_whole(difference) for name, difference in whole.items()}
    return acb(ball(y / 2)).hypgeom_2f1(_first(a), b, c, regularized=True, **flags)


@lru_cache(maxsize=4)
def _way_to(family: Jacobi) -> tuple[int, list[tuple[fmpq, fmpq, fmpq]]]:
    """The degree's sign σ, and (a, b, c) with F_(k+σ) = (b − a·y)·F_k − c·F_(k−σ), from k = n − σ towards 0.

    F_k is P_k over Γ(k + α + 1)/Γ(k + 1). The rows end before the first that would divide by 0.
    """
    way, rows = 1 if family.n > 0 else -1, []
    for k in (family.n - way * count for count in range(1, int(abs(family.n)))):
        try:
            a, b, c = family.step(k)
            scale = (k + 1) / (k + family.alpha + 1)
            a, b, c = a * scale, b * scale, c * scale * k / (k + family.alpha)
            rows.append((a, b, c) if way > 0 else (a / c, b / c, 1 / c))
        except ZeroDivisionError:
            break
    return way, rows


def _summed(family: Family, y: Any) -> acb | None:
    """The series over Γ(α + 1) by binary splitting; None if FLINT is as good, or if it is too long."""
    count = _series_length(family, y)
    if count is None:
        return None
    total, following, denominator = partial_sum(family, y, count, ball)
    ratio = abs(ball(y)) * _ratio_bound(family, count)
    if not (count > abs(family.alpha) and ratio < 1):
        return None
    return (total + disc(abs(following) / (1 - ratio))) / denominator * arb(family.alpha + 1).rgamma()


def _ratio_bound(family: Any, j: Any) -> Any:
    """For j > |α|, it falls with j, and bounds term j + 1 over term j and |y|."""
    bound = (j + abs(family.n)) / (j * (j - abs(family.alpha)))
    return bound * (j + abs(sum(family) + 1)) / 2 if isinstance(family, Jacobi) else bound


def _series_length(family: Family, y: Any) -> int | None:
    """The count from which the terms fall, and are negligible beside the largest. An estimate."""
    if ctx.prec <= _QUICK_BITS or is_pole(family.alpha + 1):
        return None
    size = float(abs(ball(y)).min(_SERIES_TERMS))
    plain: Any = type(family)(*map(float, family))
    j = np.arange(1.0, min(_SERIES_TERMS, 2 + _SERIES_BITS // sum(map(height, (y, *family)))))
    with np.errstate(all="ignore"):
        above, below = plain.series_ratio(j - 1)
        logs = np.cumsum(np.log2(size * (abs(above) + 1) / (abs(below) + 1)))
        falling = (j > abs(plain.alpha)) & (size * _ratio_bound(plain, j) < 0.999)
    enough = falling & (logs < max(0, logs.max()) - ctx.prec - 64)
    return int(j[enough.argmax()]) if enough.any() else None
