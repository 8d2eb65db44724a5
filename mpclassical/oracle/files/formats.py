"""A table as CSV or JSON (docs/file-formats.md)."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpclassical.oracle.files.rows import FORMAT_VERSION
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType
from mpclassical.oracle.truth.subject import Subject

_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")


class Rows(NamedTuple):
    text: str
    fractional: frozenset[str]  # the degrees and orders that are not whole in all of them


@dataclass(frozen=True)
class Format:
    subject: Subject
    dps: int
    extras: tuple[str, ...] = ()  # the user's own columns
    name: str | None = None  # of a C header's array

    separator = ""  # between rows

    @property
    def roundings(self) -> dict[str, NumberType]:
        """The columns of correctly rounded values."""
        kind = self.subject.dtype
        return {"double": FLOAT64} | ({} if kind == FLOAT64 else {kind.name: kind})

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.subject.names, "value", "radius", *self.roundings, "envelope", "inputs")

    @property
    def description(self) -> dict[str, Any]:
        return {
            "format": "mpclassical-table",
            "version": FORMAT_VERSION,
            "family": self.subject.family,
            "norm": self.subject.norm,
            "derivative": self.subject.derivative,
            "dps": self.dps,
        }

    def rows(self, entries: Sequence[Mapping[str, str]]) -> Rows:
        names = self.subject.discrete
        fractional = {name for name in names for cells in entries if not cells[name].lstrip("-").isdigit()}
        return Rows(self.separator.join(map(self._row, entries)), frozenset(fractional))

    def file(self, blocks: Iterable[Rows]) -> Iterator[str]:
        """The whole text, in pieces. Nothing comes before the first rows are there."""
        for index, rows in enumerate(blocks):
            yield (self.separator if index else self._head()) + rows.text

    def _head(self) -> str:
        raise NotImplementedError

    def _row(self, cells: Mapping[str, str]) -> str:
        raise NotImplementedError


class Csv(Format):
    def _head(self) -> str:
        return self._line(self.columns, self.extras)

    def _row(self, cells: Mapping[str, str]) -> str:
        return self._line([cells[name] for name in self.columns], [cells[name] for name in self.extras])

    def _line(self, ours: Sequence[str], theirs: Sequence[str]) -> str:
        text = io.StringIO()
        if theirs:  # quoted, so that a spreadsheet which splits at semicolons finds no new cell in them
            csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="").writerow(map(_inert, theirs))
        return ",".join([*ours, text.getvalue()] if theirs else ours) + "\n"


class Json(Format):
    separator = ",\n"

    def file(self, blocks: Iterable[Rows]) -> Iterator[str]:
        yield from super().file(blocks)
        yield "\n]}\n"

    def _head(self) -> str:
        return json.dumps(self.description).removesuffix("}") + ', "rows": [\n'

    def _row(self, cells: Mapping[str, str]) -> str:
        return json.dumps({name: cells[name] for name in self.columns + self.extras})


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula, marked as text."""
    return f"'{text}" if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text
