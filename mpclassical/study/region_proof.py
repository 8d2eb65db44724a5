"""The sentence that a proof over a region gives: so many terms are enough, or else how far it got."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from flint import fmpq

from mpclassical.expansions.regions import ErrorBound, Region
from mpclassical.output.digits import exact_text
from mpclassical.study.terms import TermTable, best_count, count_text, point_text, tolerance_text


@dataclass(frozen=True)
class RegionProof:
    region: Region
    tolerance: fmpq
    bound: ErrorBound

    @classmethod
    def of(cls, region: Region, tolerance: fmpq, terms: int | None) -> RegionProof:
        """For this count; or for the least that is enough; or, if there is none, for the best one found."""
        if terms is None:
            terms, bound = region.least_count(tolerance)
            if bound.stuck if terms is None else bound.lower == 0:  # no search would add anything
                return cls(region, tolerance, bound)
            terms = terms or best_count(TermTable.of(region.expansion, bound.worst, tolerance, None).errors)
        return cls(region, tolerance, region.bound(terms))

    @property
    def proven(self) -> bool:
        return self.bound.within(self.tolerance)

    def __str__(self) -> str:
        bound, name = self.bound, self.region.expansion.name
        verdict = ("is" if bound.terms == 1 else "are") + (" enough" if self.proven else " not proven enough")
        lines = [
            f"{count_text(bound.terms)} of {name} {verdict} for an error of at most "
            f"{tolerance_text(self.tolerance)}*E, for all {self.region.text()}.",
            f"Proven bound: |true value - sum| <= {_three_digits(bound.upper, ROUND_CEILING)}*E.",
            f"Worst point found: {_three_digits(bound.lower, ROUND_FLOOR)}*E, at "
            f"{point_text(self.region.expansion.arguments, self._worst)}.",
        ]
        return "\n".join(lines + [f"The proof is stuck {bound.stuck}."] * bool(bound.stuck))

    def to_dict(self) -> dict[str, Any]:
        names, bound = self.region.expansion.arguments, self.bound
        spans = (
            ["inf" if end is math.inf else exact_text(fmpq(end)) for end in span] for span in self.region.box
        )
        return {
            "expansion": self.region.expansion.name,
            "region": dict(zip(names, spans)),
            "scaled": self.region.scaled,
            "tolerance": exact_text(self.tolerance),
            "proven": self.proven,
            "terms": bound.terms,
            "upper": bound.upper if bound.upper < math.inf else "inf",
            "lower": bound.lower,
            "worst": dict(zip(names, map(exact_text, self._worst))),
            "stuck": bound.stuck,
        }

    @property
    def _worst(self) -> list[fmpq]:
        return [fmpq(value.numerator, value.denominator) for value in self.bound.worst]


def _three_digits(value: float, rounding: str) -> str:
    if value in (0, math.inf):
        return f"{value:g}"
    return f"{Context(3, rounding).create_decimal_from_float(value):.2e}"
