"""A bound on a box of every argument: the next few terms, and a remainder that they make negligible."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.certify.regions.connection import mismatch
from mpclassical.certify.regions.directions import directions
from mpclassical.certify.regions.frames import Frame
from mpclassical.certify.regions.remainders import Remainders
from mpclassical.certify.regions.search import Box, Estimate, Method, Point, Span, float_above
from mpclassical.certify.regions.shapes import Kind, Shape
from mpclassical.certify.regions.sites import FarSite, Site
from mpclassical.certify.regions.store import Obstacle, Store
from mpclassical.families import Laguerre

_BITS = 192  # the phase at the highest degree takes 100 of them
_MOST_ORDERS = (40, 24, 14)  # by the number of parameters that are ranges, which multiply the work
_SLACK = 0.03  # the share of a bound that is left to a remainder
_PATIENCE = 3  # so many orders in a row that bring no gain end a search for the best one
_ORDER_STEPS = 0.25  # of the budget, for each order that is tried on a site
_WIDE = 0.5  # on a box of this width, orders up to twice the count of terms are worth their cost
_NARROW = 0.01  # a box of such widths is as tight as its parts
_TOO_LOW = "the degree is too low for the bound on the remainder"


class Asymptotic(Method):
    """For a region inside the expansion's domain. If `scaled`, Laguerre's last span is x/4κ.

    `fixed` bounds the same sum on boxes where only x is a range. It takes over at low degrees.
    """

    def __init__(
        self, shape: Shape, region: Box, terms: int, scaled: bool = False, fixed: Method | None = None
    ) -> None:
        self.shape, self.terms, self.scaled, self.fixed = shape, terms, scaled, fixed
        self.store = Store(shape, region[1:-1])
        self.most_order = _MOST_ORDERS[sum(bool(axis.radius) for axis in self.store.forms.axes)]

    def arguments(self, point: Point) -> Point:
        return (*point[:-1], 4 * self._kappa(*point[:-1]) * point[-1]) if self.scaled else point

    def bound(self, box: Box, lower: float) -> Estimate:
        estimate = self._from_terms(box, lower)
        if not (self.fixed and estimate.obstacle and all(low == high for low, high in box[:-1])):
            return estimate
        x = Span(*(self.arguments(corner)[-1] for corner in zip(*box)))
        other = self.fixed.bound((*box[:-1], x), lower)
        return other._replace(upper=min(estimate.upper, other.upper), cost=estimate.cost + other.cost)

    def _from_terms(self, box: Box, lower: float) -> Estimate:
        if self.terms > self.most_order:
            return Estimate(math.inf, 1, f"this region is served up to {self.most_order} terms", True)
        width = max(self.widths(box))
        final = box[0].low > limits.DEGREE or width < _NARROW
        # High orders are dear, and on a wide box they are overestimated by more than they gain.
        most_order = min(self.most_order, self.terms + 2 + int(self.terms * _WIDE / max(width, _NARROW)))
        with precision(_BITS), np.errstate(all="ignore"):
            try:
                upper, obstacle = max(self._on_site(site, most_order, lower) for site in self._sites(box))
            except Obstacle as error:
                upper, obstacle, final = math.inf, str(error), final or error.final
        return Estimate(upper, self.store.charge(), obstacle, final)

    def widths(self, box: Box) -> Sequence[float]:
        """Roughly the relative change of the terms along each span, or a little if the phase turns."""
        lowest = tuple(Span(low, low) for low, _ in box[:-1])
        kappa, degrees = self._kappa(*(low for low, _ in lowest)), box[0]
        with precision(_BITS):
            fall = 1 if degrees.high == math.inf else 1 - kappa / (kappa + degrees.high - degrees.low)
            widths = [arb(2 * self.terms * fall).max(2 * _NARROW)]
            for low, high in box[1:-1]:
                widths.append(
                    arb(high - low) * (min(3, 4 * self.terms / (1 + abs(high))) + 1 / (2 * low + 2))
                )
            q = self._coordinates((*lowest, box[-1]))
            edge = arb(max(map(abs, q)) if q.low < 0 < q.high else min(map(abs, q)))
            if self.shape.kind is Kind.COSINE:
                steepness = self.terms / edge
            else:  # E changes next to the edge, on the scale at which the phase is 1
                steepness = 1 / edge.max(arb(kappa).root(self.shape.end.power) ** -2)
            length = arb(q.high - q.low)
            widths.append(
                (length * (steepness + self.terms / (1 - q.high))).max((length * kappa).min(2 * _NARROW))
            )
        return [float(width) if low != high else 0.0 for width, (low, high) in zip(widths, box)]

    def _kappa(self, n: Any, *parameters: fmpq) -> Any:
        return math.inf if n == math.inf else self.shape.end.family(n, *parameters).kappa

    def _kappa_span(self, box: Box) -> Span:
        return Span(*(self._kappa(*corner) for corner in zip(*box[:-1])))

    def _coordinates(self, box: Box) -> Span:
        """The range of q."""
        values = list(box[-1])
        if self.shape.end.family is Laguerre and not self.scaled:
            values = [
                fmpq(0) if k == math.inf else x / (4 * k) for x in values for k in self._kappa_span(box)
            ]
        values = [self.shape.end.coordinate(value) for value in values]
        return Span(min(values), max(values))

    def _sites(self, box: Box) -> list[Site]:
        """They cover the box."""
        q, kappa, parameters = self._coordinates(box), self._kappa_span(box), box[1:-1]
        low = q.low / (1 - q.low)
        if q.high == 1:  # the Airy form at a fixed x, where w grows like the degree
            if low < 1 or kappa.low < 2:  # the phase must be past η₀
                raise Obstacle(_TOO_LOW)
            return [FarSite(self.store, kappa, parameters, low, 4 / (kappa.low * box[-1].low))]
        high, zero = q.high / (1 - q.high), fmpq(0)
        breaks = [low, zero, high] if low < 0 < high else [low, high]
        sites = [Site(self.store, kappa, parameters, w) for w in map(Span, breaks, breaks[1:])]
        if self.shape.kind is Kind.BESSEL and low <= 0 <= high and low != high:
            sites.append(Site(self.store, kappa, parameters, Span(zero, zero)))
        return sites

    def _on_site(self, site: Site, most_order: int, lower: float) -> tuple[float, str]:
        self.store.steps += 1
        remainders = Remainders.of(site)
        remainder, constant = cache(remainders.after), cache(partial(mismatch, site))

        def roughness(order: int) -> tuple[float, bool]:
            size = float_above(remainder(order).direct + constant(order))
            return size, size < _SLACK

        _, rough = _least(roughness, range(1, most_order + 1))
        frame, scale = Frame.of(site, rough, remainder(rough)), 1 + constant(rough)
        at_end = self.shape.kind is Kind.BESSEL and not site.far  # there E is |p|
        known = [] if at_end else list(directions(site))

        def size(first: arb, second: arb) -> float:
            return float_above(
                scale * (first / frame.a if at_end else frame.over_envelope(first, second, known))
            )

        def total(order: int) -> tuple[float, bool]:
            direct, over, *_ = remainder(order)
            self.store.steps += _ORDER_STEPS
            between = [site.term(k) for k in range(*sorted((order, self.terms)))]
            first, second = (sum((term[i] for term in between), arb(0)) for i in (0, 1))
            upper = size(first + plus_minus(direct), second + plus_minus(over))
            if (small := remainders.at_small_phase(order)).is_finite():
                upper = min(upper, size(first + plus_minus(small), second))
            upper = float_above(upper + constant(order))
            return upper, size(first, second) >= (1 - _SLACK) * upper or upper <= lower

        if size(arb(1), arb(0)) == math.inf:
            return math.inf, _TOO_LOW
        upper, order = _least(total, range(self.terms, most_order + 1))
        if order == self.terms and upper > lower:
            upper, order = min((upper, order), _least(total, range(self.terms, 0, -1)))
        return upper, "" if total(order)[1] else _TOO_LOW


def _least(attempt: Callable[[int], tuple[float, bool]], orders: range) -> tuple[float, int]:
    """The least size that the attempts give, and its order. An attempt also says if it is good enough."""
    best, gained = (math.inf, orders[0]), orders[0]
    for order in orders:
        try:
            size, enough = attempt(order)
        except Obstacle:
            if best[0] == math.inf:
                raise
            break
        gained = order if size < (1 - _SLACK) * best[0] else gained
        best = min(best, (size, order))
        if enough or abs(order - gained) >= _PATIENCE:
            break
    return best
