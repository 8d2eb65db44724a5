"""J_ν(x) to double precision for a complex x, at orders beyond the proven path.

There the Airy-type expansion holds uniformly in the right half plane (DLMF 10.20.4). It is summed in
balls to control its rounding; its truncation is estimated, not proven.
"""

from __future__ import annotations

from flint import acb, arb, fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import Balls, ball
from mpclassical.errors import AccuracyError
from mpclassical.formulas.bessel_airy import combined
from mpclassical.formulas.matching import AIRY, debye_table, matched_terms

PAIRS = 3  # the next is below 10^−27 from the order 10^4 on
_WANTED_BITS = 60
_PRECISIONS = (256, 1024, 4096, 16384)  # t² may be 2^−1100, and its pole has the order 8
_NUDGE = fmpq(1, 2**128)  # off the turning point itself, where the closed forms are 0/0


def complex_large_order(nu: fmpq, x: Gaussian) -> acb:
    """For x ≠ 0 with Im x ≥ 0."""
    mirrored = Gaussian(abs(x.real) + (_NUDGE if abs(x.real) == abs(nu) else 0), x.imag)
    for bits in _PRECISIONS:
        B = _ComplexBalls(bits, nu)
        with B.scope():
            value = _first_quadrant(B, nu, ball(mirrored))
            if x.real < 0:  # DLMF 10.11.1 and 10.11.9
                value = value.conjugate() * acb(nu).exp_pi_i()
            if value.rel_accuracy_bits() >= _WANTED_BITS:
                return value
    raise AccuracyError(f"besselj of order {float(nu):g} cannot be told from 0 at this complex x")


class _ComplexBalls(Balls):
    sqrt = staticmethod(acb.sqrt)
    number = staticmethod(acb)

    def __init__(self, bits: int, nu: fmpq) -> None:
        super().__init__(bits)
        self.nu = nu

    def airy_pair(self, T: acb) -> tuple[acb, acb, int]:
        """For a negative order Bi comes in, as it does on the real line."""
        ai, ai_prime, bi, bi_prime = T.airy()
        sin, cos = arb.sin_cos_pi_fmpq(-self.nu) if self.nu < 0 else (0, 1)
        return cos * ai + sin * bi, cos * ai_prime + sin * bi_prime, 0


def _first_quadrant(B: Balls, nu: fmpq, x: acb) -> acb:
    order = arb(abs(nu))
    w = (x - order) * (x + order) / (order * order)
    r = (-w).sqrt()
    ratio = order * ((1 + r).log() - (x / order).log() - r) / (r * r * r)  # the decay over r³
    debye = debye_table(Balls(B.bits), 2 * PAIRS).at(B, w, order)
    first, second = matched_terms(3, w, debye, AIRY.series(B, 2 * PAIRS, w, ratio))
    return combined(B, w, order, ratio, sum(first), sum(second)).mantissa
