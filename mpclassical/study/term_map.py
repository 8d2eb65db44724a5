"""The terms that an expansion needs, on a grid of points."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.errors import AccuracyError
from mpclassical.expansions.base import Expansion
from mpclassical.output.digits import exact_text
from mpclassical.output.progress import progress
from mpclassical.study.sampling import Axis, number_text
from mpclassical.study.terms import count_text, point_text, tolerance_text

OUTSIDE = 0  # in place of a count: the point is outside the expansion's domain
UNREACHED = limits.TERMS + 1  # no count reaches the tolerance
CAVEAT = "The map samples the region: it is proven at its points only, and worse points may lie between them."

_SHOWN = (13, 9)  # rows and columns of the text table


@dataclass(frozen=True)
class TermMap:
    """`counts` has one dimension for each Axis among the arguments, in their order."""

    expansion: Expansion
    arguments: Sequence[Any]
    tolerance: fmpq
    counts: np.ndarray

    @classmethod
    def of(cls, expansion: Expansion, arguments: Sequence[Any], tolerance: fmpq) -> TermMap:
        """For one or two ranges."""
        shape = [len(argument.values) for argument in arguments if isinstance(argument, Axis)]
        if len(shape) > 2:
            raise ValueError(f"at most two arguments may be ranges, got {len(shape)}")
        counts: list[int] = []
        refusal = None
        for point in progress(_grid(arguments), total=math.prod(shape), unit="points"):
            try:
                at = expansion._at(*point)
            except ValueError as error:
                counts.append(OUTSIDE)
                refusal = error
                continue
            try:
                counts.append(at.least_count(tolerance, _likely(counts, shape[-1])) or UNREACHED)
            except AccuracyError as error:
                raise AccuracyError(f"at {point_text(expansion.arguments, point)}: {error}") from None
        if not any(counts):
            raise ValueError(f"no point of the map is in the domain: {refusal}")
        return cls(expansion, arguments, tolerance, np.reshape(counts, shape))

    @property
    def axes(self) -> list[Axis]:
        return [argument for argument in self.arguments if isinstance(argument, Axis)]

    @property
    def title(self) -> str:
        fixed = [
            pair for pair in zip(self.expansion.arguments, self.arguments) if not isinstance(pair[1], Axis)
        ]
        return self.expansion.name + (f" with {point_text(*zip(*fixed))}" if fixed else "")

    def worst(self, below: int = UNREACHED + 1) -> tuple[int, list[Any]]:
        """The largest count below this one, and the first point that has it."""
        counts = np.where(self.counts < below, self.counts, OUTSIDE)
        indices = iter(np.unravel_index(counts.argmax(), counts.shape))
        point = [a.values[next(indices)] if isinstance(a, Axis) else a for a in self.arguments]
        return int(counts.max()), point

    def __str__(self) -> str:
        heading = f"{self.title}: terms for an error of at most {tolerance_text(self.tolerance)}*E"
        sampled = f"{self.counts.size} points: {'; '.join(axis.describe() for axis in self.axes)}"
        return "\n".join([heading, sampled, "", *self._table(), "", *self._findings(), CAVEAT])

    def to_dict(self) -> dict[str, Any]:
        count, point = self.worst()
        names = self.expansion.arguments
        return {
            "expansion": self.expansion.name,
            "tolerance": exact_text(self.tolerance),
            "note": CAVEAT,
            "worst": {"point": dict(zip(names, map(number_text, point))), "terms_needed": _or_null(count)},
            "unreached": int((self.counts == UNREACHED).sum()),
            "outside": int((self.counts == OUTSIDE).sum()),
            "points": [
                dict(zip(names, map(number_text, point)), terms_needed=_or_null(k), in_domain=k != OUTSIDE)
                for point, k in zip(_grid(self.arguments), self.counts.ravel().tolist())
            ],
        }

    def _findings(self) -> list[str]:
        names, lines = self.expansion.arguments, []
        unreached, outside = ((self.counts == mark).sum() for mark in (UNREACHED, OUTSIDE))
        if outside:
            lines.append(f"Outside the expansion's domain (.): {outside} of the points.")
        if unreached:
            lines.append(f"No count up to {limits.TERMS} is enough (-): {unreached} of the points.")
            lines.append(f"Worst point found: one of those, {point_text(names, self.worst()[1])}.")
        count, point = self.worst(UNREACHED)
        if count:
            label = "Worst of the others" if unreached else "Worst point found"
            lines.append(f"{label}: {count_text(count)}, at {point_text(names, point)}.")
        return lines

    def _table(self) -> list[str]:
        """An even selection of the rows and columns."""
        rows, *columns = self.axes
        picks = [
            np.unique(np.linspace(0, size - 1, most).round().astype(int))
            for size, most in zip(self.counts.shape, _SHOWN)
        ]
        cells = self.counts[np.ix_(*picks)].reshape(len(picks[0]), -1)
        if columns:
            table = [
                [f"{rows.name} \\ {columns[0].name}", *(number_text(columns[0].values[j]) for j in picks[1])]
            ]
        else:
            table = [[rows.name, "terms"]]
        for i, counts in zip(picks[0], cells):
            table.append(
                [
                    number_text(rows.values[i]),
                    *({OUTSIDE: ".", UNREACHED: "-"}.get(k, str(k)) for k in counts),
                ]
            )
        widths = [max(map(len, column)) for column in zip(*table)]
        lines = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in table]
        if cells.size < self.counts.size:
            lines.append(f"({cells.size} of the points; --json and --plot have all)")
        return lines


def _grid(arguments: Sequence[Any]) -> Any:
    return itertools.product(*(a.values if isinstance(a, Axis) else [a] for a in arguments))


def _likely(counts: list[int], width: int) -> int:
    """A guess at the next count: the lesser of its neighbours' in the row and in the column."""
    return min((counts[-back] for back in (1, width) if len(counts) >= back and counts[-back]), default=1)


def _or_null(count: int) -> int | None:
    return None if count in (OUTSIDE, UNREACHED) else count
