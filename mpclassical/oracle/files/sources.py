"""The one way in: a path, "-", an open file or Python objects become a `Source`."""

from __future__ import annotations

import io
import itertools
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from mpclassical.oracle.files.binary import read_binary
from mpclassical.oracle.files.delimited import TITLE_LINES, is_header, read_delimited
from mpclassical.oracle.files.objects import read_objects
from mpclassical.oracle.files.rows import Source, Wanted
from mpclassical.oracle.files.rule_headers import RULE_HEADER_START, read_rule_header
from mpclassical.oracle.files.structured import C_HEADER_START, JSON_START, read_c_header, read_json
from mpclassical.oracle.files.text import LINE, LINE_LENGTH, Lines, decoded


@contextmanager
def opened(data: Any, name: str, wanted: Wanted, encoding: str | None = None) -> Iterator[Source]:
    """`name` is what messages call data that has no name of its own. A caller's file is left open."""
    with ExitStack() as stack:
        if isinstance(data, str) and data == "-":
            data, name = getattr(sys.stdin, "buffer", sys.stdin), "standard input"
        elif isinstance(data, (str, os.PathLike)):
            data, name = stack.enter_context(open(data, "rb")), os.fspath(data)
        if not hasattr(data, "readline"):
            yield read_objects(data, name, wanted)
            return
        if isinstance(data.read(0), bytes):
            if not hasattr(data, "peek"):
                data = io.BufferedReader(data)
                stack.callback(data.detach)
            if binary := read_binary(data, name, wanted, stack):
                yield binary
                return
            data = decoded(data, name, encoding)
            stack.callback(data.detach)
        yield _read_text(Lines(data, name), wanted)


def _read_text(lines: Lines, wanted: Wanted) -> Source:
    """A title, comments or a fence may stand above a table of any format."""
    while lines.ahead().isspace() and lines.number < LINE_LENGTH:
        next(lines)
    start = [line[0].lstrip("\ufeff") for line in itertools.islice(LINE.finditer(lines.ahead()), TITLE_LINES)]
    if RULE_HEADER_START.match(lines.ahead()):
        return read_rule_header(lines, wanted)
    for above, line in enumerate(start):
        if line.startswith(C_HEADER_START) or JSON_START.match(line):
            if above and any(is_header(line, wanted) for line in start):
                break
            for _ in range(above):
                next(lines)
            return (read_c_header if line.startswith(C_HEADER_START) else read_json)(lines, wanted)
    return read_delimited(lines, wanted)
