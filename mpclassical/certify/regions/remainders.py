"""How far a sum of M terms is from a solution of the differential equation (docs/proofs/remainders.md)."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from flint import arb, fmpq

from mpclassical.certify.regions.forms import Form
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.shapes import HALF, Kind
from mpclassical.certify.regions.sites import Site, hull
from mpclassical.certify.regions.store import Piece
from mpclassical.certify.regions.tensors import Extent

_LAST_CELL = -5  # from 1 + w ≈ 1/4 down to 0, powers of 1 + w and r bound the terms without cancellation
_FIRST_BREAKS = [fmpq(1, 8 * 4**k) for k in range(4, 0, -1)]  # a defect grows most where the phase is small
_AIRY_ELL, _AIRY_REACH = fmpq(1, 6), Span(fmpq(2, 3), fmpq(2, 3))  # ℓ and η₀


class Remainder(NamedTuple):
    """|ε| ≤ direct·|v| + over·|C|, and |t·ε̃| ≤ under·|v| + companion·|C|."""

    direct: arb
    over: arb
    under: arb
    companion: arb


class Leg(NamedTuple):
    """A piece of the path from the base point, and a bound on how much a defect in it grows."""

    piece: Piece
    growth: arb
    early: bool = False  # whether it may start before η₀


class Remainders(ABC):
    """The bounds of one site, for any M. They may be NaN."""

    def __init__(self, site: Site) -> None:
        self.site = site

    @staticmethod
    def of(site: Site) -> Remainders:
        if site.shape.kind is Kind.BESSEL:
            return _Bessel(site)
        return _Airy(site) if site.shape.kind is Kind.AIRY else _Cosine(site)

    @abstractmethod
    def after(self, order: int) -> Remainder: ...

    def at_small_phase(self, order: int) -> arb:
        """A bound on |ε/v| that falls like η⁴ towards an end point."""
        return arb("nan")

    def _slope(self, order: int, piece: Piece) -> Extent:
        """Bounds on the size of h^2M·dA_M/dw, and on its mean."""
        site = self.site
        values, mean = site.store.on(site.store.pair(order)[0], piece, site.windows, slope=True)
        scale = site.most_h ** (2 * order)
        return Extent(values.abs_upper() * scale, mean * scale)

    def _perturbation(self, piece: Piece) -> arb:
        """A bound on |dB₀/dt|·h, where B₀ = t·b₀."""
        site = self.site
        value, slope = (
            site.store.on(site.store.pair(0)[1], piece, site.windows, s).values for s in (False, True)
        )
        return (value + 2 * hull(piece.span) * slope).abs_upper() * site.most_h

    def _variation(self, legs: Sequence[Leg]) -> arb:
        """A bound on the variation of B₀·h, over legs that each keep to one side of 0."""
        total = arb(0)
        for piece, *_ in legs:
            first, last = (arb(abs(w)).sqrt() for w in piece.span)
            total += self._perturbation(piece) * abs(last - first)
        return total

    def _oscillating_legs(self, ell: arb, reach: Span, early: arb) -> list[Leg]:
        """From w = 0 on. η₀ lies in `reach`, and up to there a defect grows by at most e^early."""
        site = self.site
        breaks = [fmpq(0), *(w for w in _FIRST_BREAKS if w < site.w.high), site.w.high]
        pieces = [piece for span in map(Span, breaks, breaks[1:]) for piece in site.store.pieces(span)]
        late, legs = (ell * (ell - 1)).abs_upper() + 2 * ell.abs_upper(), []
        for piece in pieces:
            start = site.phase(piece.span.low) * site.kappa.low
            is_early = not start >= reach.high
            legs.append(
                Leg(piece, (late / start.max(reach.low) + (early if is_early else 0)).exp(), is_early)
            )
        return legs


class _Cosine(Remainders):
    """Along the vertical ray from θ + i∞."""

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._powers: dict[int, arb] = {}

    def after(self, order: int) -> Remainder:
        site, h = self.site, self.site.most_h
        last = self._along_ray(site.store.pair(order)[0], 0) * h ** (2 * order)
        delta = last * (h * self._along_ray(site.store.pair(0)[1], 1)).exp()
        return Remainder(delta, delta / site.least_t, 2 * delta * site.most_t, 2 * delta)

    def _along_ray(self, form: Form, shift: int) -> arb:
        """A bound on the variation of t^shift·form."""
        sizes = self.site.store.sizes(form, self.site.windows)
        return sum((size * self._power(2 * i + shift) for i, _, size in sizes if 2 * i + shift), arb(0))

    def _power(self, j: int) -> arb:
        """A bound on the variation of t^j. A positive power is the mirror image of a negative one."""
        if j not in self._powers:
            least, most = self.site.w if j < 0 else (1 / self.site.w.high, 1 / self.site.w.low)
            half = arb(abs(j)) / 2
            factor = 1 + arb.pi() * half
            if most < 1:
                chi = arb.pi().sqrt() * (half + 1).gamma() / (half + HALF).gamma()
                factor = factor.min(chi * (1 + most) / arb(1 - most).sqrt())
            self._powers[j] = factor / arb(min(least, 1)) ** half
        return self._powers[j]


class _Bessel(Remainders):
    """Along the real axis from the end point."""

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        alpha = site.parameters[0]
        if site.oscillating:
            early = arb(max(alpha.high + HALF, 0)).max(arb.const_log2() if alpha.low < 0 else 0)
            self.legs = self._oscillating_legs(
                hull(alpha) + HALF, Span(*(1 + max(a, 0) for a in alpha)), early
            )
            self.factor = self._variation(self.legs).exp()
        else:
            self.legs = [
                Leg(piece, arb(2), True) for piece in site.store.pieces(Span(site.far, fmpq(0)))[::-1]
            ]
            gamma = ((2 * alpha.high + 2) * self._psi).abs_upper()
            stretch = (site.store.ratio(site.far) / site.store.ratio(fmpq(0))) ** gamma
            self.factor = stretch * (2 * self._variation(self.legs)).exp() if gamma <= 1 else arb("nan")

    @cached_property
    def _psi(self) -> arb:
        """A bound on |ψ| along the path."""
        m = self.site.shape.end.m
        sizes = (self._perturbation(piece) * m(piece.span.high) for piece, *_ in self.legs)
        return 2 * self.site.most_h * reduce(arb.max, sizes)

    def after(self, order: int) -> Remainder:
        site = self.site
        delta = steepest = slope = arb(0)
        for piece, growth, early in self.legs:
            size, mean = self._slope(order, piece)
            slope, weight = slope.max(size), 2 * growth * self.factor
            delta += weight * (slope if early else mean) * piece.length
            steepest = steepest.max(weight * slope)
        if not site.oscillating:
            return Remainder(delta, arb(0), arb(0), delta)
        over = steepest * site.most_t
        return Remainder(
            delta, over.min(delta / site.least_t) if site.near else over, delta * site.most_t, delta
        )

    def at_small_phase(self, order: int) -> arb:
        site, alpha = self.site, self.site.parameters[0].low
        phase = site.phase(site.far)
        if site.kappa.high == math.inf or not phase * site.kappa.high <= alpha + 2:
            return arb("nan")
        square = phase * phase * site.kappa.high**2
        k = 1 / (2 * alpha + 2 - square / (alpha + 2))
        room = 8 * (alpha + 2 - k * square) - self._psi * square
        top = max(site.far, fmpq(0))
        slope = reduce(arb.max, (self._slope(order, piece).values for piece, *_ in self.legs))
        source = 4 * k * slope * site.shape.end.m(top) / site.store.ratio(top)
        return source * (site.kappa.low * phase * phase) ** 2 / room if k > 0 and room > 0 else arb("nan")


class _Airy(Remainders):
    """Along the real axis from infinity, which is w = −1."""

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self.start, first = site.store.grid.ends(_LAST_CELL)[0], site.store.pair(0)[1]
        pieces = site.store.pieces(Span(self.start, max(self.start, min(site.w.high, fmpq(0)))))
        inner = self._oscillating_legs(arb(_AIRY_ELL), _AIRY_REACH, arb(HALF)) if site.oscillating else []
        self.growth = inner[0].growth if inner else arb(1)  # the first of them starts at the turning point
        outer = [Leg(piece, self.growth) for piece in pieces]
        exponent = 2 * self._variation(outer) + self._variation(inner)
        exponent += (2 * self._from_infinity(first, 1) + site.further(first, 1, HALF)) * site.most_h
        self.legs, self.factor = outer + inner, 2 * exponent.exp()

    def after(self, order: int) -> Remainder:
        site, form = self.site, self.site.store.pair(order)[0]
        ends = (self._from_infinity(form, 0) + site.further(form, 0, fmpq(order))) * site.most_h ** (
            2 * order
        )
        legs = (self._slope(order, piece).mean * piece.length * growth for piece, growth, _ in self.legs)
        delta = self.factor * sum(legs, ends * self.growth)
        if not site.oscillating:
            return Remainder(delta, arb(0), arb(0), delta)
        most, least = (stretch(site.kappa.low, site.store.ratio(w)) for w in site.w)
        over = most.min(1 / site.least_t) if site.near else most
        return Remainder(delta, delta * over, delta * site.most_t.max(1 / least), delta)

    def _from_infinity(self, form: Form, shift: int) -> arb:
        """A bound on the variation of |t|^shift·form from w = −1 to the start of the cells."""
        store, windows = self.site.store, self.site.windows

        def make() -> arb:
            y, r = arb(1 + self.start), 1 / store.ratio(self.start)
            pole = arb(-self.start).sqrt() ** (shift - 2 * form.pole)
            sizes = store.sizes(store.made((form, "shifted"), form.about_minus_one), windows)
            return sum((size * (y**i * r**j * pole if i or j else pole - 1) for i, j, size in sizes), arb(0))

        return store.made((form, "beyond", windows), make)


def stretch(kappa: fmpq, ratio: arb) -> arb:
    """Z, where the argument of the Airy functions is T = −w·Z²."""
    return (3 * kappa * ratio / 2).root(3)
