"""A table as CSV, JSON or a C header (docs/file-formats.md)."""

from __future__ import annotations

import csv
import io
import itertools
import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.arguments.exact import shown
from mpclassical.oracle.files.rows import FORMAT_VERSION
from mpclassical.oracle.files.structured import C_HEADER_START
from mpclassical.oracle.numbers.cells import Scaled, read_exact
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType
from mpclassical.oracle.truth.subject import Subject
from mpclassical.output.c_headers import c_braces, c_double, c_string, guarded
from mpclassical.output.digits import hexadecimal

_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
_LARGEST_C_INTEGER = 2**63 - 1
_LONGEST_NAME = 1000  # characters of a copied column's heading that a macro holds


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


class CHeader(Format):
    @property
    def prefix(self) -> str:
        subject = self.subject
        options = [subject.norm] * (subject.norm != "standard") + [f"d{subject.derivative}"] * bool(
            subject.derivative
        )
        return self.name or "_".join(["mpclassical", subject.family, *options, *list(self.roundings)[1:]])

    def file(self, blocks: Iterable[Rows]) -> Iterator[str]:
        """The rows wait in a file of their own, since the type of the degree depends on them all."""
        with tempfile.TemporaryFile("w+", encoding="ascii", newline="") as waiting:
            fractional: set[str] = set()
            for rows in blocks:
                waiting.write(rows.text)
                fractional |= rows.fractional
            waiting.seek(0)
            yield f"{C_HEADER_START}{json.dumps({**self.description, 'columns': self.columns})} */\n"
            yield from guarded(
                self.prefix, itertools.chain([self._declarations(fractional)], waiting, ["};\n"])
            )

    def _declarations(self, fractional: set[str]) -> str:
        prefix, macro, kind = self.prefix, self.prefix.upper(), self.subject.dtype
        real = f"{prefix}_real" if kind.is_wide else "double" if kind == FLOAT64 else "float"
        whole = set(self.subject.discrete) - fractional
        fields = [f"{'long long' if name in whole else real} {name};" for name in self.subject.names]
        fields += [
            f"{real} value; /* correctly rounded */",
            f"{real if kind.is_wide else 'double'} envelope;",
        ]
        fields += [f"struct {{ const char *{', *'.join(self.columns).replace('double', 'rounded')}; }} text;"]
        lines = [f"#define {macro}_VERSION {FORMAT_VERSION}"]
        lines += [f"#define {macro}_COUNT (sizeof {prefix} / sizeof {prefix}[0])"]
        if self.extras:
            fields += [f"const char *extra[{len(self.extras)}];"]
            names = c_braces(c_string(name[:_LONGEST_NAME]) for name in self.extras)
            lines += [f"#define {macro}_EXTRA_NAMES " + names.replace("\n", " \\\n")]
        if kind.is_wide:
            lines += ["", "#include <float.h>", f"#if LDBL_MANT_DIG >= {kind.bits}"]
            lines += [f"typedef long double {real};", f"#define {macro}_REAL(x) x##L", "#else"]
            lines += [
                f"__extension__ typedef __float128 {real};",
                f"#define {macro}_REAL(x) (__extension__ x##Q)",
            ]
            lines += ["#endif"]
        lines += ["", f"struct {prefix}_row {{", *(f"    {field}" for field in fields), "};"]
        return "\n".join([*lines, "", f"static const struct {prefix}_row {prefix}[] = {{", ""])

    def _row(self, cells: Mapping[str, str]) -> str:
        kind = self.subject.dtype
        fields = [self._argument(name, cells[name]) for name in self.subject.names]
        fields += [self._real(cells[list(self.roundings)[-1]], kind)]
        fields += [self._real(cells["envelope"], kind if kind.is_wide else FLOAT64)]
        groups = [self.columns, self.extras] if self.extras else [self.columns]
        fields += [c_braces(c_string(cells[name]) for name in group) for group in groups]
        return f"    {c_braces(fields)},\n"

    def _argument(self, name: str, text: str) -> str:
        if name not in self.subject.discrete or not text.lstrip("-").isdigit():
            return self._real(text, self.subject.dtype)
        if abs(int(text)) > _LARGEST_C_INTEGER:
            raise ValueError(f"{name} must fit a long long in a C header, got {shown(text)}")
        return text

    def _real(self, text: str, kind: NumberType) -> str:
        """Out of range it is 0 or infinite, where a literal would be an error."""
        number = read_exact(text, "a number")
        number = float(text) if isinstance(number, Scaled) or text == "-0.0" else number
        number = kind.of_rational(number) if isinstance(number, fmpq) else number
        if isinstance(number, fmpq):
            return f"{self.prefix.upper()}_REAL({hexadecimal(number)})"
        return c_double(number).replace("HUGE_VAL", "HUGE_VAL" if kind.bits >= FLOAT64.bits else "HUGE_VALF")


FORMATS = {"csv": Csv, "json": Json, "c": CHeader}


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula, marked as text."""
    return f"'{text}" if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text
