"""Tables of text whose cells are parted by commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mpclassical import limits
from mpclassical.oracle.files.marks import DecimalMarks
from mpclassical.oracle.files.quoting import split_cells
from mpclassical.oracle.files.rows import Block, Source, Wanted, blocks_of, column_name, extra_columns
from mpclassical.oracle.files.text import LINE_LENGTH, WESTERN, Lines, recoded

_DELIMITERS = (",", ";", "\t", "|", " ")
# Western Windows first; then those that have α and β, one of which a header's Greek names can point to.
_CODE_PAGES = (WESTERN, "cp1253", "cp437", "cp932", "gbk", "cp949", "cp950")
TITLE_LINES = 1000  # that may stand above the header, besides comments and empty lines
_PLAIN_WIDTH = 100  # columns; the pattern for a wider row is slow to compile

_COMMENT_MARK = r"(?!#[,;]|#N/A|#[A-Z/0]+[!?])(?:[#%!]+|//)"  # not a heading "#", nor #NUM!
_COMMENT = re.compile(rf"\s*{_COMMENT_MARK}")
_EMPTY = re.compile(r"[\s,;|\"=:+`\x1a-]*")  # or a rule or a fence of Markdown
_BEFORE_NO_ROW = re.compile(rf"\n(?=[ \t\r,;|\"=:+`-]*\n|[ \t]*{_COMMENT_MARK})")
_NUMBER_START = re.compile(r"[\s\"|]*[+-]?\.?\d")


@dataclass(frozen=True)
class _Header:
    line: int
    headings: tuple[str, ...]
    delimiter: str
    code_page: str
    commented: bool

    @property
    def names(self) -> list[str]:
        return [column_name(heading) for heading in self.headings]


def read_delimited(lines: Lines, wanted: Wanted) -> Source:
    header = _find_header(lines, wanted)
    columns = wanted.require(header.names, f"{lines.name}, line {header.line}")
    extras = extra_columns(header.headings, columns)
    pieces = _pieces(lines, header, wanted, extras)
    return Source(lines.name, columns, pieces, tuple(extras), _count_rows(lines), guesses=lines.guesses)


def is_header(line: str, wanted: Wanted) -> bool:
    return not _COMMENT.match(line) and any(
        wanted.among(header.names) for header in _readings(line, 0, False)
    )


def _find_header(lines: Lines, wanted: Wanted) -> _Header:
    """The line that names the columns. A title or a comment may name them too: the first row decides."""
    candidates: list[_Header] = []
    nearest: tuple[int, int, list[str]] = (0, 0, [])  # how many names matched, the line, its names
    titles = 0
    for line in lines:
        comment = _COMMENT.match(line)
        readings = list(_readings(line[comment.end() :] if comment else line, lines.number, bool(comment)))
        found = [reading for reading in readings if wanted.among(reading.names)]
        if found and len(candidates) < TITLE_LINES:
            # numpy.savetxt writes a header as a comment, spaced however the user typed it.
            candidates += found + [replace(found[0], delimiter=d) for d in _DELIMITERS if comment]
        elif not _is_skipped(line, candidates[-1] if candidates else None, wanted):
            fitting = [header for header in candidates if _fits(line, header)]
            is_row = _NUMBER_START.match(line) or not all(header.commented for header in candidates)
            if fitting or (candidates and is_row):  # a faulty first row must not pass for a title
                lines.put_back(line)
                return max(fitting or candidates, key=lambda header: (not header.commented, header.line))
            for reading in readings:
                matches = len({*reading.names} & {*wanted.arguments, *wanted.results[-1]})
                if matches > nearest[0]:
                    nearest = (matches, lines.number, reading.names)
            titles += 1
            if titles > TITLE_LINES:
                break
    if not titles:
        raise ValueError(f"{lines.name} has no rows")
    if nearest[0]:
        wanted.require(nearest[2], f"{lines.name}, line {nearest[1]}")
    if candidates:
        raise lines.error("no row has as many cells as this header", candidates[-1].line)
    raise ValueError(f"{lines.name} has no header: put a line above the rows that names the columns {wanted}")


def _readings(line: str, number: int, commented: bool) -> Iterator[_Header]:
    """Each way to read a line as a header."""
    texts = {recoded(line, code_page): code_page for code_page in reversed(_CODE_PAGES)}
    for text, code_page in sorted(texts.items(), key=lambda item: _CODE_PAGES.index(item[1])):
        for delimiter in _DELIMITERS:
            if headings := _cells_of_one_line(text, delimiter):
                yield _Header(number, tuple(headings), delimiter, code_page, commented)


def _is_skipped(line: str, header: _Header | None, wanted: Wanted) -> bool:
    """Whether a line is empty or a comment. Under a first column of labels, "#7" starts a row."""
    if not _COMMENT.match(line):
        return bool(_EMPTY.fullmatch(line))
    if header is None or header.commented or header.names[0] in (wanted.among(header.names) or ()):
        return True
    return not _fits(line, header)


def _fits(line: str, header: _Header) -> bool:
    cells = _cells_of_one_line(line, header.delimiter)
    return len(cells) == len(header.headings) and any(map(str.isdigit, line))


def _cells_of_one_line(line: str, delimiter: str) -> list[str]:
    try:
        return split_cells(line, delimiter, iter(()))
    except ValueError:
        return []


def _pieces(lines: Lines, header: _Header, wanted: Wanted, extras: dict[str, int]) -> Iterator[Block]:
    columns = wanted.require(header.names, lines.name)
    names, delimiter, width = header.names, header.delimiter, len(header.headings)
    positions = {name: names.index(name) for name in columns} | extras
    marks, numeric = DecimalMarks(delimiter), positions[columns[0]]
    following = (lines.recoded(line, header.code_page) for line in lines)
    for line in following:
        number = lines.number
        if _is_skipped(line, header, wanted):
            continue
        try:
            cells = split_cells(line, delimiter, following)
        except ValueError as error:
            raise lines.error(str(error), number) from None
        if len(cells) != width:
            cells = _padded(cells, header, lines, number)
        if _repeats_header(cells, names, numeric):  # files joined end to end
            continue
        row = {name: cells[position] for name, position in positions.items()}
        is_bare = '"' not in line and " " not in line
        if delimiter != "," or not is_bare:
            try:
                marks.rewrite(row, columns)
            except ValueError as error:
                raise lines.error(str(error), number) from None
        yield from blocks_of([(number, row)])
        if marks.seen == {"."} or (delimiter == "," and not marks.seen):
            text = lines.take(_plain_rows(delimiter, width, numeric, is_bare))
            cells = text.replace('"', "").replace(delimiter, " ").split()
            numbers = np.arange(len(cells) // width) + lines.number + 1
            lines.advance(len(numbers))
            yield Block(numbers, {name: cells[position::width] for name, position in positions.items()})


@functools.lru_cache(maxsize=16)
def _plain_rows(delimiter: str, width: int, numeric: int, is_bare: bool) -> re.Pattern[str]:
    """Lines that need none of that care: full rows of single words, with a number in one place.

    Without quotation marks and padding, the pattern matches twice as fast.
    """
    starts = [r"[+-]?\.?[0-9]" if position == numeric else "[0-9A-Za-z_.+-]" for position in range(width)]
    cells = [start + "[0-9A-Za-z_.+/-]{0,999}" for start in starts]
    space = "" if is_bare else " *"
    between = r"[ \t]+" if delimiter == " " else space + re.escape(delimiter) + space
    row = between.join(cell if is_bare else f'(?:{cell}|"{cell}")' for cell in cells)
    return re.compile(rf"(?:{space}{row}{space}\r?\n)*" if width <= _PLAIN_WIDTH else "")


def _repeats_header(cells: list[str], names: list[str], numeric: int) -> bool:
    return not _NUMBER_START.match(cells[numeric]) and [column_name(cell) for cell in cells] == names


def _padded(cells: list[str], header: _Header, lines: Lines, number: int) -> list[str]:
    """A short row with empty cells added. Between spaces nothing shows which cell is missing."""
    missing = len(header.headings) - len(cells)
    if missing > 0 and header.delimiter != " " and len(cells) > 1:
        return cells + [""] * missing
    cause = (
        f"the header on line {header.line} has {len(header.headings)} cells, and this row has {len(cells)}"
    )
    if missing < 0 and header.delimiter == ",":
        cause += "; with decimal commas, part the cells by semicolons"
    raise lines.error(cause, number)


def _count_rows(lines: Lines) -> int | None:
    """About how many rows a file has still, so that too many are refused at once."""
    stream, block, count = lines.stream, lines.ahead(), 0
    try:
        start = stream.tell()
    except (OSError, AttributeError):  # a pipe
        return None
    with contextlib.suppress(UnicodeError):  # it is reported when it is reached, as is an endless line
        while count <= limits.FILE_ROWS and 0 < len(block) < 2 * LINE_LENGTH:
            block = "\n" + block.removesuffix("\n") + "\n"
            count += block.count("\n") - 1 - _BEFORE_NO_ROW.subn("", block)[1]
            block = stream.read(LINE_LENGTH) + stream.readline(LINE_LENGTH)
    stream.seek(start)
    return count
