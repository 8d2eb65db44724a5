"""The arb backend at complex points: a formula's real data stay real balls."""

from __future__ import annotations

from typing import Any

from flint import acb, arb

from mpclassical.backends.balls import Balls, plus_minus


def disc(radius: arb) -> acb:
    """A ball around 0 that holds every complex number no larger than `radius` in size."""
    side = plus_minus(radius)
    return acb(side, side)


class ComplexBalls(Balls):
    """The functions take their principal branches."""

    sqrt = staticmethod(acb.sqrt)

    def number(self, value: Any) -> Any:  # type: ignore[override]
        return value if isinstance(value, acb) else arb(value)

    def atan2(self, y: Any, x: Any) -> acb:  # type: ignore[override]
        """The continuation from y > 0 to wherever x/y is not imaginary."""
        return arb.pi() / 2 - acb(x / y).atan()
