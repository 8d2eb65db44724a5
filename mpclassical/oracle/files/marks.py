"""Decimal commas and thousands separators, told apart by what the file has shown so far."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

_EITHER = re.compile(r"[+\-−]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 is 1234 to some and 1.234 to others
_GROUPED = re.compile(
    r"[+\-−]?[1-9]\d{0,2}([., '’\u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?",
)
_OTHER_MARK = {".": ",", ",": "."}


class DecimalMarks:
    """Rewrites the numbers of each row of one file with a decimal point and no thousands separator."""

    def __init__(self, delimiter: str) -> None:
        self.usual = "," if delimiter == ";" else "."
        self.seen: set[str] = set()

    def rewrite(self, cells: dict[str, Any], columns: Sequence[str]) -> None:
        doubtful = []
        for name in columns:
            text = cells[name] = cells[name].strip()
            if match := _EITHER.fullmatch(text):
                doubtful.append((name, match[1]))
            elif match := _GROUPED.fullmatch(text):
                self.seen.update(match[2] or _OTHER_MARK.get(match[1], ""))
                cells[name] = text.replace(match[1], "").replace(",", ".")
            elif "." in text:
                self.seen.add(".")
            elif text.count(",") == 1 and not text.startswith("("):
                self.seen.add(",")
                cells[name] = text.replace(",", ".")
        for name, mark in doubtful:
            text = cells[name]
            if (self.seen or {self.usual}) != {mark}:
                raise ValueError(
                    f"{name} is {text!r}, which could be {text.replace(mark, '')} or "
                    f"{float(text.replace(',', '.').replace('−', '-')):g}; "
                    "write it without a thousands separator, or with four decimals"
                )
            cells[name] = text.replace(",", ".")
