"""A region of an expansion's arguments, and what is proven on it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from mpclassical.arguments.exact import is_lone, shown
from mpclassical.certify.regions.along_x import AlongX
from mpclassical.certify.regions.asymptotic import Asymptotic
from mpclassical.certify.regions.search import BUDGET, Bound, Box, Method, Span, exceeds, prove
from mpclassical.certify.regions.shapes import SHAPES
from mpclassical.expansions.reading import read_exact
from mpclassical.families import Laguerre
from mpclassical.families.table import FUNCTIONS, Polynomial
from mpclassical.output.digits import exact_text
from mpclassical.output.progress import progress

_MARGIN = 2.0**-44  # so that a bound compares with a ball of 53 bits for certain
_BUDGETS = 3  # that a search for a count may spend on all the counts together


@dataclass(frozen=True)
class ErrorBound:
    """|true value − sum| ≤ upper·E on the whole region, and ≥ lower·E at the arguments `worst`."""

    upper: float
    lower: float
    worst: tuple[Any, ...]
    terms: int
    stuck: str | None  # where and why the search ended, if `upper` is not within 4 times `lower`

    def within(self, tolerance: fmpq) -> bool:
        return not exceeds(self.upper, tolerance)


class Region:
    def __init__(self, expansion: Any, values: Sequence[Any], scaled: bool, budget: int = BUDGET) -> None:
        if scaled and expansion.function != "laguerre":
            raise ValueError(
                f"scaled=True is for the expansions of Laguerre polynomials, not for {expansion.name}"
            )
        self.expansion, self.scaled, self.budget = expansion, scaled, budget
        self.box = tuple(map(_read_span, values, expansion.arguments))
        served = expansion.arguments[-1:] if isinstance(FUNCTIONS[expansion.function], Polynomial) else ()
        for name, (low, high) in zip(expansion.arguments, self.box):
            if low != high and name not in served and expansion.name not in SHAPES:
                raise ValueError(
                    f"{expansion.name} does not serve a range of {name}, got {_span_text(name, low, high)}; "
                    + ("only x may be a range" if served else "no argument may be a range")
                )
        # A domain is convex, and grows with the degree.
        for corner in itertools.product(self.box[0][:1], *self.box[1:]):
            expansion._at(*self._unscaled(corner))

    def text(self, box: Box | None = None) -> str:
        names = [*self.expansion.arguments[:-1], "x/(4 kappa)" if self.scaled else "x"]
        return ", ".join(_span_text(name, *span) for name, span in zip(names, box or self.box))

    def bound(self, terms: int) -> ErrorBound:
        return self._result(self._search(terms, None, self.budget), terms)

    def least_count(self, tolerance: fmpq) -> tuple[int | None, ErrorBound]:
        """The count and its bound. Failing that, the best bound that no point rules out, or the last."""
        terms: int | None = 1
        left, open_counts = _BUDGETS * self.budget, []
        while terms and left > 0:
            search = self._search(terms, tolerance, min(self.budget, left))
            bound, left = self._result(search, terms), left - search.steps
            if bound.within(tolerance):
                return terms, bound
            if not exceeds(bound.lower, tolerance):
                open_counts.append(bound)
            terms = self.expansion._at(*bound.worst).least_count(tolerance, first=terms + 1)
        return None, min(open_counts, key=lambda bound: bound.upper, default=bound)

    def _search(self, terms: int, tolerance: fmpq | None, budget: int) -> Bound:
        def error_at(point: Sequence[Any]) -> Any:
            return self.expansion._at(*point).errors([terms])[0]

        def show(bound: Bound) -> None:
            bar.set_postfix_str(f"{terms} terms: {bound.lower:.2e} to {bound.upper:.2e}", refresh=False)
            bar.update(min(bound.steps, budget) - bar.n)

        method: Method = AlongX(self.expansion.formula, terms)
        box = self.box
        if self.expansion.name in SHAPES:
            method = Asymptotic(SHAPES[self.expansion.name], box, terms, self.scaled, fixed=method)
        elif self.scaled:
            box = tuple(map(Span, *map(self._unscaled, zip(*box))))
        with progress(total=budget, unit="steps") as bar:
            return prove(method, box, error_at, tolerance=tolerance, budget=budget, progress=show)

    def _unscaled(self, point: Sequence[Any]) -> Sequence[Any]:
        return (*point[:-1], 4 * Laguerre(*point[:-1]).kappa * point[-1]) if self.scaled else point

    def _result(self, bound: Bound, terms: int) -> ErrorBound:
        worst = tuple(v if isinstance(v, int) else Fraction(int(v.p), int(v.q)) for v in bound.worst)
        stuck = bound.stuck and f"at {self.text(bound.stuck.box)}: {bound.stuck.reason}"
        return ErrorBound(
            bound.upper * (1 + _MARGIN), bound.lower * (1 - _MARGIN), worst, terms, stuck or None
        )


def _read_span(value: Any, name: str) -> Span:
    if is_lone(value):
        return Span(*[read_exact(value, name)] * 2)
    if len(value) != 2:
        raise ValueError(f"{name} must be a number or a range (low, high), got {len(value)} entries")
    low, high = value
    endless = is_lone(high) and (
        high.strip().lower() in ("inf", "infinity") if isinstance(high, str) else high == math.inf
    )
    if endless and name != "n":
        raise ValueError(f"a range of {name} must be finite: only the degree's may end at infinity")
    span = Span(read_exact(low, name), math.inf if endless else read_exact(high, name))
    if span.low > span.high:
        raise ValueError(f"a range of {name} must rise from low to high, got ({shown(low)}, {shown(high)})")
    return span


def _span_text(name: str, low: Any, high: Any) -> str:
    if high is math.inf:
        return f"{name} >= {low}"
    low, high = (exact_text(fmpq(end)) for end in (low, high))
    return f"{name} = {low}" if low == high else f"{low} <= {name} <= {high}"
