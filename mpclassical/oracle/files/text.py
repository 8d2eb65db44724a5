"""Bytes to lines: the encoding, any line end, and a bound on how much is read."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO, Any

from mpclassical import limits

LINE_LENGTH = 10**6  # characters; far more than a row of the longest numbers allowed
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)?")
WESTERN = "cp1252"
_AT_HAND = 2**17  # characters that are read at a time, and then the rest of their last line
_LINES = 3 * limits.FILE_ROWS  # empty lines and comments count too, so that no stream is read for ever

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89HDF": "HDF5",
    b"ARROW1": "an Arrow file",
}
_SAMPLE_BYTES = 256
_UNDECODED = re.compile("[\udc80-\udcff]+")


class Lines:
    """An iterator over a stream's lines, which knows the `number` of the last one."""

    def __init__(self, stream: IO[str], name: str) -> None:
        self.stream, self.name, self.number = stream, name, 0
        self.guesses: set[str] = set()  # the code pages that text was taken to be in
        self._text, self._position, self._is_open = "", 0, True

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        line = self.take(LINE)
        if not line:
            raise StopIteration
        self.advance(1)
        if len(line) > LINE_LENGTH:
            raise self.error(f"it is longer than {LINE_LENGTH:,} characters, the most that is allowed")
        return line.lstrip("\ufeff")  # joined files keep their marks

    def take(self, pattern: re.Pattern[str]) -> str:
        """What the pattern matches of the text that is at hand. The caller counts its lines."""
        self._fill()
        match = pattern.match(self._text, self._position)
        assert match is not None
        self._position = match.end()
        return match[0]

    def advance(self, count: int) -> None:
        self.number += count
        if self.number > _LINES:
            raise self.error(f"a file may have at most {_LINES:,} lines, empty ones included")

    def ahead(self) -> str:
        """The next whole lines, or the start of one that is too long, which are still to be read."""
        self._fill()
        return self._text[self._position :]

    def put_back(self, line: str) -> None:
        self._position -= len(line)
        self.number -= 1

    def recoded(self, text: str, code_page: str = WESTERN) -> str:
        if (result := recoded(text, code_page)) is not text:
            self.guesses.add(code_page)
        return result

    def error(self, cause: str, number: int | None = None) -> ValueError:
        return ValueError(f"{self.name}, line {number or self.number}: {cause}")

    def _fill(self) -> None:
        if self._position < len(self._text) or not self._is_open:
            return
        try:
            self._text, self._position = self.stream.read(_AT_HAND) + self.stream.readline(LINE_LENGTH + 1), 0
        except UnicodeError as error:
            raise ValueError(f"{self.name} cannot be decoded after line {self.number}: {error}") from None
        self._is_open = len(self._text) > 0


def decoded(stream: Any, name: str, encoding: str | None) -> io.TextIOWrapper:
    """The text of a buffered binary stream. Bytes that are not UTF-8 are kept for `recoded`."""
    start = stream.peek(_SAMPLE_BYTES)[:_SAMPLE_BYTES]
    for signature, kind in _NOT_TEXT.items():
        if start.startswith(signature):
            raise ValueError(f"{name} is {kind}, not text; save it as CSV")
    try:
        return io.TextIOWrapper(stream, encoding or _encoding(start), errors="surrogateescape", newline="")
    except LookupError:
        raise ValueError(f"encoding must be a name such as 'cp1252', got {encoding!r}") from None


def recoded(line: str, code_page: str) -> str:
    """The line itself if it was valid UTF-8, else its bytes read in a code page."""
    if line.isascii() or not _UNDECODED.search(line):
        return line
    if code_page == WESTERN:  # its letters hardly ever form valid UTF-8, so what is valid is kept
        return _UNDECODED.sub(lambda run: _in_code_page(run[0], code_page), line)
    return _in_code_page(line, code_page)


def _in_code_page(text: str, code_page: str) -> str:
    return text.encode("utf-8", "surrogateescape").decode(code_page, "replace")


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 8:  # in UTF-16 every other byte of an ASCII character is 0
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
