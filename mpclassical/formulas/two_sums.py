"""The shape that all of the paper's polynomial expansions have: two functions, each times a series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from mpclassical.backends.protocol import Number, Scaled
from mpclassical.series.convolution import convolution
from mpclassical.series.power import Series

# η² ↦ (a, b, log), where J_μ(η)/(η/2)^μ is a·exp(log) at μ = α and b·exp(log) at μ = α + 1. In that form
# one formula serves η = 0, and the imaginary η at which J becomes I.
EntireBessel = Callable[[Number], tuple[Number, Number, Number]]


class Terms(NamedTuple):
    """The terms of the two series, each with its power of the large parameter. They are extended."""

    first: Series
    second: Series

    def times(self, series: Series) -> Terms:
        """Both multiplied by a series in the same powers: that changes their normalisation."""
        return Terms(*(convolution(terms, series, range(len(series))) for terms in self))

    def interleaved(self) -> Terms:
        """Series in the even and in the odd powers, written out in all powers."""
        zero = 0 * self.first[0]
        first = [term for even in self.first for term in (even, zero)]
        return Terms(first, [term for odd in self.second for term in (zero, odd)])


class TwoSums(NamedTuple):
    """exp(log)·(f·Σ first + g·Σ second)."""

    log: Number
    f: Number
    g: Number
    terms: Terms

    def signed(self, power: int) -> TwoSums:
        """Times (−1)^power."""
        return self._replace(f=-self.f, g=-self.g) if power % 2 else self

    def truncated(self, counts: Sequence[int]) -> list[Scaled]:
        first, second = (list(accumulate(series)) for series in self.terms)
        return [Scaled(first[k - 1] * self.f + second[k - 1] * self.g, self.log) for k in counts]
