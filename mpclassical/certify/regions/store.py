"""The terms of one region on ranges of w and of the parameters, each worked out once, and their cost."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical.certify.regions.cells import Grid, Patch, patch
from mpclassical.certify.regions.forms import Form, Forms
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.shapes import Kind, Shape
from mpclassical.certify.regions.tensors import Extent, Window, window

_FARTHEST_CELL = 300  # where the distance from the singular point is 10^±33
_MOST_STEPS = 6000  # for one box: what is made by then is kept for its halves
# The measured costs, in steps of the budget.
_BIT_STEPS = 2.5e-5  # of each bit of an exact term
_PRODUCT_STEPS = 1.3e-7  # of a patch's `products`
_ROW_STEPS = 0.3  # of making the tensor of one row
_RANGE_STEPS, _COEFFICIENT_STEPS = 0.07, 2e-5  # of a tensor's range, and of each of its coefficients


class Obstacle(Exception):
    """Why a box has no finite bound. `final` if none of its parts has one either."""

    def __init__(self, reason: str, final: bool = False) -> None:
        super().__init__(reason)
        self.final = final


class Piece(NamedTuple):
    """A range of w inside one cell."""

    cell: int
    window: Window
    span: Span
    length: arb  # of the window in w, which may be a little wider than the span


class Store:
    """What the boxes of one region share, and the work that has gone into it."""

    def __init__(self, shape: Shape, parameters: Sequence[Span]) -> None:
        self.shape, self.forms = shape, Forms(shape, parameters)
        self.grid = Grid(0 if shape.kind is Kind.COSINE else -1)
        self.steps = self.charged = 0.0
        self._made: dict[Hashable, Any] = {}

    def made(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if (value := self._made.get(key)) is None:
            value = self._made[key] = make()
        return value

    def charge(self) -> int:
        """The whole steps since the last call."""
        cost = int(self.steps - self.charged)
        self.charged += cost
        return cost

    def pair(self, k: int) -> tuple[Form, Form]:
        """A_k and b_k."""

        def make() -> tuple[Form, Form]:
            if k:
                self.pair(k - 1)
            self._check_work()
            forms = self.forms.pair(k)
            self.steps += _BIT_STEPS * sum(c.height_bits() for f in forms for c in f.polynomial.coeffs())
            return forms

        return self.made(("pair", k), make)

    def ratio(self, w: fmpq) -> arb:
        return self.made(("ratio", w), lambda: self.shape.end.ratio(w))

    def pieces(self, span: Span) -> list[Piece]:
        """They cover the span, in ascending order."""
        return self.made(("pieces", span), lambda: self._pieces(span))

    def on(self, form: Form, piece: Piece, windows: tuple[Window, ...], slope: bool = False) -> Extent:
        """The form, or its derivative in w."""

        def make() -> Extent:
            made = self.made((form, piece.cell), lambda: self._patch(form, piece.cell))
            tensor = made.slopes if slope else made.values
            self.steps += _RANGE_STEPS + tensor.coefficients.size * _COEFFICIENT_STEPS
            return tensor.on((piece.window, *windows))

        return self.made((form, piece.cell, piece.window, windows, slope), make)

    def sizes(self, form: Form, windows: tuple[Window, ...]) -> list[tuple[int, int, arb]]:
        """(i, j, size) for each row w^i·r^j, with a bound on its coefficient."""

        def make_tensors() -> Any:
            self.steps += len(form.rows) * _ROW_STEPS
            return form.row_tensors()

        def make() -> list[tuple[int, int, arb]]:
            self.steps += len(form.rows) * _RANGE_STEPS
            tensors = self.made((form, "rows"), make_tensors)
            return [(*row, t.on(((0, 0), *windows)).values.abs_upper()) for row, t in zip(form.rows, tensors)]

        return self.made((form, "sizes", windows), make)

    def _check_work(self) -> None:
        if self.steps - self.charged > _MOST_STEPS:
            raise Obstacle("the terms take too long to work out")

    def _pieces(self, span: Span) -> list[Piece]:
        first, last = map(self.grid.holding, span)
        if max(-first, last) > _FARTHEST_CELL:
            raise Obstacle("x is too close to a point where the expansion is singular", first == last)
        pieces = []
        for cell in range(min(first, last), max(first, last) + 1):
            low, high = self.grid.ends(cell)
            part = Span(max(low, span.low), min(high, span.high))
            radius = self.grid.radius(cell)
            ends = window(*part, self.grid.centre(cell), radius)
            pieces.append(Piece(cell, ends, part, (arb(ends[1]) - ends[0]) * radius))
        return pieces

    def _patch(self, form: Form, cell: int) -> Patch:
        self._check_work()
        made = patch(form, self.shape.end, self.grid.centre(cell), self.grid.radius(cell))
        self.steps += made.products * _PRODUCT_STEPS
        return made
