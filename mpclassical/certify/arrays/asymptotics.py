"""The Liouville–Green forms and the Taylor steps from them, over an array (docs/proofs/double-doubles.md)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from flint import arb, arb_poly, fmpq

from mpclassical.backends.ball_arrays import Ball, Floating, ball_arrays
from mpclassical.backends.float64 import Float64
from mpclassical.certify.arrays.batches import Found, groups, repays, signed, taken
from mpclassical.certify.arrays.pieces import OVERLAP, Cell, Pieces, Shares
from mpclassical.certify.point import costs, olver
from mpclassical.certify.point.liouville_green import LiouvilleGreen
from mpclassical.certify.point.taylor import TaylorPatch
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position

_TERM_SHARES = 16, 8, 4, 2  # the term counts on offer are the bits over these
_LONG_GROUP = 5000  # points: fewer go along with the next term count, which saves a pass and a set-up
_PASS_COST = 1000  # microseconds, for a Liouville–Green form on a short array
_PATCH_CELLS = 4  # on each side of a turning point
_PATCH_COST = 8000  # microseconds, for one piece of a Taylor step
_DOUBLES = Float64()


def log_weight(family: Any, position: Position) -> Ball:
    """log |w|, for an exact family."""
    B, (a, b, c) = ball_arrays(), family.weight()
    terms = [B.xlogy(B.number(power), base) for power, base in zip((a, b), position) if power]
    return sum(terms, c * position.y if c else Ball(0.0))


class Asymptotics:
    def __init__(self, family: Family, bits: int) -> None:
        self.family, self.bits, self._is_jacobi = family, bits, isinstance(family, Jacobi)
        self._outer, self._recent = LiouvilleGreen(family, bits), costs.Recent()
        self._edges = ball_arrays().adopted(tuple(self._outer.edges))

    def by_forms(self, position: Position, pending: np.ndarray) -> Found:
        near, far = self._edges[0].locate(position)
        is_upper = near.hi > far.hi
        for upper in (False, True):
            chosen = np.flatnonzero(pending & (is_upper == upper))
            here = taken(position, chosen)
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
        B, outer, places = ball_arrays(), self._outer, [taken(position, chosen)]
        if form is olver.dominant:
            base = places[0].seen_from(upper).y / olver.BASE_SHARE
            places.append(self.family.position_at(base).seen_from(upper))
        for terms, group in self._term_counts(self._phases(upper, places[-1])):
            if not repays(_PASS_COST + outer.setup_cost(terms), len(group), len(position.y.hi)):
                continue
            with outer.backend.scope():
                cut = self._recent.made((upper, terms), partial(self._truncation, upper, terms))
            here, *base = (taken(place, group) for place in places)
            (mantissa, log), error = form(B, cut, here, *base)
            value = self._unweighted(B.provided(2.0**-self.bits - error, mantissa), log, here)
            yield chosen[group], signed(value, self.family, upper)

    def _truncation(self, upper: bool, terms: int) -> olver.Truncation:
        return ball_arrays().adopted(self._outer.truncation(upper, terms))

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

    def by_taylor_steps(self, position: Position, pending: np.ndarray) -> Found:
        B, outer = ball_arrays(), self._outer
        for upper in () if outer.from_ends else (False, True):
            with outer.backend.scope():
                patch, pieces = self._recent.made(upper, partial(self._patch, upper))
            if not patch.usable:
                continue
            left = np.flatnonzero(pending)
            s = (position.y[left] - patch.centre) / patch.step
            half_width = 1 / (_PATCH_CELLS * OVERLAP**2)
            places = np.floor(np.where(abs(s.hi) < 1, s.hi, 2) / (2 * half_width)).astype(int)
            for place, group in groups(places):
                centre = (2 * place + 1) * half_width
                if abs(centre) < 1 and repays(_PATCH_COST, len(group), len(position.y.hi)):
                    for chosen, value in pieces.enclose(s, group, Cell(centre, half_width)):
                        here = taken(position, left[chosen])
                        sigma = here.y * here.z if self._is_jacobi else here.y
                        yield left[chosen], value.times(self._unweighted(1 / B.sqrt(sigma), 0, here))

    def _patch(self, upper: bool) -> tuple[TaylorPatch, Pieces]:
        patch = TaylorPatch(self._outer, upper)

        def expand(centre: fmpq, step: fmpq) -> Shares:
            with self._outer.backend.scope():
                return patch.shares_at(arb_poly([centre, step])) if abs(centre) + step <= 1 else ()

        return patch, Pieces(expand, self.bits)

    def _unweighted(self, mantissa: Ball, log: Any, position: Position) -> Floating:
        """p, from the weighted function mantissa·exp(log)."""
        B = ball_arrays()
        log_scale = (B.number(self._outer.log_norm) - log_weight(self.family, position)) * 0.5
        return B.floating_exp(log_scale + log).times(Floating(mantissa, 0))
