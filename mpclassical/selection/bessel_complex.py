"""J_ν(x) to double precision for a complex x, at orders beyond the proven path.

There the Airy-type expansion holds uniformly in the right half plane (DLMF 10.20.4). It is summed in
balls to control its rounding; its truncation is estimated, not proven.
"""

from __future__ import annotations

from flint import acb, arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, ball
from mpclassical.errors import AccuracyError
from mpclassical.formulas.bessel_airy import airy_coefficients

PAIRS = 3  # the next is below 10^−27 from the order 10^4 on
_WANTED_BITS = 60
_PRECISIONS = (256, 1024, 4096, 16384)  # t² may be 2^−1100, and its pole has the order 8
_NUDGE = fmpq(1, 2**128)  # off the turning point itself, where the closed forms are 0/0


def complex_large_order(nu: fmpq, x: Gaussian) -> acb:
    """For x ≠ 0 with Im x ≥ 0."""
    mirrored = Gaussian(abs(x.real) + (_NUDGE if abs(x.real) == abs(nu) else 0), x.imag)
    for bits in _PRECISIONS:
        B = Balls(bits)
        with B.scope():
            value = _first_quadrant(B, nu, ball(mirrored))
            if x.real < 0:  # DLMF 10.11.1 and 10.11.9
                value = value.conjugate() * acb(nu).exp_pi_i()
            if value.rel_accuracy_bits() >= _WANTED_BITS:
                return value
    raise AccuracyError(f"besselj of order {float(nu):g} cannot be told from 0 at this complex x")


def _first_quadrant(B: Balls, nu: fmpq, x: acb) -> acb:
    order = arb(abs(nu))
    square = (x - order) * (x + order) / (order * order)
    r = (-square).sqrt()
    decay = order * ((1 + r).log() - (x / order).log() - r)
    stretch = (3 * decay / (2 * r * r * r)).root(3)
    ai, ai_prime, bi, bi_prime = (-square * stretch * stretch).airy()
    if nu < 0:  # J_−ν = cos νπ·J_ν − sin νπ·Y_ν, and −Y_ν has Bi for Ai
        sin, cos = order.sin_cos_pi()
        ai, ai_prime = cos * ai + sin * bi, cos * ai_prime + sin * bi_prime
    total = sum(ai * a + ai_prime * b for a, b in airy_coefficients(B, order, square, stretch, PAIRS))
    return (2 * stretch / order).sqrt() * total
