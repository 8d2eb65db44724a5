"""JSON, read one row at a time, and the C header that `table` writes."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

from mpclassical.arguments.exact import shown
from mpclassical.oracle.files.rows import (
    FORMAT_VERSION,
    Row,
    Source,
    Wanted,
    blocks_of,
    column_name,
    extra_columns,
)
from mpclassical.oracle.files.text import LINE_LENGTH, Lines

C_HEADER_START = "/* mpclassical-table "

JSON_START = re.compile(r'\s*(?:\{\s*(?:["}]|$|//)|\[\s*(?:[\[{\]]|$|//))')

_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)  # numbers stay text
_SPACE = re.compile(r"(?:\s+|(?://|#)[^\r\n]*|/\*.*?\*/)*", re.DOTALL)  # and comments
_ALL = re.compile(r".*", re.DOTALL)
_FENCE = ("`", "~")
_C_EXACT_CELLS = re.compile(r'\s*\{[^{"]*\{([^{}]*)\}')
_C_ROW_LINES = 10**4  # more than the longest row takes
_C_CONDITION = re.compile(r"#ifdef __cplusplus|#else.*?#endif", re.DOTALL)  # around a long string


def read_json(lines: Lines, wanted: Wanted) -> Source:
    """A table's object with its "rows", a list of rows, or one row after another (JSON Lines)."""
    settings: dict[str, Any] = {}
    return _source(_json_rows(_Scanner(lines), settings), settings, lines, wanted)


def read_c_header(lines: Lines, wanted: Wanted) -> Source:
    try:
        settings = _DECODER.raw_decode(next(lines).removeprefix(C_HEADER_START))[0]
        columns = list(settings["columns"])
    except (json.JSONDecodeError, KeyError, TypeError):
        raise lines.error("the table's description is damaged") from None
    return _source(_c_rows(lines, columns), settings, lines, wanted)


def _c_rows(lines: Lines, columns: list[str]) -> Iterator[Row]:
    for line in itertools.dropwhile(lambda line: not line.startswith("static"), lines):
        if line.startswith("};"):
            return
        if line.lstrip().startswith("{"):
            number = lines.number
            pieces = [line]
            while not pieces[-1].rstrip().endswith("}},") and len(pieces) < _C_ROW_LINES:
                pieces.append(next(lines, ""))
            match = _C_EXACT_CELLS.match(_C_CONDITION.sub("", "".join(pieces)))
            if not match:
                raise lines.error("this is not a row as `table` writes it", number)
            yield number, dict(zip(columns, re.sub(r'[\s"]', "", match[1]).split(",")))
    raise lines.error("the table is cut short")


def _source(objects: Iterator[Row], settings: dict[str, Any], lines: Lines, wanted: Wanted) -> Source:
    first = next(objects, None)
    _check_version(settings, lines)
    if first is None:
        raise ValueError(f"{lines.name} has no rows")
    columns = wanted.require([column_name(key) for key in first[1]], f"{lines.name}, line {first[0]}")
    extras = tuple(extra_columns(list(first[1]), columns))
    inputs = settings.get("inputs")

    def rows() -> Iterator[Row]:
        for number, item in itertools.chain([first], objects):
            named = {column_name(key): cell for key, cell in item.items()}
            for name in columns:
                if not isinstance(named.get(name), str):
                    got = shown(json.dumps(named[name])) if name in named else "nothing"
                    raise lines.error(f"{name} must be a number, got {got}", number)
            row = {name: named[name] for name in columns} | {name: item.get(name, "") for name in extras}
            yield number, row | {"inputs": str(named.get("inputs", inputs))}
        _check_version(settings, lines)
        if settings.get("inputs") != inputs:
            raise ValueError(f'{lines.name}: "inputs" must stand before "rows"')

    return Source(lines.name, columns, blocks_of(rows()), extras, settings=settings, guesses=lines.guesses)


