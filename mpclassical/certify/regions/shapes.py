"""What the proofs over a region know about each expansion, in the symbols of docs/proofs/regions.md."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple

from flint import arb, arb_poly, fmpq

from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.edge import Edge
from mpclassical.families.jacobi_edges import JacobiEnd
from mpclassical.families.laguerre_ends import LaguerreEnd
from mpclassical.formulas.matching import AIRY

HALF = fmpq(1, 2)


class Kind(Enum):
    """The functions v and c that the two sums multiply."""

    COSINE = 0
    BESSEL = 1
    AIRY = 2


class End(NamedTuple):
    """The point w = 0, with m̂ = m₀·(1 + w)^e, and the coordinate q = w/(1 + w), which is linear in x."""

    family: Any
    edge: Callable[..., Edge]  # of the parameters
    power: int  # p
    m0: fmpq
    exponent: int  # e
    coordinate: Callable[[Any], Any]  # q, of x or of Laguerre's x/4κ
    bend: Callable[[Any], Any]  # m̂·ĝ, of w
    sigma: tuple[int, ...]  # σ, in powers of q
    potential: Callable[..., Sequence[arb]]  # R₁ in powers of q, of the parameters' squares
    clearances: tuple[tuple[int, ...], ...]  # ±σ/d for each singular point, in powers of q

    def m(self, w: Any) -> Any:
        return self.m0 * (1 + w) ** self.exponent

    def ratio(self, w: fmpq) -> arb:
        """ρ = η/(κ·t^p), the integral of τ^(p−1)/m̂(τ²w) over [0, 1]. It falls as w rises from −1."""
        half = fmpq(self.power, 2)
        return arb(-w).hypgeom_2f1(self.exponent, half, half + 1) / (self.power * self.m0)

    def ratio_series(self, w: fmpq, length: int) -> arb_poly:
        """ρ(w + δ) in powers of δ, from p·ρ + 2w·ρ′ = 1/m̂."""
        series = [self.ratio(w)] if w else []
        for k, source in enumerate(self._rates(w, length)):
            if w:
                series.append((source - (2 * k + self.power) * series[k]) / (2 * w * (k + 1)))
            else:
                series.append(arb(source) / (2 * k + self.power))
        return arb_poly(series[:length])

    def exact_ratio_series(self, length: int) -> list[fmpq]:
        """ρ(w) in powers of w."""
        return [c / (2 * k + self.power) for k, c in enumerate(self._rates(fmpq(0), length))]

    def _rates(self, w: fmpq, length: int) -> list[fmpq]:
        """1/m̂(w + δ) in powers of δ."""
        series = [1 / self.m(w)]
        for k in range(1, length):
            series.append(series[-1] * (1 - k - self.exponent) / (k * (1 + w)))
        return series


class Shape(NamedTuple):
    end: End
    kind: Kind
    shifts: Callable[..., Sequence[Any]]  # of the gamma functions in the paper's normalisation
    connection: Callable[..., Sequence[tuple[int, Any]]]  # log 𝒢 = Σ sign·Λ(s), as pairs (sign, s)

    def orders(self, alpha: Any) -> tuple[Any, Any]:
        """The orders of the Bessel functions that c and v are. ℓ is the first less 1/2."""
        if self.kind is Kind.BESSEL:
            return alpha + 1, alpha
        return AIRY.orders if self.kind is Kind.AIRY else (HALF, -HALF)


_JACOBI = End(
    family=Jacobi,
    edge=lambda alpha, beta: JacobiEnd(1, alpha, beta, False),
    power=1,
    m0=HALF,
    exponent=1,
    coordinate=lambda x: (1 - x) / 2,
    bend=lambda w: (w - 1) / 4,
    sigma=(0, 1, -1),
    potential=lambda a, b: [(1 - a) / 4, (a - b - 1) / 4, arb(1) / 4],
    clearances=((0, 1), (1, -1)),
)
_LAGUERRE_ORIGIN = End(
    family=Laguerre,
    edge=lambda alpha: LaguerreEnd(1, alpha, False),
    power=1,
    m0=fmpq(1, 4),
    exponent=2,
    coordinate=lambda s: s,
    bend=lambda w: (1 + w) ** 2 / -8,
    sigma=(0, 1),
    potential=lambda a: [(1 - a) / 4],
    clearances=((1,),),
)
_LAGUERRE_TURNING = _LAGUERRE_ORIGIN._replace(
    edge=lambda alpha: LaguerreEnd(1, alpha, True),
    power=3,
    coordinate=lambda s: 1 - s,
    bend=lambda w: (1 + w) ** 2 / 8,
    sigma=(1, -1),
)


def _jacobi_shifts(alpha: Any, beta: Any) -> Sequence[Any]:
    return (1 + alpha + beta) / 2, (1 + alpha - beta) / 2


def _laguerre_shifts(alpha: Any) -> Sequence[Any]:
    return ((1 - alpha) / 2,)


def _elementary_connection(alpha: Any, beta: Any) -> Sequence[tuple[int, Any]]:
    return (1, -(alpha + beta) / 2), (1, (beta - alpha) / 2), (-1, -HALF), (-1, 0)


SHAPES = {
    "jacobi_elementary": Shape(_JACOBI, Kind.COSINE, _jacobi_shifts, _elementary_connection),
    "jacobi_bessel": Shape(_JACOBI, Kind.BESSEL, _jacobi_shifts, lambda alpha, beta: ()),
    "laguerre_bessel": Shape(
        _LAGUERRE_ORIGIN, Kind.BESSEL, _laguerre_shifts, lambda alpha: ((1, alpha / 2), (-1, -alpha / 2))
    ),
    "laguerre_airy": Shape(_LAGUERRE_TURNING, Kind.AIRY, _laguerre_shifts, lambda alpha: ((-1, -alpha / 2),)),
}
