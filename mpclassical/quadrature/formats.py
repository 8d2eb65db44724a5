"""A rule as CSV, JSON or a numpy file (docs/gauss-rules.md)."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from mpclassical.output.digits import decimal_ball, rounded_ball
from mpclassical.quadrature.assembly import Advance
from mpclassical.quadrature.request import overflows

FORMAT_VERSION = 1

_ROWS = 2**14  # at a time
_LARGEST_JSON_INTEGER = 2**53  # many readers hold every number in a double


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

    @property
    def largest_index(self) -> int:
        if self.indices is None or not len(self.indices):
            return 0
        return (
            max(self.indices[0], self.indices[-1]) if isinstance(self.indices, range) else self.indices.max()
        )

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
    if head["n"] > _LARGEST_JSON_INTEGER:
        head["n"] = str(head["n"])
    stream.write(json.dumps(head).removesuffix("}") + ', "rows": [')
    cells = (f'"{name}": ' + ("%s" if _holds_numbers(table, name) else '"%s"') for name in table.columns)
    line = "\n{" + ", ".join(cells) + "}"
    for block in table.blocks(advance):
        stream.write("," * (block.start > 0) + ",".join([line % row for row in table.cells(block)]))
    stream.write("\n]}\n")


def _holds_numbers(table: Table, column: str) -> bool:
    """Whether JSON's numbers hold all of a column. Readers such as pyarrow refuse one of mixed types."""
    if column == "index":
        return table.largest_index <= _LARGEST_JSON_INTEGER
    return not table.digits and not (column == "weight" and overflows(table.weights))


def write_npy(stream: IO[bytes], table: Table, advance: Advance) -> None:
    """Two columns, like the CSV. In blocks, so that a long rule is not copied."""
    header = {"descr": "<f8", "fortran_order": False, "shape": (len(table.nodes), 2)}
    np.lib.format.write_array_header_1_0(stream, header)
    for block in table.blocks(advance):
        stream.write(np.column_stack((table.nodes[block], table.weights[block])).astype("<f8").tobytes())


WRITERS: dict[str, Any] = {"csv": write_csv, "json": write_json, "npy": write_npy}
