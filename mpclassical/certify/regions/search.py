"""Branch and bound: the largest bound over a partition of the region, and the largest error at its points.

Only `Method.bound` and the errors at points enter the result. All else here chooses where to look.
"""

from __future__ import annotations

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import precision

BUDGET = 40_000  # steps of work, each about a millisecond: a count, so that every machine gives one result

_FIRST_GOAL, _LAST_GOAL = 1.1, 4.0  # the upper/lower that ends a search, at its start and at its budget
_POINT_COST = 4
_MANY_POINTS = 100  # after so many, one box in eight is tried; if all have no error, the search ends
_MARGIN = 2.0**-26  # so that a point's error, computed again to nine digits, is within the bounds for certain
_STRIDES = (633, 773, 583, 839)  # over 1024, near irrational numbers: trial points then meet every phase


class Span(NamedTuple):
    """A closed range of fmpq; for a degree, of ints, and then `high` may be `math.inf`."""

    low: Any
    high: Any

    def halves(self) -> tuple[Span, Span]:
        if not isinstance(self.low, int):
            middle = (self.low + self.high) / 2
            return Span(self.low, middle), Span(middle, self.high)
        middle = 2 * self.low + 1 if self.high > 3 * self.low + 1 else (self.low + self.high) // 2
        return Span(self.low, middle), Span(middle + 1, self.high)


Box = tuple[Span, ...]  # a span for each argument
Point = tuple[Any, ...]


class Estimate(NamedTuple):
    """|true value − sum| ≤ upper·E on a box."""

    upper: float
    cost: int = 1  # in steps of the budget
    obstacle: str = ""  # why `upper` is inf, or loose
    final: bool = False  # whether it is useless to split the box


class Method(ABC):
    """A way to bound the error of one sum on the boxes of one region."""

    @abstractmethod
    def bound(self, box: Box, lower: float) -> Estimate:
        """`lower` is the largest error found so far: no effort need be spent far below it."""

    def widths(self, box: Box) -> Sequence[float]:
        """How much each span spoils the bound. The widest that is not a point is halved."""
        return [1.0] * len(box)

    def arguments(self, point: Point) -> Point:
        """The function's arguments at a point of a box."""
        return point


class Stuck(NamedTuple):
    """The box that holds the largest bound, and why the search ended there."""

    box: Box
    reason: str


class Bound(NamedTuple):
    """|true value − sum| ≤ upper·E on the whole region, and ≥ lower·E at the arguments `worst`."""

    upper: float
    lower: float
    worst: Point
    stuck: Stuck | None = None  # None if `upper` is within 4 times `lower`, or a tolerance is decided
    steps: int = 0


def prove(
    method: Method,
    region: Box,
    error_at: Callable[[Point], arb],
    *,
    tolerance: Any = None,
    budget: int = BUDGET,
    progress: Callable[[Bound], None] | None = None,
) -> Bound:
    """Refine until the bounds are close, or the budget is spent. The region lies in the sum's domain.

    `error_at(arguments)` is a proven ball for the error over E. An exact `tolerance` only ends the same
    search early, once it is known on which side of it the final `upper` would lie.
    """
    search = _Search(method, error_at)
    for corner in itertools.product(*map(_ends, region)):
        search.try_point(corner)
        if exceeds(search.lower, tolerance):
            return search.result()
    search.add(region, math.inf)
    while True:
        bound, spent = search.result(), min(search.steps / budget, 1)
        if progress:
            progress(bound)
        if _is_within(bound, _FIRST_GOAL + (_LAST_GOAL - _FIRST_GOAL) * spent) or _decides(bound, tolerance):
            return bound
        *_, box, estimate = search.boxes[0]
        if (
            not bound.lower
            and bound.upper < math.inf
            and (estimate.final or len(search.errors) >= _MANY_POINTS)
        ):
            reason = "no point shows an error that a double can hold"
        elif estimate.final:
            reason = estimate.obstacle
        elif spent == 1:
            reason = "; ".join(filter(None, [f"the budget of {budget} steps is spent", estimate.obstacle]))
        else:
            search.refine()
            continue
        return bound if _is_within(bound, _LAST_GOAL) else bound._replace(stuck=Stuck(box, reason))


