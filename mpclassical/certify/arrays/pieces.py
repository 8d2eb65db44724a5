"""A long polynomial, cut into short ones that double-doubles can sum (docs/proofs/double-doubles.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, Polynomial, ball_arrays, binary_size
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.certify.point import costs

LOSS = 30  # bits that a piece is made to afford, by cancellation
OVERLAP = 1 + 2.0**-10  # a piece reaches this far beyond its cell, whose ends are then certainly in it
POINT_COST = 200  # microseconds, for one point in arb
_LOST = 2.0**-LOSS  # a sum this much smaller than its terms calls for a narrower piece
_LEAST_TO_SPLIT = 3
_MOST_SPLITS = 24

Shares = Sequence[tuple[arb, arb_poly]]  # the function is the sum of these products


class Cell(NamedTuple):
    centre: float
    half_width: float


class Piece(NamedTuple):
    """Σ weight·polynomial(s)·2^exponent, for |s| ≤ 1. The coefficients add up to about 1 in size."""

    shares: Sequence[tuple[Ball, Polynomial]]
    exponent: int


class _Cache(costs.Recent):
    SIZE = 128


class Pieces:
    """A function of v, of which `expand(centre, step)` gives the `Shares` at v = centre + s·step."""

    def __init__(self, expand: Callable[[fmpq, fmpq], Shares], bits: int) -> None:
        self._expand, self._bits, self._pieces = expand, bits, _Cache()

    def enclose(
        self, v: Ball, chosen: np.ndarray, cell: Cell, cost: float, splits: int = 0
    ) -> Iterator[tuple[np.ndarray, Floating]]:
        """Indices with their balls. Where the sum cancels, narrower balls follow if that repays `cost`."""
        B, step = ball_arrays(), cell.half_width * OVERLAP
        with precision(BITS):
            piece = self._pieces.made(cell, lambda: self._piece(cell.centre, step))
        if piece is None:
            return
        here = v[chosen]
        s = (here - Ball(cell.centre)) / Ball(step)
        first, *others = (weight * B.polyval(polynomial, s) for weight, polynomial in piece.shares)
        total = B.provided(1 - abs(s), sum(others, first))
        yield chosen, Floating(total, piece.exponent)
        lost, quarter = abs(total.hi) < _LOST, cell.half_width / 2
        if splits < _MOST_SPLITS and lost.any():
            for side, half in ((-quarter, here.hi < cell.centre), (quarter, here.hi >= cell.centre)):
                again = chosen[lost & half]
                if len(again) >= max(_LEAST_TO_SPLIT, cost / POINT_COST):
                    yield from self.enclose(v, again, Cell(cell.centre + side, quarter), cost, splits + 1)

    def _piece(self, centre: float, step: float) -> Piece | None:
        shares = self._expand(fmpq(*centre.as_integer_ratio()), fmpq(*step.as_integer_ratio()))
        if not shares:
            return None
        B, short = ball_arrays(), [shortened(polynomial, self._bits + LOSS) for _, polynomial in shares]
        weights = [weight * arb((1, twos)) for (weight, _), (_, twos) in zip(shares, short)]
        exponent = max(map(binary_size, weights))
        scaled = (B.number(weight * arb((1, -exponent))) for weight in weights)
        return Piece([(weight, B.polynomial(kept)) for weight, (kept, _) in zip(scaled, short)], exponent)


def shortened(polynomial: arb_poly, bits: int) -> tuple[list[arb], int]:
    """(coefficients, e): few enough for these bits, whose balls hold the polynomial over 2^e on |s| ≤ 1."""
    coefficients = polynomial.coeffs() or [arb(0)]
    total = sum(map(abs, coefficients))
    exponent = binary_size(total)
    rest, allowed = arb(0), arb((1, exponent - bits))
    while len(coefficients) > 1 and (more := rest + abs(coefficients[-1])) < allowed:
        rest = more
        coefficients.pop()
    with precision(2 * BITS):
        coefficients[0] += plus_minus(rest)
        scale = arb((1, -exponent))
        return [c * scale for c in coefficients], exponent
