"""A line of delimited text as cells. What stands between quotation marks is kept to the letter."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator

from mpclassical.oracle.files.text import LINE_LENGTH

_UP_TO_CLOSING = re.compile(r'([^"]*(?:""[^"]*)*)"(?!")')


def split_cells(line: str, delimiter: str, following: Iterator[str]) -> list[str]:
    """A row's cells, without empty ones at its end. A quoted cell may run on into the following lines.

    The csv module has no way to allow a space after a cell, and its limit on a cell's length is global.
    """
    if '"' in line:
        cells = list(_quoted_cells(line, delimiter, following))
    else:
        cells = [cell.strip() for cell in line.split(None if delimiter == " " else delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@functools.cache
def _patterns(delimiter: str) -> tuple[re.Pattern[str], ...]:
    """For an opening quotation mark, for a cell that has none, and for what ends a cell."""
    if delimiter == " ":
        return re.compile(r'\s*"'), re.compile(r"\s*(\S*)"), re.compile(r"\s+|\Z")
    mark = re.escape(delimiter)
    space = rf"[^\S{mark}]*"
    return re.compile(f'{space}"'), re.compile(f"([^{mark}]*)"), re.compile(rf"{space}(?:{mark}|\Z)")


def _quoted_cells(line: str, delimiter: str, following: Iterator[str]) -> Iterator[str]:
    opening, bare, ending = _patterns(delimiter)
    position, length = 0, len(line)
    while position < len(line):
        if start := opening.match(line, position):
            pieces, position = [], start.end()
            while not (cell := _UP_TO_CLOSING.match(line, position)):
                pieces.append(line[position:])
                line, position = next(following, ""), 0
                length += len(line)
                if not line or length > LINE_LENGTH:
                    raise ValueError(f"its quotation marks do not pair up within {LINE_LENGTH:,} characters")
            yield "".join([*pieces, cell[1]]).replace('""', '"')
        else:
            cell = bare.match(line, position)
            assert cell is not None
            yield cell[1].strip()
        if not (end := ending.match(line, cell.end())):
            raise ValueError("its quotation marks do not pair up: text follows one that closes a cell")
        position = end.end()
