"""The four expansions of Laguerre polynomials: section 2 of the paper. There κ = n + (α + 1)/2."""

from __future__ import annotations

from functools import partial

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.backends.protocol import Backend, Number
from mpclassical.expansions.comparisons import AIRY, Comparison, Debye, Hankel, entire_bessel
from mpclassical.expansions.matching import Uniform
from mpclassical.expansions.polynomial import PolynomialExpansion, edge_table
from mpclassical.families import Laguerre
from mpclassical.families.edge import Position
from mpclassical.families.laguerre_ends import LaguerreEnd
from mpclassical.formulas import laguerre_large_alpha as large_alpha
from mpclassical.formulas.laguerre_airy import laguerre_airy
from mpclassical.formulas.laguerre_bessel import laguerre_bessel
from mpclassical.formulas.laguerre_simple_bessel import laguerre_simple_bessel
from mpclassical.formulas.matching import Matched
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.normalisation import shifted_gammas


class LaguerreExpansion(PolynomialExpansion):
    function = "laguerre"
    _family = Laguerre


class LaguerreAiry(LaguerreExpansion):
    """Section 2 (a): Airy functions, for large n, bounded α, and x > 0, through the turning point 4κ.

    `terms=k` keeps α₀, …, α_(2k−2) and β₁, …, β_(2k−1), and leaves an error of the order κ^−2k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.laguerre_airy.terms_needed(1000, 1, 4004)
    3
    """

    name = "laguerre_airy"

    def _check_point(self, family: Laguerre, x: fmpq) -> None:
        self._require(x > 0, "x > 0", x=x)

    def _form(self, B: Backend, count: int, family: Laguerre, x: fmpq) -> TwoSums:
        E = B.extended
        matched, series = _at_end(E, count, family, x, AIRY, upper=True)
        return laguerre_airy(B, family.lifted(E), E.number(x), matched, series).signed(family.n)


class LaguerreSimpleBessel(LaguerreExpansion):
    """Section 2 (b): Bessel functions, for large n, and bounded α and x of either sign.

    `terms=k` keeps a₀, …, a_(k−1) and b₀, …, b_(k−1), and leaves an error of the order n^−k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.laguerre_simple_bessel.terms_needed(1000, "2.5", [1, 100])
    array([5, 11], dtype=object)
    """

    name = "laguerre_simple_bessel"

    def _check_point(self, family: Laguerre, x: fmpq) -> None:
        self._require(family.n > 0, "n > 0", n=family.n)

    def _form(self, B: Backend, count: int, family: Laguerre, x: fmpq) -> TwoSums:
        E, bessel = B.extended, partial(entire_bessel, x, B, family.alpha)
        return laguerre_simple_bessel(B, family.lifted(E), E.number(x), count, bessel)


class LaguerreBessel(LaguerreExpansion):
    """Section 2 (c): Bessel functions, for large n, bounded α, and x below the turning point 4κ, x ≤ 0 too.

    `terms=k` keeps A₀, …, A_(2k−2) and B₁, …, B_(2k−1), and leaves an error of the order κ^−2k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.laguerre_bessel.terms_needed(1000, "1/3", [-4000, 0, 40])
    array([3, 3, 3], dtype=object)
    """

    name = "laguerre_bessel"

    def _check_point(self, family: Laguerre, x: fmpq) -> None:
        turning = 4 * family.kappa
        self._require(x < turning, f"x below the turning point {nearest_double(turning)!r}", x=x)

    def _form(self, B: Backend, count: int, family: Laguerre, x: fmpq) -> TwoSums:
        E, alpha = B.extended, family.alpha
        matched, series = _at_end(E, count, family, x, Hankel((alpha + 1, alpha)), upper=False)
        bessel = partial(entire_bessel, x, B, alpha)
        return laguerre_bessel(B, family.lifted(E), E.number(x), matched, series, bessel)


class LaguerreLargeAlpha(LaguerreExpansion):
    """Section 2 (d): Bessel functions, for large n and α, and x below the second turning point, x ≤ 0 too.

    `terms=k` keeps A₀, …, A_(k−1) and B₀, …, B_(k−1), and leaves an error of the order κ^−k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.laguerre_large_alpha.terms_needed(340, "198.5", 400, tolerance=1e-10)
    4
    """

    name = "laguerre_large_alpha"

    def _check_point(self, family: Laguerre, x: fmpq) -> None:
        self._require(family.alpha > 0, "alpha > 0", alpha=family.alpha)
        centre = 2 * family.kappa
        square = centre * centre - family.alpha * family.alpha
        turning = nearest_double(centre) + nearest_double(square) ** 0.5
        self._require(x < centre or (x - centre) ** 2 < square, f"x below the turning point {turning!r}", x=x)

    def _form(self, B: Backend, count: int, family: Laguerre, x: fmpq) -> TwoSums:
        E = B.extended
        matched, log_slope = _at_edge(E, (count + 1) // 2, family, x)
        bessel = partial(entire_bessel, x, B, family.alpha)
        return large_alpha.laguerre_large_alpha(B, family.lifted(E), E.number(x), matched, log_slope, bessel)


def _at_end(
    E: Backend, count: int, family: Laguerre, x: fmpq, comparison: Comparison, upper: bool
) -> tuple[Matched, list[Number]]:
    """The terms for bounded α, and the series that gives them the paper's normalisation."""
    uniform = Uniform(
        comparison,
        lambda E: LaguerreEnd(E.number(family.kappa), E.number(family.alpha), upper),
        lambda E, orders: shared(E, _solved_at_end, orders, family.alpha, upper),
    )
    series = shifted_gammas(E, count, E.number(family.kappa), [(1 - family.alpha) / 2])
    return uniform.at(E, Position(E.number(x)), count), series


def _at_edge(E: Backend, pairs: int, family: Laguerre, x: fmpq) -> tuple[Matched, Number]:
    """The terms for large α, and the paper's log(b²/x)."""
    uniform = Uniform(
        Debye(family.alpha, x < 0),
        lambda E: family.lifted(E).edge(E, False),
        partial(edge_table, family),
    )
    lifted, edge, position = family.lifted(E), uniform.edge_on(E), Position(E.number(x))
    if x == 0:  # t = iω and y = i, and the phase is infinite
        w, stretch = -edge.turning / edge.opposite, E.sqrt(edge.opposite / edge.turning)
        matched = Matched(w, edge.opposite, stretch, uniform.closed(E, w, stretch, pairs))
        return matched, large_alpha.sigma(E, lifted)
    matched = uniform.at(E, position, pairs)
    if 2 * abs(position.y) < edge.turning:
        decay = edge.decay(E, E.sqrt(-matched.w), matched.far, position)
        return matched, large_alpha.log_slope_from_decay(E, lifted, position.y, matched, decay)
    return matched, large_alpha.log_slope_direct(E, lifted, position.y, matched)


def _solved_at_end(E: Backend, count: int, alpha: fmpq, upper: bool) -> LaurentTable:
    """One table serves every degree."""
    return LaurentTable.solving(E, LaguerreEnd(1, E.number(alpha), upper).equation(E), count)
