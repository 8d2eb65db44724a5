"""The finite hypergeometric series about the end point y = 0 (DLMF 18.5.7, 18.5.12).

Its length depends on Y = 2√(λ|y|) and not on the degree. It cancels by about e^Y where the
polynomial oscillates, so it is summed in extended precision.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families import Family
from mpclassical.families.edge import Position


class EndSeries(NamedTuple):
    polynomial: Any  # in unit·y, which keeps the coefficients within the range of a double
    unit: Number
    upper: bool

    @classmethod
    def of(cls, E: Backend, family: Family, terms: int, unit: Number, upper: bool = False) -> EndSeries:
        """The first terms of p/p(y = 0), for a lifted family, which the caller has mirrored if `upper`."""
        coefficients = [E.number(1)]
        for j in range(terms - 1):
            above, below = family.series_ratio(j)
            coefficients.append(coefficients[-1] * above / (below * unit))
        return cls(E.polynomial(coefficients), unit, upper)


def end_series(B: Backend, series: EndSeries, position: Position) -> Scaled:
    return Scaled(B.extended.polyval(series.polynomial, series.unit * position.seen_from(series.upper).y), 0)
