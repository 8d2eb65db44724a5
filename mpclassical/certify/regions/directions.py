"""The direction of (v, C) on a site where it hardly turns: the bound then follows the oscillation."""

from __future__ import annotations

import math
from collections.abc import Iterator

from flint import acb, arb, fmpq

from mpclassical.backends.bessel_balls import bessel_on_ball
from mpclassical.certify.regions.remainders import stretch
from mpclassical.certify.regions.shapes import Kind
from mpclassical.certify.regions.sites import Site, hull

Direction = tuple[arb, arb]

_MOST_TURN = 1.4  # with the 3π/2 of a unit range of α, the angle moves by less than 3 + π
_MOST_ORDER = 200  # beyond it Bessel functions are too slow for this purpose
_BESSEL_BITS = 40


def directions(site: Site) -> Iterator[Direction]:
    """Pairs of balls. Each holds a multiple of (v, C), other than 0, for every point of the site."""
    least = site.phase(site.near) * site.kappa.low
    most = None if site.kappa.high == math.inf else site.phase(site.far) * site.kappa.high
    t = site.least_t.union(site.most_t)
    kind = site.shape.kind
    if kind is Kind.AIRY:
        yield from _airy(site)
    elif not site.oscillating:
        yield arb(1), -t * _modified_ratio(site, least, most)
    elif most is not None and most - least < _MOST_TURN:
        if kind is Kind.COSINE:
            angle = least.union(most) - (2 * hull(site.parameters[0]) + 1) * arb.pi() / 4
        else:
            angle = _bessel_angle(site, least.lower().max(0), most.upper())
        sin, cos = angle.sin_cos()
        yield cos, t * sin


def _bessel_angle(site: Site, least: arb, most: arb) -> arb:
    """The angle of (J_α, J_(α+1)), which rises with η and falls with α, or NaN."""
    low, high = site.parameters[0]
    rate = 1 + arb(max(abs(2 * low + 1), abs(2 * high + 1))) / least.max(low + 1)
    if not (high - low <= 1 and high <= _MOST_ORDER and (most - least) * rate < _MOST_TURN):
        return arb("nan")
    first, last = _bessel_pair(site, high, least), _bessel_pair(site, low, most)
    turn = 3 + (last * first.conjugate() * acb(0, -3).exp()).arg()
    return first.arg() + turn.union(0)


def _bessel_pair(site: Site, alpha: fmpq, eta: arb) -> acb:
    site.store.steps += 0.3
    return acb(*(bessel_on_ball(alpha + k, eta, _BESSEL_BITS) for k in (0, 1))) if eta != 0 else acb(1)


def _modified_ratio(site: Site, least: arb, most: arb | None) -> arb:
    """I_(α+1)/I_α = 1/(2(α + 1)/ξ + R), where R is the same ratio for the order α + 1."""

    def inner(order: fmpq, xi: arb | None) -> arb:
        return arb(1) if xi is None else xi / (order + (xi * xi + order * order).sqrt())

    low, high = site.parameters[0]
    smallest = least / (2 * (high + 1) + least * inner(low + 1, most))
    if most is None:
        return smallest.union(1 / inner(high + 2, least))
    return smallest.union(most / (2 * (low + 1) + most * inner(high + 2, least)))


def _airy(site: Site) -> Iterator[Direction]:
    least = stretch(site.kappa.low, site.store.ratio(site.w.high))
    if not site.oscillating:  # √T ≤ −Ai′/Ai ≤ √(T + 1)
        yield arb(1), -site.least_t.union((-site.w.low + 1 / (least * least)).sqrt())
    if site.kappa.high != math.inf:
        z = least.union(stretch(site.kappa.high, site.store.ratio(site.w.low)))
        argument = -hull(site.w) * z * z
        if argument.rad() * (1 + argument.abs_upper()).sqrt() < _MOST_TURN:
            ai, ai_prime, *_ = argument.airy()
            yield ai, ai_prime / z
