"""The two series of an expansion, in the paper's normalisation and cut off as the paper indexes them."""

from __future__ import annotations

from typing import Any, NamedTuple

from mpclassical.backends.protocol import Number
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.power import Series, convolution


class Cut(NamedTuple):
    """So many terms of each series. They step by κ^−2, or with `every_power` by κ^−1."""

    terms: int
    normalisation: Series = ()  # a series in the same powers, if any, that multiplies the recursion's
    every_power: bool = False

    @property
    def pairs(self) -> int:
        """How many pairs of the recursion's orders that takes."""
        return (self.terms + 1) // 2 if self.every_power else self.terms

    def sums(self, B: Any, even: Series, odd: Series) -> tuple[Number, Number]:
        """From the recursion's terms of even and of odd order."""
        if self.every_power:
            even, odd = [c for term in even for c in (term, 0)], [c for term in odd for c in (0, term)] + [0]
        if not self.normalisation:
            return B.series(even[: self.terms]), B.series(odd[: self.terms])
        normalisation = [B.number(c) for c in self.normalisation]
        first, second = (
            B.series(convolution(terms, normalisation, range(self.terms))) for terms in (even, odd)
        )
        return B.checked(first, lambda M: sum(abs(M.number(c)) for c in normalisation)), second


class TwoSums(NamedTuple):
    """What `elementary` takes for its sums. The selector's `Sums` has the same terms, added up beforehand."""

    table: LaurentTable
    kappa: Number  # 1 if the equation holds the large parameter
    cut: Cut

    def at(self, B: Any, t: Number, sign: int = 1) -> tuple[Number, Number]:
        """As `Sums.at`."""
        w = B.checked(sign * t * t, lambda M: self.table.size(M, t, self.kappa))
        terms = self.table.at(B, w, sign * self.table.unit(t, B.number(self.kappa)))
        if sign > 0:
            terms = [-term if (k + 1) // 2 % 2 else term for k, term in enumerate(terms)]
        return self.cut.sums(B, terms[::2], terms[1::2])
