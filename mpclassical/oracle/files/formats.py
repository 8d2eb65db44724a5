"""A table as CSV, JSON or a C header (docs/file-formats.md). Each format writes a head, rows and a tail."""

from __future__ import annotations

import csv
import io
import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import read_choice
from mpclassical.oracle.files.rows import FORMAT_VERSION
from mpclassical.oracle.files.structured import C_HEADER_START
from mpclassical.oracle.numbers.cells import read_double
from mpclassical.oracle.truth.subject import Subject

RESULT_COLUMNS = ("value", "radius", "double", "envelope")

_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")
_PLAIN_IN_C = frozenset(range(32, 127)) - frozenset(b'"\\?')  # "??/" is a trigraph
_LARGEST_C_INTEGER = 2**63 - 1


@dataclass(frozen=True)
class Format:
    subject: Subject
    dps: int
    extras: tuple[str, ...] = ()  # the user's own columns

    separator = ""  # between rows
    tail = ""

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.subject.names, *RESULT_COLUMNS, "inputs")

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

    def head(self) -> str:
        raise NotImplementedError

    def row(self, cells: Mapping[str, str]) -> str:
        raise NotImplementedError


class Csv(Format):
    def head(self) -> str:
        return self._line(self.columns, self.extras)

    def row(self, cells: Mapping[str, str]) -> str:
        return self._line([cells[name] for name in self.columns], [cells[name] for name in self.extras])

    def _line(self, ours: Sequence[str], theirs: Sequence[str]) -> str:
        text = io.StringIO()
        if theirs:  # quoted, so that a spreadsheet which splits at semicolons finds no new cell in them
            csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="").writerow(map(_inert, theirs))
        return ",".join([*ours, text.getvalue()] if theirs else ours) + "\n"


class Json(Format):
    separator = ",\n"
    tail = "\n]}\n"

    def head(self) -> str:
        return json.dumps(self.description).removesuffix("}") + ', "rows": [\n'

    def row(self, cells: Mapping[str, str]) -> str:
        return json.dumps({name: cells[name] for name in self.columns + self.extras})


class CHeader(Format):
    """C99. Doubles are hexadecimal, which every compiler reads exactly."""

    @property
    def prefix(self) -> str:
        subject = self.subject
        norm = [] if subject.norm == "standard" else [subject.norm]
        return "_".join(
            ["mpclassical", subject.family, *norm, *[f"d{subject.derivative}"] * bool(subject.derivative)]
        )

    def head(self) -> str:
        prefix, macro = self.prefix, self.prefix.upper()
        integer = "    long long n;\n" if "n" in self.subject.names else ""
        parameters = ", ".join(name for name in self.subject.names if name != "n")
        extras = f"    const char *extra[{len(self.extras)}];\n" if self.extras else ""
        names = f"#define {macro}_EXTRA_NAMES {_c_strings(self.extras)}\n" if self.extras else ""
        return (
            f"{C_HEADER_START}{json.dumps({**self.description, 'columns': self.columns})} */\n"
            f"#ifndef {macro}_H\n#define {macro}_H\n\n#include <math.h>\n\n"
            f"#define {macro}_VERSION {FORMAT_VERSION}\n"
            f"#define {macro}_COUNT (sizeof {prefix} / sizeof {prefix}[0])\n{names}\n"
            f"struct {prefix}_row {{\n{integer}"
            f"    double {parameters};\n"
            "    double value; /* correctly rounded */\n"
            "    double envelope;\n"
            f"    struct {{ const char *{', *'.join(self.columns).replace('double', 'rounded')}; }} text;\n"
            f"{extras}}};\n\nstatic const struct {prefix}_row {prefix}[] = {{\n"
        )

    def row(self, cells: Mapping[str, str]) -> str:
        fields = [_c_number(name, cells[name]) for name in (*self.subject.names, "double", "envelope")]
        groups = [self.columns, self.extras] if self.extras else [self.columns]
        fields += [_c_strings([cells[name] for name in group]) for group in groups]
        return f"    {{{', '.join(fields)}}},\n"

    tail = "};\n\n#endif\n"


FORMATS = {"csv": Csv, "json": Json, "c": CHeader}


def format_named(name: str | None, output: Any) -> type[Format]:
    """The format of that name, or else the one that the output file's name asks for."""
    if name is None:
        suffix = Path(output).suffix.lower() if isinstance(output, (str, os.PathLike)) else ""
        return {".json": Json, ".h": CHeader, ".hpp": CHeader, ".c": CHeader}.get(suffix, Csv)
    return FORMATS[read_choice(name, "format", tuple(FORMATS))]


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula, marked as text."""
    return f"'{text}" if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) else text


def _c_strings(texts: Sequence[str]) -> str:
    escaped = (
        "".join(
            chr(byte) if byte in _PLAIN_IN_C else f"\\{byte:03o}" for byte in text.encode(errors="replace")
        )
        for text in texts
    )
    return '{"' + '", "'.join(escaped) + '"}'


def _c_number(name: str, text: str) -> str:
    if name == "n":
        if int(text) > _LARGEST_C_INTEGER:
            raise ValueError(f"n must fit a long long in a C header, got {text}")
        return text
    # Python's float, unlike a C literal, quietly gives 0 or inf out of range.
    number = read_double(text, name) if "/" in text else float(text)
    if not isinstance(number, float):
        raise ValueError(f"no double can hold {name}, which is {shown(text)}")
    if math.isfinite(number):
        return number.hex()
    return {"inf": "HUGE_VAL", "-inf": "-HUGE_VAL", "nan": "NAN"}[str(number)]
