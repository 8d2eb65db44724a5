"""The one way in: a path, "-", an open file or Python objects become a `Source`."""

from __future__ import annotations

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from mpclassical.oracle.files.delimited import read_delimited
from mpclassical.oracle.files.objects import read_objects
from mpclassical.oracle.files.rows import Source, Wanted
from mpclassical.oracle.files.structured import C_HEADER_START, read_c_header, read_json
from mpclassical.oracle.files.text import LINE_LENGTH, Lines, decoded

_JSON_START = re.compile(r'\s*(?:\{\s*(?:["}]|$)|\[\s*(?:[\[{\]]|$))')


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
            data = decoded(data, name, encoding)
            stack.callback(data.detach)
        yield _read_file(Lines(data, name), wanted)


def _read_file(lines: Lines, wanted: Wanted) -> Source:
    while (start := lines.peek()).isspace() and lines.number < LINE_LENGTH:
        next(lines)
    if start.startswith(C_HEADER_START):
        return read_c_header(lines, wanted)
    return read_json(lines, wanted) if _JSON_START.match(start) else read_delimited(lines, wanted)
