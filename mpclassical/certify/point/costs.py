"""Rough costs of the routes in microseconds, which order them. A poor estimate costs time, never a digit."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import Any

BUDGET = 1e8  # a route that would take longer than this is not tried


def multiplication(bits: float) -> float:
    """One product of balls, with Python's overhead."""
    return 0.15 + 0.25 * (bits / 1500) ** 1.6


def contour(bits: int) -> float:
    return 3e4 * max(1.0, bits / 170) ** 2.1


def shared(setup: float) -> float:
    """A set-up too short to notice is likely to serve many points."""
    return setup / 16 if setup < 3e4 else setup


def rounded_up(size: float, least: int = 8) -> int:
    """The next number with three significant bits, so that nearby sizes share their cached work."""
    whole = max(least, math.ceil(size))
    step = 1 << max(0, whole.bit_length() - 3)
    return -(-whole // step) * step


class Recent(dict):
    """A cache of the last few results. Use it under flint's lock."""

    SIZE = 16

    def made(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if key not in self:
            value = make()
            if len(self) >= self.SIZE:
                del self[next(iter(self))]
            self[key] = value
        return self[key]
