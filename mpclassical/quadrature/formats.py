"""A rule as CSV, JSON or a numpy file (docs/gauss-rules.md)."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from mpclassical.output.digits import decimal_ball, rounded_ball
from mpclassical.quadrature.assembly import Advance

FORMAT_VERSION = 1

_ROWS = 2**14  # at a time
_JSON_INFINITY = "1e999"  # JSON has no infinity, but parsers round this to it


class Table(NamedTuple):
    description: dict[str, Any]
    nodes: np.ndarray
    weights: np.ndarray
    indices: range | np.ndarray | None  # None for a whole rule
    digits: int | None  # None for doubles
    enclosed: bool

    @property
    def columns(self) -> list[str]:
        radii = ["node_radius", "weight_radius"] if self.enclosed else []
        return ["node", "weight", *radii] + ["index"] * (self.indices is not None)

    def blocks(self, advance: Advance) -> Iterator[slice]:
        for start in range(0, len(self.nodes), _ROWS):
            yield slice(start, start + _ROWS)
            advance(min(_ROWS, len(self.nodes) - start))

    def cells(self, block: slice) -> Iterator[Sequence[Any]]:
        """Rows in the order of `columns`: doubles and indices as numbers, the rest as text."""
        columns = [self.nodes[block].tolist(), self.weights[block].tolist()]
        if self.digits and self.enclosed:
            pairs = [[decimal_ball(ball, self.digits) for ball in column] for column in columns]
            columns = [[pair[part] for pair in column] for part in (0, 1) for column in pairs]
        elif self.digits:
            columns = [[_rounded(ball, self.digits) for ball in column] for column in columns]
        return zip(*columns) if self.indices is None else zip(*columns, map(int, self.indices[block]))


def _rounded(ball: Any, digits: int) -> str:
    """At or next to a tie, either neighbour."""
    return rounded_ball(ball, digits) or decimal_ball(ball, digits)[0]


def write_csv(stream: IO[str], table: Table, advance: Advance) -> None:
    stream.write(",".join(table.columns) + "\n")
    line = ",".join(["%s"] * len(table.columns)) + "\n"
    for block in table.blocks(advance):
        stream.write("".join([line % row for row in table.cells(block)]))


def write_json(stream: IO[str], table: Table, advance: Advance) -> None:
    head = {"format": "mpclassical-rule", "version": FORMAT_VERSION, **table.description}
    stream.write(json.dumps(head).removesuffix("}") + ', "rows": [')
    line = "\n{" + ", ".join(f'"{name}": %s' for name in table.columns) + "}"
    for block in table.blocks(advance):
        rows = [line % tuple(map(_json_cell, row)) for row in table.cells(block)]
        stream.write("," * (block.start > 0) + ",".join(rows))
    stream.write("\n]}\n")


def _json_cell(cell: Any) -> str:
    if isinstance(cell, str):
        return f'"{cell}"'
    return _JSON_INFINITY if cell == math.inf else repr(cell)


def write_npy(stream: IO[bytes], table: Table, advance: Advance) -> None:
    """Two columns, like the CSV. In blocks, so that a long rule is not copied."""
    header = {"descr": "<f8", "fortran_order": False, "shape": (len(table.nodes), 2)}
    np.lib.format.write_array_header_1_0(stream, header)
    for block in table.blocks(advance):
        stream.write(np.column_stack((table.nodes[block], table.weights[block])).astype("<f8").tobytes())


WRITERS: dict[str, Any] = {"csv": write_csv, "json": write_json, "npy": write_npy}
