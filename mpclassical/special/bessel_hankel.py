"""The sums of Hankel's expansion, which the Bessel and the Airy functions share."""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.bessel import hankel_coefficients


def hankel_sums(B: Backend, nu: Number, x: Number, count: int, sign: int = 1) -> tuple[Number, Number]:
    """Σ (−sign)^⌊k/2⌋·a_k(ν)/x^k over even and over odd k < count, for count ≥ 2 (DLMF 10.17.3, 10.40.1)."""
    unit = 1 + nu * nu  # keeps the coefficients within the range of a double
    coefficients = hankel_coefficients(B, nu, count, unit)
    inverse = unit / x
    square = -sign * inverse * inverse
    even, odd = (B.series(coefficients[parity::2], square) for parity in (0, 1))
    return even, inverse * odd
