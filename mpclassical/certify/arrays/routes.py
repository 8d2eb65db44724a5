"""The proven routes for one Jacobi or Laguerre polynomial, over an array (docs/proofs/double-doubles.md)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends.ball_arrays import BITS, Ball, Floating, ball_arrays
from mpclassical.backends.balls import precision
from mpclassical.backends.float64 import Float64
from mpclassical.certify.arrays.pieces import OVERLAP, POINT_COST, Cell, Pieces, Shares, accuracy, shift_cost
from mpclassical.certify.point import costs, olver
from mpclassical.certify.point.finite_series import FiniteSeries
from mpclassical.certify.point.liouville_green import LiouvilleGreen, serves
from mpclassical.certify.point.taylor import TaylorPatch
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position

_TERM_SHARES = 16, 8, 4, 2  # the term counts on offer are the bits over these
_LONG_GROUP = 5000  # points: fewer go along with the next term count, which saves a pass and a set-up
_PASS_COST = 1000  # microseconds, for a Liouville–Green form on a short array
_FIRST_CELL = 64  # λy at the end of the series' first cell: the sum cancels by e^16 there
_PATCH_CELLS = 4
_PATCH_COST = 8000  # microseconds, for one piece of a Taylor step
_SHIFT_BITS = 128, 512, 2048  # precisions for re-expanding the series, tried in turn
_DOUBLES = Float64()

Found = Iterator[tuple[np.ndarray, Floating]]  # indices, with their balls


@lru_cache(maxsize=32)
def array_prover(family: Family, bits: int) -> ArrayProver:
    return ArrayProver(family, bits)


def log_weight(family: Any, position: Position) -> Ball:
    """log |w|, for an exact family."""
    B, (a, b, c) = ball_arrays(), family.weight()
    terms = [B.xlogy(B.number(power), base) for power, base in zip((a, b), position) if power]
    return sum(terms, c * position.y if c else Ball(0.0))


class ArrayProver:
    """For parameters above −1. A radius is about 2^−bits of the local amplitude, or infinite.

    Which route a point takes depends on the array, but never on what is cached.
    """

    def __init__(self, family: Family, bits: int) -> None:
        self.family, self.bits = family, bits
        self._is_jacobi = isinstance(family, Jacobi)
        self._ends = (False, True) if self._is_jacobi else (False,)
        self._series = [FiniteSeries(family.mirrored() if upper else family) for upper in self._ends]  # type: ignore[union-attr]
        self._series_pieces = [Pieces(partial(self._shifted_series, series), bits) for series in self._series]
        self._recent = costs.Recent()

    def enclose(self, position: Position) -> Floating:
        count = len(position.y.hi)
        parts, exponent = (
            (np.zeros(count), np.zeros(count), np.full(count, np.inf)),
            np.zeros(count, np.int64),
        )
        pending = np.isfinite(position.y.size())
        routes = [self._by_series]
        if serves(self.family) and self.family.n * math.pi > self.bits / 2:  # else no phase is enough
            routes[:0] = self._by_asymptotics, self._by_taylor_steps
        for route in routes:
            for chosen, value in route(position, pending) if pending.any() else ():
                for whole, part in zip((*parts, exponent), (*value.mantissa.parts, value.exponent)):
                    whole[chosen] = part
                pending[chosen] = ~np.isfinite(value.mantissa.radius)
        return Floating(Ball(*parts), exponent)

    @cached_property
    def _outer(self) -> LiouvilleGreen:
        return LiouvilleGreen(self.family, self.bits)

    @cached_property
    def _edges(self) -> Any:
        return ball_arrays().adopted(tuple(self._outer.edges))

    def _by_asymptotics(self, position: Position, pending: np.ndarray) -> Found:
        near, far = self._edges[0].locate(position)
        is_upper = near.hi > far.hi
        for upper in (False, True):
            chosen = np.flatnonzero(pending & (is_upper == upper))
            here = _taken(position, chosen)
            beyond = self._edges[upper].locate(here)[0].hi < 0
            yield from self._by_form(olver.oscillating, upper, position, chosen[~beyond])
            if upper and not self._is_jacobi:
                yield from self._by_form(olver.recessive, upper, position, chosen[beyond])
            elif beyond.any():
                y = here.seen_from(upper).y
                for form, side in ((olver.recessive, y), (olver.dominant, -y)):
                    if self._outer.covers_tail(upper, outside=form is olver.dominant):
                        yield from self._by_form(form, upper, position, chosen[beyond & side.is_positive()])

    def _by_form(self, form: Any, upper: bool, position: Position, chosen: np.ndarray) -> Found:
        if not len(chosen):
            return
        B, outer, places = ball_arrays(), self._outer, [_taken(position, chosen)]
        if form is olver.dominant:
            base = places[0].seen_from(upper).y / olver.BASE_SHARE
            places.append(self.family.position_at(base).seen_from(upper))
        for terms, group in self._term_counts(self._phases(upper, places[-1])):
            if not _repays(_PASS_COST + outer.setup_cost(terms), len(group), position):
                continue
            with outer.backend.scope():
                cut = self._recent.made((upper, terms), lambda: B.adopted(outer.truncation(upper, terms)))  # noqa: B023
            here, *base = (_taken(place, group) for place in places)
            (mantissa, log), error = form(B, cut, here, *base)
            value = self._unweighted(B.provided(2.0**-self.bits - error, mantissa), log, here)
            yield chosen[group], self._signed(value, upper)

    def _phases(self, upper: bool, position: Position) -> np.ndarray:
        """As `LiouvilleGreen.plan` has them, in doubles."""
        near, far = self._edges[upper].locate(position)
        square, edge = abs(near.hi / far.hi), self._outer.unsigned[upper]
        edge = edge._make(float(field) if isinstance(field, arb) else field for field in edge)
        phases = edge.phase(_DOUBLES, np.sqrt(square), (edge.opposite - edge.turning) / (1 + square))
        return np.minimum(phases, self._outer.most_phase)

    def _term_counts(self, phases: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """Term counts, each with the indices of the points that it is to serve."""
        counts = [costs.rounded_up(self.bits / share, 3) for share in _TERM_SHARES]
        enough = [phases >= self._outer.least_phase(terms) for terms in counts]
        left = enough[-1].copy()
        for terms, served in zip(counts, enough):
            group = np.flatnonzero(left & served)
            if len(group) >= _LONG_GROUP or 0 < len(group) == np.count_nonzero(left):
                left[group] = False
                yield terms, group

    def _by_taylor_steps(self, position: Position, pending: np.ndarray) -> Found:
        B, outer = ball_arrays(), self._outer
        for upper in () if outer.from_ends else (False, True):
            with outer.backend.scope():
                patch, pieces = self._recent.made(upper, partial(self._patch, upper))
            if not patch.usable:
                continue
            left = np.flatnonzero(pending)
            s = (position.y[left] - patch.centre) / patch.step
            half_width = 1 / (_PATCH_CELLS * OVERLAP**2)
            for place, group in _groups(
                np.floor(np.where(abs(s.hi) < 1, s.hi, 2) / (2 * half_width)).astype(int)
            ):
                centre = (2 * place + 1) * half_width
                if abs(centre) < 1 and _repays(_PATCH_COST, len(group), position):
                    for chosen, value in pieces.enclose(s, group, Cell(centre, half_width)):
                        here = _taken(position, left[chosen])
                        sigma = here.y * here.z if self._is_jacobi else here.y
                        yield left[chosen], value.times(self._unweighted(1 / B.sqrt(sigma), 0, here))

    def _patch(self, upper: bool) -> tuple[TaylorPatch, Pieces]:
        patch = TaylorPatch(self._outer, upper)

        def expand(centre: fmpq, step: fmpq) -> Shares:
            with self._outer.backend.scope():
                return patch.shares_at(arb_poly([centre, step])) if abs(centre) + step <= 1 else ()

        return patch, Pieces(expand, self.bits)

    def _by_series(self, position: Position, pending: np.ndarray) -> Found:
        """The first cell is around the end, and each further one is a binade of y."""
        first = math.floor(math.log2(_FIRST_CELL / max(1.0, float(self.family.stiffness()))))
        is_upper = position.z.hi < position.y.hi if self._is_jacobi else False
        for upper in self._ends:
            left = np.flatnonzero(pending & (is_upper == upper))
            y = position.seen_from(upper).y[left]
            binades = np.maximum(np.frexp(y.hi)[1] - first, 0) * np.sign(y.hi).astype(int)
            for binade, group in _groups(binades):
                end = 2.0 ** min(first + abs(binade), 1000)
                cell = Cell(math.copysign(0.75 * end, binade), end / 4) if binade else Cell(0.0, end)
                plan = self._series[upper].plan(fmpq(*end.as_integer_ratio()), _SHIFT_BITS[0])
                if _repays(shift_cost(plan.terms, _SHIFT_BITS[0] + plan.loss), len(group), position):
                    for chosen, value in self._series_pieces[upper].enclose(y, group, cell):
                        yield left[chosen], self._signed(value, upper)

    def _shifted_series(self, series: FiniteSeries, centre: fmpq, step: fmpq) -> Shares:
        reach = abs(centre) + step
        for bits in _SHIFT_BITS:
            with precision(bits + math.ceil(series.plan(reach, bits).loss)):
                shifted = series.polynomial_within(reach, bits)(arb_poly([centre, step]))
                if accuracy(shifted) >= BITS:
                    return [(arb(1), shifted)]
        return ()

    def _unweighted(self, mantissa: Ball, log: Any, position: Position) -> Floating:
        """p, from the weighted function mantissa·exp(log)."""
        B = ball_arrays()
        log_scale = (B.number(self._outer.log_norm) - log_weight(self.family, position)) * 0.5
        return B.floating_exp(log_scale + log).times(Floating(mantissa, 0))

    def _signed(self, value: Floating, upper: bool) -> Floating:
        return Floating(-value.mantissa, value.exponent) if upper and self.family.n % 2 else value


def _repays(cost: float, count: int, position: Position) -> bool:
    """Whether a set-up is cheaper than so many points in arb, or small beside the work on the whole array."""
    return cost <= POINT_COST * count + len(position.y.hi)


def _taken(position: Position, chosen: np.ndarray) -> Position:
    return Position(position.y[chosen], None if position.z is None else position.z[chosen])


def _groups(keys: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each of these small whole numbers, with the indices at which it occurs."""
    least = keys.min(initial=0)
    for key in (least + np.flatnonzero(np.bincount(keys - least))).tolist():
        yield key, np.flatnonzero(keys == key)
