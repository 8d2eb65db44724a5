"""The C header that `gauss` writes: a description, an array for each column, and perhaps the exact digits."""

from __future__ import annotations

import json
import re

import numpy as np

from mpclassical.oracle.files.rows import Block, Source, Wanted
from mpclassical.oracle.files.text import Lines

RULE_HEADER_START = re.compile(r'#ifndef[^/]{1,300}/\* (?=\{"format": "mpclassical-rule")')

_ARRAY = re.compile(
    r"^static const [\w ]+_(nodes|weights|indices|text)\[\w+\] = \{(.*?)^\};", re.DOTALL | re.MULTILINE
)
_FIELDS = re.compile(r"^struct \w+ \{ const char ([\w*, ]+);", re.MULTILINE)
_COLUMNS = {"nodes": "node", "weights": "weight", "indices": "index"}


def read_rule_header(lines: Lines, wanted: Wanted) -> Source:
    text = "".join(lines)
    try:
        settings = json.loads(text[text.index("/*") + 2 : text.index("*/")].replace("\n", " "), strict=False)
        arrays = {name: re.sub(r'[\s"{}]', "", body).split(",")[:-1] for name, body in _ARRAY.findall(text)}
        if fields := _FIELDS.search(text):
            names = re.findall(r"\w+", fields[1])
            cells = {name: arrays["text"][place :: len(names)] for place, name in enumerate(names)}
        else:
            cells = {
                _COLUMNS[name]: [cell.replace("HUGE_VAL", "inf") for cell in arrays[name]] for name in arrays
            }
        (count,) = set(map(len, cells.values()))
    except (ValueError, KeyError):
        raise ValueError(f"{lines.name} is not a rule as `gauss` writes it, or is cut short") from None
    columns = wanted.require(list(cells), lines.name)
    block = Block(np.arange(count) + 1, {name: cells[name] for name in columns})
    return Source(lines.name, columns, [block], total=count, settings=settings, row_word="row")