def _check_version(settings: dict[str, Any], lines: Lines) -> None:
    known = [str(version) for version in range(1, FORMAT_VERSION + 1)]
    version = str(settings.get("version", 1)).removesuffix(".0")
    if settings.get("format") == "mpclassical-table" and version not in known:
        raise ValueError(
            f"{lines.name} is a table of version {shown(version)}, and this release reads "
            f"up to version {FORMAT_VERSION}; upgrade mpclassical"
        )


def _json_rows(scanner: _Scanner, settings: dict[str, Any]) -> Iterator[Row]:
    if scanner.next_character() == "[":
        yield from scanner.list_of_rows()
    else:
        line, is_table = scanner.line, False
        members: dict[str, Any] = {}
        for _ in scanner.members("{", "}"):
            key = str(scanner.value())
            scanner.take(":")
            if key == "rows" and scanner.next_character() == "[":
                is_table = True
                settings.update(members)
                yield from scanner.list_of_rows()
            else:
                (settings if is_table else members)[key] = scanner.value()
        if not is_table:
            yield line, members
            while scanner.next_character() not in ("", *_FENCE):
                yield scanner.row()
    if scanner.next_character() in _FENCE:
        scanner.skip_prose()
    if scanner.next_character():
        raise scanner.error("more text follows the end of the table")


class _Scanner:
    """Walks the outer levels of a JSON text, and leaves each inner value to the json module."""

    def __init__(self, lines: Lines) -> None:
        self.lines, self.line = lines, lines.number + 1
        self.text, self.position = "", 0

    def next_character(self) -> str:
        """What follows the white space; "" at the end."""
        skipped = 0
        while skipped <= LINE_LENGTH:
            while len(self.text) - self.position < LINE_LENGTH and self._read_more():
                pass
            space = _SPACE.match(self.text, self.position)
            assert space is not None
            skipped += len(space[0])
            self._advance(space.end())
            if not space[0]:
                return self.text[self.position : self.position + 1]
        raise self.error(f"more than {LINE_LENGTH:,} characters of white space")

    def skip_prose(self) -> None:
        """Pass what follows a fence, but not another table."""
        for line in self.text[self.position :].splitlines(keepends=True):
            if JSON_START.match(line):
                return
            self._advance(self.position + len(line))

    def take(self, allowed: str) -> str:
        character = self.next_character()
        if not character or character not in allowed:
            raise self.error(f"expected {' or '.join(allowed)}, got {character or 'the end of the file'}")
        self.position += 1
        return character

    def members(self, opening: str, closing: str) -> Iterator[None]:
        """Stops before each member of a list or an object, for the caller to read it."""
        self.take(opening)
        if self.next_character() == closing:
            self.take(closing)
            return
        yield
        while self.take("," + closing) == ",":
            yield

    def list_of_rows(self) -> Iterator[Row]:
        return (self.row() for _ in self.members("[", "]"))

    def row(self) -> Row:
        if self.next_character() != "{":
            raise self.error('each row must be an object such as {"n": 3, "x": 0.5, "value": -0.4375}')
        return self.line, self.value()

    def value(self) -> Any:
        self.next_character()
        try:
            value, end = _DECODER.raw_decode(self.text, self.position)
        except json.JSONDecodeError as error:
            self._advance(error.pos)
            cause = error.msg.removesuffix(" at").removesuffix(" starting")
            raise self.error(f"not JSON, or a row above {LINE_LENGTH:,} characters ({cause})") from None
        except RecursionError:
            raise self.error("lists or objects are nested too deeply") from None
        self._advance(end)
        return value

    def error(self, cause: str) -> ValueError:
        return self.lines.error(cause, self.line)

    def _advance(self, position: int) -> None:
        self.line += self.text.count("\n", self.position, position)
        self.position = position

    def _read_more(self) -> bool:
        if more := self.lines.take(_ALL):
            self.text, self.position = (
                self.text[self.position :] + self.lines.recoded(more.lstrip("\ufeff")),
                0,
            )
        return bool(more)
