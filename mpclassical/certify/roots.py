"""The root of an increasing function, enclosed (docs/proofs/expansions.md)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import arb

from mpclassical.backends.balls import plus_minus

_NEWTON_STEPS = 40  # they converge from one side, and then double the digits


def enclosed_root(E: Any, function: Callable[[Any, arb], tuple[arb, arb]], target: arb, start: arb) -> arb:
    """The y > 0 at which the function has this value, or NaN."""
    y = start
    for _ in range(_NEWTON_STEPS):
        y = y.mid()
        value, slope = function(E, y)
        step = (value - target) / slope
        if step.contains(0) or y.abs_upper() > abs(step) * 2 ** (E.bits - 2):
            # While the slope keeps half its size, the function passes the target within twice the step.
            root = y + plus_minus(2 * step)
            return root if root > 0 and 2 * function(E, root)[1] > slope else arb("nan")
        y -= step
    return arb("nan")
