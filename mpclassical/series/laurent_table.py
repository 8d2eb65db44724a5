"""The F_k of the Liouville–Green recursion one by one, for expansions that are truncated at many orders."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.liouville_green import Equation, Laurent, laurent_terms

_SMALL_TABLE = 2**21  # count²·bits, up to which a table takes under a megabyte


class LaurentTable(NamedTuple):
    """t^(power·k)·F_k(t), which are polynomials in w = t², and so real on both sides of t = 0.

    The phase is like t^power: the power is 3 at a turning point and 1 at an end point.
    """

    power: int
    coefficients: Sequence[Sequence[Number]]
    polynomials: Sequence[Any]

    @classmethod
    def of(cls, E: Backend, power: int, terms: Iterable[Laurent]) -> LaurentTable:
        coefficients = [[E.number(c) for c in term.coefficients] for term in terms]
        return cls(power, coefficients, [E.polynomial(row) for row in coefficients])

    @classmethod
    def solving(cls, E: Backend, equation: Equation, count: int) -> LaurentTable:
        return cls.of(E, 1 - equation.m.low, islice(laurent_terms(equation, E.number(1)), count))

    def at(self, E: Backend, w: Number, unit: Number) -> list[Number]:
        """The value of each polynomial, over unit^k."""
        values, scale = [], 0 * w + 1  # an array for arrays, so that numpy sees it underflow
        for polynomial in self.polynomials:
            values.append(E.polyval(polynomial, w) * scale)
            scale = scale / unit
        return values

    def unit(self, t: Number, kappa: Number) -> Number:
        """The unit with which `at` gives F_k/κ^k."""
        return kappa * (t if self.power == 1 else t * t * t)

    def size(self, B: Backend, t: Number, kappa: Number) -> Number:
        """Σ|F_k|/κ^k, each power of t > 0 taken apart: rounding errors are in proportion to it."""
        t = B.number(t)
        return sum(self.majorant(B).at(B, t * t, self.unit(t, B.number(kappa))))

    def majorant(self, E: Backend) -> LaurentTable:
        """The table whose values at R bound this one's on the whole complex disc |w| ≤ R."""
        return self.of(
            E, self.power, (Laurent(0, [abs(E.number(c)) for c in row]) for row in self.coefficients)
        )


def shared(E: Backend, build: Callable[..., Any], count: int, *key: Any) -> Any:
    """build(E, count, *key), cached for other points. E is extended, and its scope is open."""
    cache = _small if count * count * E.bits <= _SMALL_TABLE else _large
    key = tuple([(int(k.p), int(k.q)) if isinstance(k, fmpq) else k for k in key])  # slow to hash as fmpq
    # An mpf belongs to the context of the thread that made it.
    return cache(type(E), E.bits, getattr(E, "context", None), build, count, key)


def _built(kind: Any, bits: int, _context: Any, build: Callable[..., Any], count: int, key: Any) -> Any:
    return build(kind(bits), count, *[fmpq(*k) if type(k) is tuple else k for k in key])


_small = lru_cache(maxsize=128)(_built)
_large = lru_cache(maxsize=12)(_built)
