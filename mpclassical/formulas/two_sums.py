"""The shape that all of the paper's polynomial expansions have: two functions, each times a series."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from mpclassical.backends.protocol import Number, Scaled
from mpclassical.series.power import Series, product


class Terms(NamedTuple):
    """The terms of the two series, each with its power of the large parameter. They are extended."""

    first: Series
    second: Series

    def times(self, series: Series) -> Terms:
        """Both multiplied by a series in the same powers: that changes their normalisation."""
        return Terms(*(product(terms, series, len(series)) for terms in self))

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

    def truncated(self, counts: Sequence[int]) -> list[Scaled]:
        first, second = (list(accumulate(series)) for series in self.terms)
        return [Scaled(first[k - 1] * self.f + second[k - 1] * self.g, self.log) for k in counts]
