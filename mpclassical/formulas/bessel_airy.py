"""The coefficients of the Airy-type expansion of J_ν in closed form (DLMF 10.20.10, 10.20.11).

`airy_type` has the form itself, and the coefficients' Taylor series. The closed forms hold for every x,
complex too, but cancel next to the turning point: A_k has poles of order 3k in t² that must cancel.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.bessel import debye_polynomials, hankel_coefficients
from mpclassical.series.power import product_term


def airy_coefficients(
    B: Backend, nu: Number, square: Number, stretch: Number, pairs: int
) -> list[tuple[Number, Number]]:
    """A_k(ζ)/ν^2k and B_k(ζ)/ν^(2k+4/3) for k < pairs, from t² and the Z of `airy_type`.

    Each is a product of Debye's series and of Ai's or Ai′'s, in powers of 1/t³.
    """
    phase_over_cube = 2 * stretch * stretch * stretch / 3
    ai, ai_prime = (hankel_coefficients(B, B.number(k) / 3, 2 * pairs, phase_over_cube) for k in (1, 2))
    debye, weight = [], B.number(1)
    for polynomial in debye_polynomials(2 * pairs):
        debye.append(weight * B.polyval(B.polynomial([*map(B.number, polynomial.coefficients)]), square))
        weight = weight / nu
    coefficients, weight = [], B.number(1)
    for k in range(pairs):
        a, b = product_term(debye, ai_prime, 2 * k), product_term(debye, ai, 2 * k + 1)
        coefficients.append((weight * a, weight * b / (stretch * square * square)))
        weight = -weight / (square * square * square)
    return coefficients
