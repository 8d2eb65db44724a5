"""The four expansions of Jacobi polynomials: section 3 of the paper. There κ = n + (α + β + 1)/2."""

from __future__ import annotations

from functools import partial

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.protocol import Backend, Number
from mpclassical.certify.references import reference
from mpclassical.expansions.comparisons import Hankel, entire_bessel
from mpclassical.expansions.matching import Uniform
from mpclassical.expansions.polynomial import PolynomialExpansion, edge_table
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.jacobi_bessel import jacobi_bessel
from mpclassical.formulas.jacobi_elementary import jacobi_elementary
from mpclassical.formulas.jacobi_large_beta import jacobi_large_beta
from mpclassical.formulas.jacobi_large_parameters import jacobi_large_parameters
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.normalisation import shifted_gammas


class JacobiExpansion(PolynomialExpansion):
    function = "jacobi"
    _family = Jacobi

    def _require_kappa(self, family: Jacobi) -> None:
        self._require(family.kappa > 0, "2n + alpha + beta > -1", **family._asdict())


class JacobiElementary(JacobiExpansion):
    """Section 3.1: cosines and sines, for large n, bounded α and β, and −1 < x < 1 away from the ends.

    `terms=k` keeps u₀, …, u_(2k−2) and v₁, …, v_(2k−1), and leaves an error of the order κ^−2k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.jacobi_elementary.terms_needed(200, "1/3", "1/5", "0.2", tolerance=1e-50)
    15
    """

    name = "jacobi_elementary"

    def _check_point(self, family: Jacobi, x: fmpq) -> None:
        self._require_kappa(family)
        self._require(-1 < x < 1, "-1 < x < 1", x=x)

    def _form(self, B: Backend, count: int, family: Jacobi, x: fmpq) -> TwoSums:
        E = B.extended
        table, series = _end_table(family, E, 2 * count), _end_normalisation(E, count, family)
        return jacobi_elementary(B, family.lifted(E), _position(E, family, x), table, series)


class JacobiBessel(JacobiExpansion):
    """Section 3.2: Bessel functions, for large n, bounded α and β, and x > −1, through x = 1 and beyond.

    `terms=k` keeps S₀, …, S_(k−1) and T₀, …, T_(k−1), and leaves an error of the order κ^−2k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.jacobi_bessel.terms_needed(200, "1/3", "1/5", "0.9999")
    3
    """

    name = "jacobi_bessel"

    def _check_point(self, family: Jacobi, x: fmpq) -> None:
        self._require_kappa(family)
        self._require(x > -1, "x > -1", x=x)

    def _form(self, B: Backend, count: int, family: Jacobi, x: fmpq) -> TwoSums:
        E, alpha = B.extended, family.alpha
        uniform = Uniform(
            Hankel((alpha + 1, alpha)), lambda E: family.lifted(E).end(E, False), partial(_end_table, family)
        )
        matched, series = uniform.at(E, _position(E, family, x), count), _end_normalisation(E, count, family)
        return jacobi_bessel(B, family.lifted(E), matched, series, partial(entire_bessel, 1 - x, B, alpha))


class JacobiLargeBeta(JacobiExpansion):
    """Section 3.3: Laguerre polynomials, for large β and x near 1. It converges for −1 < x < 3.

    `terms=k` keeps r₀, …, r_(k−1) and s₀, …, s_(k−1), and leaves an error of the order (β + n)^−k.
    Where α > β and x < 0 it is the mirror image, for large α and x near −1, and needs x > −3.

    Examples
    --------
    >>> import mpclassical as mc
    >>> e = mc.expansions.jacobi_large_beta
    >>> e.terms_needed(10, "1/3", 1000, "0.998"), e.terms_needed(10, 1000, "1/3", "-0.998")
    (7, 7)
    """

    name = "jacobi_large_beta"

    def _check_point(self, family: Jacobi, x: fmpq) -> None:
        if _is_mirrored(family, x):
            self._require(x > -3, "x > -3 when alpha > beta", x=x)
            self._require(family.n + family.alpha > 0, "n + alpha > 0", n=family.n, alpha=family.alpha)
        else:
            self._require(-1 < x < 3, "-1 < x < 3", x=x)
            self._require(family.n + family.beta > 0, "n + beta > 0", n=family.n, beta=family.beta)

    def _form(self, B: Backend, count: int, family: Jacobi, x: fmpq) -> TwoSums:
        if _is_mirrored(family, x):
            return self._form(B, count, family.mirrored(), -x).signed(family.n)
        E, (n, alpha, beta) = B.extended, family
        z = (beta + n) * (1 - x) / 2
        laguerre = _laguerre(E, n, alpha, z), _laguerre(E, n - 1, alpha, z)
        return jacobi_large_beta(B, family.lifted(E), E.number(z), count, laguerre)


class JacobiLargeParameters(JacobiExpansion):
    """Section 3.4: cosines and sines, for large n, α and β, and x strictly between the turning points.

    `terms=k` keeps p₀, …, p_(k−1) and q₀, …, q_(k−1), and leaves an error of the order κ^−k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.jacobi_large_parameters.terms_needed(200, 100, 50, "0.2")
    7
    """

    name = "jacobi_large_parameters"

    def _check_point(self, family: Jacobi, x: fmpq) -> None:
        n, alpha, beta = family
        least = n + min(alpha, beta, alpha + beta)
        self._require(2 * least > -1, "n + alpha, n + beta and n + alpha + beta > -1/2", **family._asdict())
        sigma, tau = ((alpha + sign * beta) / (2 * family.kappa) for sign in (1, -1))
        centre, square = -sigma * tau, (1 - sigma * sigma) * (1 - tau * tau)
        lower, upper = (nearest_double(centre) + sign * nearest_double(square) ** 0.5 for sign in (-1, 1))
        self._require(
            (x - centre) ** 2 < square, f"x between the turning points {lower!r} and {upper!r}", x=x
        )

    def _form(self, B: Backend, count: int, family: Jacobi, x: fmpq) -> TwoSums:
        E = B.extended
        table = edge_table(family, E, count)
        return jacobi_large_parameters(B, family.lifted(E), _position(E, family, x), table)


def _is_mirrored(family: Jacobi, x: fmpq) -> bool:
    return bool(family.alpha > family.beta and x < 0)


def _position(E: Backend, family: Jacobi, x: fmpq) -> Position:
    return Position(*map(E.number, family.position(x)))


def _laguerre(E: Backend, n: int, alpha: fmpq, z: fmpq) -> Number:
    return E.number(reference("laguerre", (n, alpha)).enclose(z, E.bits) if n >= 0 else 0)


def _end_table(family: Jacobi, E: Backend, count: int) -> LaurentTable:
    """One table serves every degree."""
    return shared(E, _solved_at_end, count, family._replace(n=0))


def _solved_at_end(E: Backend, count: int, family: Jacobi) -> LaurentTable:
    return LaurentTable.solving(E, family.lifted(E).end(E, False).equation(E), count)


def _end_normalisation(E: Backend, count: int, family: Jacobi) -> list[Number]:
    _, alpha, beta = family
    return shifted_gammas(E, count, E.number(family.kappa), ((1 + alpha + beta) / 2, (1 + alpha - beta) / 2))
