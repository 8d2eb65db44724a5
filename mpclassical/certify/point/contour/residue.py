"""The polynomial as a residue: find the loop, then integrate each of its edges once."""

from __future__ import annotations

import math
from typing import Any

from flint import acb, arb

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.certify.point.constants import factor_ball
from mpclassical.certify.point.contour.integrand import Integrand, integrand_of
from mpclassical.certify.point.contour.landscape import landscape_of
from mpclassical.certify.point.contour.loop import multiplier, passages, principal_log
from mpclassical.certify.point.contour.network import network_of
from mpclassical.certify.point.contour.quadrature import integrate
from mpclassical.certify.point.degenerate import cancelled_bits, deflate
from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre

_GUARD_BITS = 12  # for the errors of a few hundred pieces, and the roughness of a saddle's size


def enclose_by_contour(family: Jacobi | Laguerre, x: Any, bits: int) -> arb | acb:
    """A proven ball of the polynomial at an exact x, about 2^-bits of its envelope wide.

    It is an arb for an fmpq x, and an acb for a Gaussian one.
    """
    bits += _GUARD_BITS
    deflation = deflate(family)
    with precision(2 * bits + path_bits(family)):
        value = acb(factor_ball(deflation.factor, 2 * bits) * deflation.end_factors(family.position(x)))
    family = deflation.family
    if family.n > 0 and not value.is_zero():
        cancelled = cancelled_bits(family)
        with precision(2 * (bits + cancelled) + path_bits(family)):
            scale, integrand = integrand_of(family, x)
            value *= scale**family.n * _residue(integrand, bits, cancelled, path_bits(family))
    return value if isinstance(x, Gaussian) else value.real


def path_bits(family: Jacobi | Laguerre) -> int:
    """Enough to place the saddles, and to hold the integer part of log f: both go as a degree squared."""
    size = family.n + sum(abs(parameter).ceil() for parameter in family[1:])
    return 64 + 2 * int(size).bit_length()


def _residue(integrand: Integrand, bits: int, cancelled: int, path_precision: int) -> acb:
    with precision(path_precision):
        edges = network_of(landscape_of(integrand))
    weights = [multiplier(integrand, visits) for visits in passages(integrand, edges)]
    parts = [
        (edge, weight, principal_log(integrand, edge.vertices[0]))
        for edge, weight in zip(edges, weights, strict=True)
        if not weight.is_zero()
    ]
    least_weight = arb(2) ** -cancelled
    # A ring's integral cancels if the family is nearly degenerate, so the saddles set the scale.
    _, log_size = max(
        (edge.from_saddle, (log_f.real + (abs(weight).max(least_weight) * edge.width).log()).mid())
        for edge, weight, log_f in parts
    )
    total = acb(0)
    for edge, weight, log_f in parts:
        log_tolerance = log_size - bits * math.log(2) - weight.abs_upper().log()
        total += weight * integrate(integrand, edge.vertices, log_f, log_tolerance.mid())
    return total / acb(0, 2 * arb.pi())
