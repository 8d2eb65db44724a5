"""The envelope E on a site, as a quadratic form in the comparison functions v and C."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_poly

from mpclassical.backends.balls import plus_minus
from mpclassical.certify.regions.directions import Direction
from mpclassical.certify.regions.remainders import Remainder
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.sites import Site, hull


class Frame(NamedTuple):
    """E² is at least (a·v + b·C)² + (x·v + y·C)²/theta, for some numbers in these balls."""

    a: arb
    b: arb
    x: arb
    y: arb
    theta: arb

    @classmethod
    def of(cls, site: Site, order: int, remainder: Remainder) -> Frame:
        """From the sum of `order` terms, and its remainder."""
        end, forms = site.shape.end, site.store.forms
        a, b, a_slope, b_slope = (
            sum(terms)
            for slope in (False, True)
            for terms in zip(*(site.term(k, slope) for k in range(order)))
        )
        h, w = site.h(1), hull(site.w)
        drift, rate = h * site.on(forms.drift), 2 * h * hull([end.m(value) for value in site.w])
        if end.power == 1:
            rate *= w
        x = rate * a_slope + drift * a + w * b
        y = rate * b_slope + (h * site.on(forms.spread) - drift) * b - a
        direct, over, under, companion = remainder
        return cls(
            a + plus_minus(direct),
            b + plus_minus(over),
            x + plus_minus(abs(drift) * direct + under),
            y + plus_minus(abs(drift) * over + companion),
            theta(site),
        )

    def over_envelope(self, first: arb, second: arb, directions: Sequence[Direction]) -> arb:
        """A bound on |first·v + second·C|/E, or NaN."""
        a, b, x, y, theta = self
        along, across = (first * y - second * x).abs_upper(), (second * a - first * b).abs_upper()
        bounds = [(along * along + theta * across * across).sqrt() / (a * y - b * x).abs_lower()]
        for v, c in directions:
            value, slope = (a * v + b * c).abs_lower(), (x * v + y * c).abs_lower()
            bounds.append(
                (first * v + second * c).abs_upper() / (value * value + slope * slope / theta).sqrt()
            )
        return min((bound.abs_upper() for bound in bounds if bound.is_finite()), default=arb("nan"))


def theta(site: Site) -> arb:
    """A bound on Θ = |w|·Ω/(dη/dq)², where Ω is the denominator in the definition of E."""
    end, h = site.shape.end, site.most_h
    ends = [w / (1 + w) for w in site.w]
    q, weight = hull(ends), 1 / (4 * end.m0 * end.m0)  # R₀ = weight·q·(1 − q)
    leading = site.store.made("R0", lambda: _derivatives(end.sigma, [0, weight, -weight]))
    squares = [_square(span) for span in site.parameters]
    minor = site.store.made(
        ("R1", *site.parameters), lambda: _derivatives(end.sigma, end.potential(*squares))
    )
    value, first, second = ((f(q) + site.h(2) * g(q)).abs_upper() for f, g in zip(leading, minor))
    frequency = value + _cube_root((h * first) ** 2) + h * second.sqrt()
    for clearance, point in itertools.product(end.clearances, ends):
        frequency = frequency.max((h * arb_poly(list(clearance))(point)).abs_upper() ** 2 / 4)
    return (frequency * (1 + site.w.high) ** 2 / weight).abs_upper()


def _derivatives(sigma_coefficients: Sequence[int], potential_coefficients: Sequence[arb]) -> list[arb_poly]:
    """Q·σ², Q′·σ³ and Q″·σ⁴, for Q = R/σ²."""
    sigma, result = arb_poly(list(sigma_coefficients)), [arb_poly(list(potential_coefficients))]
    for power in (2, 3):
        result.append(result[-1].derivative() * sigma - power * result[-1] * sigma.derivative())
    return result


def _square(span: Span) -> arb:
    low, high = sorted(value * value for value in span)
    return hull((0 if span.low < 0 < span.high else low, high))


def _cube_root(size: arb) -> arb:
    return size if size.is_zero() else size.abs_upper().root(3)
