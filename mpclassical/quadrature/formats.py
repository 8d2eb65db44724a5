"""A rule as CSV, JSON, a C header or a numpy file (docs/gauss-rules.md)."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from mpclassical.output.c_headers import c_braces, c_double, c_string, guarded
from mpclassical.output.digits import decimal_ball, rounded_ball
from mpclassical.quadrature.doubles import Advance
from mpclassical.quadrature.request import overflows

FORMAT_VERSION = 1

_ROWS = 2**14  # at a time
_LARGEST_JSON_INTEGER = 2**53  # many readers hold every number in a double
_LARGEST_C_INTEGER = 2**63 - 1
_COMMENT_WIDTH = 100


class Table(NamedTuple):
    description: dict[str, Any]
    nodes: np.ndarray
    weights: np.ndarray
    indices: range | np.ndarray | None  # None for a whole rule
    digits: int | None  # None for doubles
    enclosed: bool
    prefix: str  # of a C header's symbols

    @property
    def columns(self) -> list[str]:
        radii = ["node_radius", "weight_radius"] if self.enclosed else []
        return ["node", "weight", *radii] + ["index"] * (self.indices is not None)

    @property
    def head(self) -> dict[str, Any]:
        head = {"format": "mpclassical-rule", "version": FORMAT_VERSION, **self.description}
        return head | ({"n": str(head["n"])} if head["n"] > _LARGEST_JSON_INTEGER else {})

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
    stream.write(json.dumps(table.head).removesuffix("}") + ', "rows": [')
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


def write_header(stream: IO[str], table: Table, advance: Advance) -> None:
    if not len(table.nodes):
        raise ValueError("--index chooses no node, and C has no empty array")
    if table.largest_index > _LARGEST_C_INTEGER:
        raise ValueError(f"an index must fit a long long in a C header, got {table.largest_index}")
    stream.writelines(guarded(table.prefix, _declarations(table, advance)))


def _declarations(table: Table, advance: Advance) -> Iterator[str]:
    prefix, macro, count = table.prefix, table.prefix.upper(), len(table.nodes)
    yield "/* " + "\n".join(textwrap.wrap(json.dumps(table.head), _COMMENT_WIDTH)) + " */\n"
    yield f"#define {macro}_VERSION {FORMAT_VERSION}\n#define {macro}_COUNT {count}\n"

    def array(
        declaration: str, items: Callable[[slice], Iterable[str]], counted: bool = False
    ) -> Iterator[str]:
        yield f"\nstatic const {declaration}[{macro}_COUNT] = {{\n"
        for block in table.blocks(advance if counted else lambda rows: None):
            yield "".join([f"    {item},\n" for item in items(block)])
        yield "};\n"

    def doubles(column: np.ndarray) -> Callable[[slice], Iterable[str]]:
        return lambda block: (c_double(float(number)) for number in column[block])

    def texts(block: slice) -> Iterable[str]:
        return (c_braces(c_string(str(cell)) for cell in row) for row in table.cells(block))

    yield from array(f"double {prefix}_nodes", doubles(table.nodes))
    yield from array(f"double {prefix}_weights", doubles(table.weights), counted=True)
    if (indices := table.indices) is not None:
        yield from array(f"long long {prefix}_indices", lambda block: map(str, indices[block]))
    if table.digits:
        yield f"\nstruct {prefix}_row {{ const char *{', *'.join(table.columns)}; }};"
        yield from array(f"struct {prefix}_row {prefix}_text", texts)


def write_npy(stream: IO[bytes], table: Table, advance: Advance) -> None:
    """Two columns, like the CSV. In blocks, so that a long rule is not copied."""
    header = {"descr": "<f8", "fortran_order": False, "shape": (len(table.nodes), 2)}
    np.lib.format.write_array_header_1_0(stream, header)
    for block in table.blocks(advance):
        stream.write(np.column_stack((table.nodes[block], table.weights[block])).astype("<f8").tobytes())


WRITERS: dict[str, Any] = {"csv": write_csv, "json": write_json, "c": write_header, "npy": write_npy}
