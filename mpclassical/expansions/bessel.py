"""The five methods for J_ν of the paper's appendix."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any

from mpclassical import limits
from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.expansions.base import Expansion
from mpclassical.expansions.comparisons import AIRY
from mpclassical.expansions.matching import Uniform
from mpclassical.families.bessel import BesselEdge
from mpclassical.families.edge import Position
from mpclassical.formulas.bessel_airy import bessel_airy
from mpclassical.formulas.bessel_hankel import hankel_wave
from mpclassical.formulas.bessel_miller import miller, miller_from_each_start
from mpclassical.formulas.bessel_series import PowerSeries
from mpclassical.formulas.elementary import Elementary, tail
from mpclassical.formulas.elementary_terms import elementary_terms
from mpclassical.formulas.matching import debye_table
from mpclassical.formulas.two_sums import Terms, TwoSums
from mpclassical.series.bessel import hankel_coefficients
from mpclassical.series.laurent_table import shared
from mpclassical.series.liouville_green import Sums


class BesselSeries(Expansion):
    """The power series of J_ν(x), for any real order and x ≥ 0; for a whole order, any x.

    `terms=k` keeps the powers ν, ν + 2, …, ν + 2k − 2 of x.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.bessel_series(0, 1, terms=3)
    0.765625
    """

    name = "bessel_series"
    function = "besselj"

    def _check(self, *point: Any) -> None:
        nu, x = point
        self._require(nu.q == 1 or x > 0 or (x == 0 and nu > 0), "x > 0, or a whole nu", nu=nu, x=x)

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        nu, x = point
        E, reflected = B.extended, nu + counts[-1] <= 0
        if x == 0 or (reflected and nu.q == 1):  # in the second case every term is at a pole of Γ
            return [Scaled(E.number(int(nu == 0)), 0)] * len(counts)
        series = PowerSeries.of(E, E.number(nu), counts[-1], reflected=reflected)
        variable, log = series.at(E, E.number(abs(x)))
        powers = accumulate([variable] * counts[-1], mul, initial=-1 if x < 0 and nu.p % 2 else 1)
        sums = list(accumulate(map(mul, series.coefficients, powers)))
        return [Scaled(sums[k - 1], log) for k in counts]


class BesselDebye(Expansion):
    """Debye's expansions of J_ν(x) for large ν > 0: the sech form for 0 < x < ν, the sec form for x > ν.

    `terms=k` keeps U_0, …, U_(k−1) in the first, which has one sum, and U_0, …, U_(2k−1) in the second,
    which has two.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.bessel_debye.terms_needed(1000, [500, 990, 2000]).tolist()
    [6, None, 3]
    """

    name = "bessel_debye"
    function = "besselj"

    def _check(self, *point: Any) -> None:
        nu, x = point
        self._require(nu > 0 and x > 0, "nu > 0 and x > 0", nu=nu, x=x)
        self._require(x != nu, "x other than the turning point nu", nu=nu, x=x)

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        nu, x = point
        E = B.extended
        edge, position = BesselEdge(E.number(nu)), Position(E.number(x))
        if x > nu:
            table = shared(E, debye_table, 2 * counts[-1])
            return TwoSums(0, *elementary_terms(B, edge, position, table)).truncated(counts)
        amplitude, decay, _, _, r = tail(E, Elementary(edge, Sums.of(E, ())), position)
        sums = list(accumulate(shared(E, debye_table, counts[-1]).at(E, -r * r, -edge.nu * r * r * r)))
        log = -decay
        return [Scaled(amplitude * sums[k - 1], log) for k in counts]


class BesselHankel(Expansion):
    """Hankel's expansion of J_ν(x) for large x > 0, and any real order.

    `terms=k` keeps a_0, …, a_(2k−1).

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.bessel_hankel.terms_needed(0, [10, 100]).tolist()
    [None, 5]
    """

    name = "bessel_hankel"
    function = "besselj"

    def _check(self, *point: Any) -> None:
        self._require(point[1] > 0, "x > 0", x=point[1])

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        E = B.extended
        nu, x = map(E.number, point)
        terms = [-a if k % 4 > 1 else a for k, a in enumerate(hankel_coefficients(E, nu, 2 * counts[-1], x))]
        return TwoSums(0, *hankel_wave(B, nu, x), Terms(terms[::2], terms[1::2])).truncated(counts)


class BesselAiry(Expansion):
    """The Airy-type expansion of J_ν(x) for large ν > 0, uniform for x > 0 through the turning point ν.

    `terms=k` keeps A₀, …, A_(k−1) and B₀, …, B_(k−1), and leaves an error of the order ν^−2k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.bessel_airy.terms_needed(1000, [500, 1000, 2000]).tolist()
    [3, 3, 3]
    """

    name = "bessel_airy"
    function = "besselj"

    def _check(self, *point: Any) -> None:
        nu, x = point
        self._require(nu > 0 and x > 0, "nu > 0 and x > 0", nu=nu, x=x)

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        nu, x = point
        uniform = Uniform(
            AIRY, lambda E: BesselEdge(E.number(nu)), lambda E, count: shared(E, debye_table, count)
        )
        matched = uniform.at(B.extended, Position(B.extended.number(x)), counts[-1])
        return bessel_airy(B, matched).truncated(counts)


class BesselMiller(Expansion):
    """Miller's algorithm for J_ν(x), for x > 0 and any real order within ±10^4.

    `terms=k` starts the backward recurrence with 1 at the order ν + k, and 0 above it. The values are
    normalised at the fractional part μ of ν; for ν < 0 the start is at μ + k.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.expansions.bessel_miller.terms_needed("21/2", 5)
    14
    """

    name = "bessel_miller"
    function = "besselj"

    def _check(self, *point: Any) -> None:
        nu, x = point
        self._require(x > 0, "x > 0", x=x)
        self._require(abs(nu) <= limits.BESSEL_ORDER, f"|nu| <= {limits.BESSEL_ORDER}", nu=nu)

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        nu, x = point
        E = B.extended
        # Below the order 0 the recurrence of a whole order repeats its values, unstably.
        order, sign = (-nu, (-1) ** int(-nu.p)) if nu.q == 1 and nu < 0 else (nu, 1)
        arguments = (B, E.number(order), E.number(x), counts[-1], int(order.floor()))
        if len(counts) == 1:
            values = [miller(*arguments)]
        else:
            each = miller_from_each_start(*arguments)
            values = [each[k - 1] for k in counts]
        return [Scaled(sign * mantissa, log) for mantissa, log in values]
