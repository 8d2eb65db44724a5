"""Section 3.3 of the paper: Jacobi polynomials in Laguerre polynomials, for large β.

    P_n^(α,β)(1 − 2z/b) = (1 − z/b)^n · (L_n^(α)(z)·Σ r_k/b^k + L_(n−1)^(α)(z)·Σ s_k/b^k),

with b = β + n. The two sums together converge for |z| < b.
"""

from __future__ import annotations

from operator import mul

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families import Jacobi
from mpclassical.formulas.two_sums import Terms, TwoSums
from mpclassical.series.power import Series, derivative


def jacobi_large_beta(
    B: Backend, family: Jacobi, z: Number, count: int, laguerre: tuple[Number, Number]
) -> TwoSums:
    """`laguerre` is L_n^(α)(z) and L_(n−1)^(α)(z), extended: the two parts cancel when n ≫ β."""
    E = B.extended
    n, alpha, beta = family
    b = beta + n
    r, s = ([c / b**k for k, c in enumerate(series)] for series in coefficients(E, n, alpha, z, count))
    return TwoSums(n * E.log(1 - z / b), *laguerre, Terms(r, s))


def coefficients(E: Backend, n: Number, alpha: Number, z: Number, count: int) -> tuple[Series, Series]:
    """r_k and s_k, for k < count.

    Expand Φ = e^y·(1 − y/(b − z))^b = Σ Φ_k(y)/b^k, and put z^j·L_(n−j)^(α+j)(z) = X_j·L_n + Y_j·L_(n−1)
    for y^j. The polynomials Φ_k follow from b·Φ′ = (z + y)·(Φ′ − Φ).
    """
    zero, one = E.number(0), E.number(1)
    X, Y = [one, -n], [zero, n + alpha]
    for j in range(2 * count - 3):
        for sequence in (X, Y):
            sequence.append((alpha + (j + 1) - z) * sequence[j + 1] - (n - j) * z * sequence[j])
    r, s, phi = [], [], [one]
    for _ in range(count):
        r.append(sum(map(mul, phi, X)))
        s.append(sum(map(mul, phi, Y)))
        defect = [slope - value for slope, value in zip([*derivative(phi), zero], phi)]
        slopes = [z * same + lower for same, lower in zip([*defect, zero], [zero, *defect])]
        phi = [zero, *(slope / j for j, slope in enumerate(slopes, 1))]
    return r, s