def float_above(value: arb) -> float:
    """A double that is at least the size of every number in the ball."""
    if not value.is_finite():
        return math.inf
    with precision(64):
        return 0.0 if value.is_zero() else math.nextafter(float(value.abs_upper()), math.inf)


def _float_below(value: arb) -> float:
    with precision(64):
        return math.nextafter(float(value.abs_lower() * (1 - _MARGIN)), 0.0) if value.is_finite() else 0.0


class _Search:
    def __init__(self, method: Method, error_at: Callable[[Point], arb]) -> None:
        self.method, self.error_at = method, error_at
        self.boxes: list[tuple[float, int, Box, Estimate]] = []  # a partition, as a heap by −upper
        self.lower, self.steps, self.count = 0.0, 0, 0
        self.worst: Point = ()
        self.errors: dict[Point, arb] = {}

    def result(self) -> Bound:
        upper = -self.boxes[0][0] if self.boxes else math.inf
        return Bound(upper, self.lower, self.worst, None, self.steps)

    def try_point(self, point: Point) -> arb:
        if point not in self.errors:
            arguments = self.method.arguments(point)
            self.errors[point] = self.error_at(arguments)
            size = _float_below(self.errors[point])
            self.steps += _POINT_COST
            if size > self.lower or not self.worst:
                self.lower, self.worst = size, arguments
        return self.errors[point]

    def add(self, box: Box, inherited: float) -> None:
        if all(low == high for low, high in box):
            error = self.try_point(tuple(low for low, _ in box))
            estimate = Estimate(
                float_above(error) * (1 + _MARGIN), 1, "the error is beyond the range of a double", True
            )
        else:
            estimate = self.method.bound(box, self.lower)
        self.steps, self.count = self.steps + max(estimate.cost, 1), self.count + 1
        upper = estimate.upper if estimate.upper < inherited else inherited
        # Among equal bounds the newest comes first, so that a search that is stuck shows a small box.
        heapq.heappush(self.boxes, (-upper, -self.count, box, estimate))

    def refine(self) -> None:
        negated, _, box, _ = heapq.heappop(self.boxes)
        widths = self.method.widths(box)
        axis = max((k for k, (low, high) in enumerate(box) if low != high), key=widths.__getitem__)
        if box[0].low <= limits.DEGREE and (len(self.errors) < _MANY_POINTS or self.count % 16 == 1):
            self.try_point(tuple(_inside(span, len(self.errors) * k) for span, k in zip(box, _STRIDES)))
        for half in reversed(box[axis].halves()):
            self.add((*box[:axis], half, *box[axis + 1 :]), -negated)


def _ends(span: Span) -> list[Any]:
    return [span.low] if isinstance(span.low, int) or span.low == span.high else list(span)


def _inside(span: Span, turn: int) -> Any:
    """A short decimal in the span. Errors fall with the degree, so only its first few per cent are tried."""
    low, high = span
    if isinstance(low, int):
        return low + (min(high, low + low // 32, limits.DEGREE) - low) * (turn % 1024) // 1023
    width = high - low
    step = fmpq(10) ** math.floor((width.p.bit_length() - width.q.bit_length()) * math.log10(2) - 2)
    return max(low, ((low + width * fmpq(turn % 1024, 1023)) / step).floor() * step) if width else low


def exceeds(value: float, tolerance: Any) -> bool:
    return tolerance is not None and (value == math.inf or fmpq(*value.as_integer_ratio()) > tolerance)


def _is_within(bound: Bound, factor: float) -> bool:
    return bound.upper <= factor * bound.lower < math.inf


def _decides(bound: Bound, tolerance: Any) -> bool:
    return tolerance is not None and (exceeds(bound.lower, tolerance) or not exceeds(bound.upper, tolerance))
