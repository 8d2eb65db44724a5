"""A long polynomial, cut into short ones that double-doubles can sum (docs/proofs/double-doubles.md)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, ball_arrays, binary_size
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.certify.arrays.batches import Found, repays
from mpclassical.certify.point import costs

LOSS = 30  # bits that may cancel in a piece: a smaller sum calls for a narrower one
OVERLAP = 1 + 2.0**-10  # a piece reaches this far beyond its cell, whose ends are then certainly in it
_SPARE_BITS = 32
_EXACT_BITS = 512  # the precision for a polynomial that has no radius
_LEAST_TO_SPLIT = 3
_MOST_SPLITS = 24

Shares = Sequence[tuple[arb, arb_poly]]  # the function is the sum of these products


class Cell(NamedTuple):
    centre: float
    half_width: float

    @property
    def step(self) -> float:
        return self.half_width * OVERLAP

    def line(self) -> tuple[fmpq, fmpq]:
        """The centre and the step, exactly."""
        return fmpq(*self.centre.as_integer_ratio()), fmpq(*self.step.as_integer_ratio())


class Piece:
    """A function on |s| ≤ 1: as `shares` in arb, and as Σ weight·polynomial(s)·2^exponent in double-doubles.

    There the coefficients of the largest share add up to about 1 in size.
    """

    def __init__(self, shares: Shares, bits: int) -> None:
        B, self.bits = ball_arrays(), min(accuracy(polynomial) for _, polynomial in shares)
        with precision(self.bits + _SPARE_BITS):
            self.shares = [(weight, shortened(polynomial, self.bits)) for weight, polynomial in shares]
            short = [(weight, shortened(polynomial, bits)) for weight, polynomial in self.shares]
            sizes = [arb((1, binary_size(_size(polynomial)))) for _, polynomial in short]
            self.exponent = max(binary_size(weight * size) for (weight, _), size in zip(short, sizes))
            self.terms = [
                (B.number(weight * size / arb((1, self.exponent))), B.adopted(polynomial * (1 / size)))
                for (weight, polynomial), size in zip(short, sizes)
            ]
        self.split_cost = sum(shift_cost(len(polynomial), self.bits) for _, polynomial in self.shares)

    def shifted(self, centre: fmpq, step: fmpq) -> Shares:
        """The shares at centre + s·step, which must stay within ±1."""
        assert abs(centre) + step <= 1
        with precision(self.bits + _SPARE_BITS):
            return [(weight, polynomial(arb_poly([centre, step]))) for weight, polynomial in self.shares]


class _Cache(costs.Recent):
    SIZE = 64


class Pieces:
    """A function of v, of which `expand(centre, step)` gives the `Shares` at v = centre + s·step, or none."""

    def __init__(self, expand: Callable[[fmpq, fmpq], Shares], bits: int) -> None:
        self._expand, self._bits, self._pieces = expand, min(bits + LOSS, BITS), _Cache()

    def enclose(
        self, v: Ball, chosen: np.ndarray, cell: Cell, wider: Sequence[tuple[Cell, Piece]] = ()
    ) -> Found:
        """Indices with their balls. Where the sum cancels, narrower balls follow if they repay their cost."""
        with precision(BITS):
            piece = self._pieces.made(cell, lambda: self._piece(cell, wider))
        if piece is None:
            return
        B, here = ball_arrays(), v[chosen]
        s = (here - Ball(cell.centre)) / Ball(cell.step)
        first, *others = (weight * B.polyval(polynomial, s) for weight, polynomial in piece.terms)
        total = B.provided(1 - abs(s), sum(others, first))
        yield chosen, Floating(total, piece.exponent)
        lost, quarter = abs(total.hi) < 2.0**-LOSS, cell.half_width / 2
        if len(wider) < _MOST_SPLITS and lost.any():
            for side, half in ((-quarter, here.hi < cell.centre), (quarter, here.hi >= cell.centre)):
                again, narrower = chosen[lost & half], Cell(cell.centre + side, quarter)
                if len(again) >= _LEAST_TO_SPLIT and repays(piece.split_cost, len(again), 0):
                    yield from self.enclose(v, again, narrower, [*wider, (cell, piece)])

    def _piece(self, cell: Cell, wider: Sequence[tuple[Cell, Piece]]) -> Piece | None:
        """From the next wider piece, which is shorter than the source, if that has the bits."""
        centre, step = cell.line()
        if wider:
            (origin, unit), parent = wider[-1][0].line(), wider[-1][1]
            shares = parent.shifted((centre - origin) / unit, step / unit)
            if all(accuracy(polynomial) >= self._bits for _, polynomial in shares):
                return Piece(shares, self._bits)
        shares = self._expand(centre, step)
        return Piece(shares, self._bits) if shares else None


def shift_cost(terms: int, bits: float) -> float:
    """Microseconds for making a piece from a polynomial of this length and precision."""
    return 100 + terms * (4 + terms * costs.multiplication(bits) / 8)


def accuracy(polynomial: arb_poly) -> int:
    """The bits that its values on |s| ≤ 1 have, relative to the size of its coefficients."""
    radius = sum(map(arb.rad, polynomial.coeffs()), arb(0))
    if not radius.is_finite():
        return 0
    return _EXACT_BITS if radius.is_zero() else max(0, binary_size(_size(polynomial)) - binary_size(radius))


def shortened(polynomial: arb_poly, bits: int) -> arb_poly:
    """One with few enough terms for these bits, whose balls hold the polynomial on |s| ≤ 1."""
    rest, allowed, length = arb(0), _size(polynomial) * arb((1, -bits)), len(polynomial)
    while length > 1 and (more := rest + abs(polynomial[length - 1])) < allowed:
        rest, length = more, length - 1
    return polynomial.truncate(length) + plus_minus(rest)


def _size(polynomial: arb_poly) -> arb:
    return sum(map(abs, polynomial.coeffs()), arb(0))
