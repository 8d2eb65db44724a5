"""Ai and Ai′ of any real argument. A backend that has an `airy` of its own uses that."""

from __future__ import annotations

from typing import Any

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.bessel import hankel_sums
from mpclassical.special.airy_table import REACH, airy_ai
from mpclassical.special.piecewise import piecewise

_TERMS = 20  # Γ(k)/(2π(2ξ)^k) is below 2^−56 from here on, at the table's edge ξ = 24


def airy_scaled(B: Any, T: Number) -> tuple[Number, Number, Number]:
    """(a, b, log) with Ai(T) = a·exp(log) and Ai′(T) = b·exp(log). T and the log are extended."""
    if hasattr(B, "airy"):
        return (*B.airy(T), B.number(0))
    return piecewise(B, B.rank((-REACH, REACH), B.number(T)), lambda B, k, T: _REGIONS[k](B, T), T)


def _oscillating(B: Backend, T: Number) -> tuple[Number, Number, Number]:
    """DLMF 9.7.9 and 9.7.10."""
    E = B.extended
    root = E.sqrt(-T)
    phase = -2 * T * root / 3
    sin, cos = B.sincos(phase - E.pi / 4)
    (p, q), (r, s) = _sums(B, phase, 1)
    root = B.number(root)
    return (cos * p - sin * q) / B.sqrt(B.pi * root), (sin * r + cos * s) * B.sqrt(root / B.pi), E.number(0)


def _tabulated(B: Any, T: Number) -> tuple[Number, Number, Number]:
    return (*airy_ai(B, T), B.extended.number(0))


def _decaying(B: Backend, T: Number) -> tuple[Number, Number, Number]:
    """DLMF 9.7.5 and 9.7.6."""
    root = B.extended.sqrt(T)
    decay = 2 * T * root / 3
    (p, q), (r, s) = _sums(B, decay, -1)
    root = B.number(root)
    return (p + q) / B.sqrt(4 * B.pi * root), -(r + s) * B.sqrt(root / (4 * B.pi)), -decay


def _sums(B: Backend, xi: Number, sign: int) -> list[tuple[Number, Number]]:
    """Ai is a Bessel function of order 1/3, and Ai′ one of order 2/3."""
    return [hankel_sums(B, B.number(thirds) / 3, B.number(xi), _TERMS, sign) for thirds in (1, 2)]


_REGIONS = (_oscillating, _tabulated, _decaying)
