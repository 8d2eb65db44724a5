"""The points that a range such as 10:1000 or -1:1:101 stands for."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.arguments.exact import nearest_double, shown
from mpclassical.arguments.options import read_degree, read_finite
from mpclassical.output.digits import exact_text

DEFAULT_COUNT = 50
MAX_COUNT = 1000
_GEOMETRIC_FROM = 20  # a degree or order that spans this ratio is sampled evenly in its logarithm
_STEP_DIGITS = 2  # a sample is rounded to a hundredth of the spacing, so that it prints short and exactly


class Axis(NamedTuple):
    """The ascending samples of one argument."""

    name: str
    values: list[Any]  # fmpq, or doubles
    geometric: bool

    def describe(self) -> str:
        spacing = ", evenly in the logarithm" if self.geometric else ""
        first, last = map(number_text, (self.values[0], self.values[-1]))
        return f"{len(self.values)} values of {self.name} from {first} to {last}{spacing}"


def number_text(number: Any) -> str:
    """An argument, exactly. A double's own shortest text means the same under `--inputs double`."""
    return repr(number) if isinstance(number, float) else exact_text(fmpq(number))


def read_range(text: str, name: str) -> Axis:
    """START:STOP or START:STOP:COUNT, with both ends. Degrees are whole, and none is repeated."""
    parts = text.split(":")
    if len(parts) not in (2, 3) or not all(parts):
        raise ValueError(f"a range of {name} must be START:STOP or START:STOP:COUNT, got {shown(text)}")
    start, stop = (fmpq(read_degree(part)) if name == "n" else _read_end(part, name) for part in parts[:2])
    if not start < stop:
        raise ValueError(f"a range of {name} must rise from START to STOP, got {shown(text)}")
    count = read_degree(parts[2], MAX_COUNT, f"the COUNT of {name}", 2) if parts[2:] else DEFAULT_COUNT
    geometric = name in ("n", "nu") and start > 0 and stop >= _GEOMETRIC_FROM * start
    if geometric:
        first, last = (_log10(end) for end in (start, stop))
        logs = (first + (last - first) * k / (count - 1) for k in range(count))
        samples = [fmpq(10) ** math.floor(log) * fmpq(*(10 ** (log % 1)).as_integer_ratio()) for log in logs]
    else:
        samples = [start + (stop - start) * k / (count - 1) for k in range(count)]
    inner = (_rounded(sample, sample - before, name == "n") for before, sample in zip(samples, samples[1:-1]))
    return Axis(name, sorted({start, *(min(max(value, start), stop) for value in inner), stop}), geometric)


def _read_end(text: str, name: str) -> fmpq:
    number = read_finite(text, name)
    if not isinstance(number, fmpq) or math.isinf(nearest_double(number)):
        raise ValueError(f"a range of {name} must have real ends within a double's range, got {shown(text)}")
    return number


def _rounded(sample: fmpq, spacing: fmpq, whole: bool) -> fmpq:
    power = math.floor(_log10(spacing)) - _STEP_DIGITS
    unit = fmpq(10) ** (max(power, 0) if whole else power)
    return (sample / unit + fmpq(1, 2)).floor() * unit


def _log10(number: fmpq) -> float:
    return math.log10(int(number.p)) - math.log10(int(number.q))
