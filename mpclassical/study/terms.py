"""How many terms an expansion needs at one point, and the proven error of each count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from mpclassical import expansions, limits
from mpclassical.arguments.options import read_choice
from mpclassical.backends.balls import precision
from mpclassical.expansions.base import Expansion
from mpclassical.output.digits import decimal_ball, exact_text, rounded_rational
from mpclassical.study.sampling import number_text

_FURTHER = 2  # counts listed after the one that is enough, or after the best
_ERROR_DIGITS = 6


def named_expansion(name: str) -> Expansion:
    return getattr(expansions, read_choice(name, "the expansion", sorted(expansions.__all__)))


def point_text(names: Sequence[str], point: Sequence[Any]) -> str:
    return ", ".join(f"{name} = {number_text(value)}" for name, value in zip(names, point))


def tolerance_text(tolerance: fmpq) -> str:
    """Three digits at most."""
    mantissa, e, exponent = rounded_rational(tolerance, 3).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def count_text(count: int) -> str:
    return f"{count} term{'s' * (count != 1)}"


@dataclass(frozen=True)
class TermTable:
    """`errors[k − 1]` is the proven (true value − sum of k terms)/E."""

    expansion: Expansion
    point: Sequence[Any]
    tolerance: fmpq
    needed: int | None
    errors: Sequence[arb]

    @classmethod
    def of(cls, expansion: Expansion, point: Sequence[Any], tolerance: fmpq, listed: int | None) -> TermTable:
        """It lists so many counts; by default until just past the one that is enough, or else the best."""
        at = expansion._at(*point)
        needed = at.least_count(tolerance)
        last = listed or min((needed or limits.TERMS) + _FURTHER, limits.TERMS)
        errors = at.errors(range(1, last + 1))
        if needed is None and listed is None:
            errors = errors[: best_count(errors) + _FURTHER]
        return cls(expansion, point, tolerance, needed, errors)

    @property
    def title(self) -> str:
        return f"{self.expansion.name} at {point_text(self.expansion.arguments, self.point)}"

    def __str__(self) -> str:
        lines = [self.title, "", "terms  proven error, (true value - sum)/E"]
        for count, error in enumerate(self.errors, 1):
            lines.append(f"{count:5}  {_error_text(error)}{'  <- enough' if count == self.needed else ''}")
        return "\n".join([*lines, "", self._verdict()])

    def to_dict(self) -> dict[str, Any]:
        balls = (decimal_ball(error, _ERROR_DIGITS) for error in self.errors)
        return {
            "expansion": self.expansion.name,
            "point": dict(zip(self.expansion.arguments, map(number_text, self.point))),
            "tolerance": exact_text(self.tolerance),
            "terms_needed": self.needed,
            "errors": [
                {"terms": count, "error": middle, "radius": radius}
                for count, (middle, radius) in enumerate(balls, 1)
            ],
        }

    def _verdict(self) -> str:
        goal = f"an error of at most {tolerance_text(self.tolerance)}*E"
        if self.needed:
            return f"Least count for {goal}: {count_text(self.needed)}."
        best = count_text(best_count(self.errors))
        return f"No count up to {limits.TERMS} gives {goal}. Of those listed, the best is {best}."


def best_count(errors: Sequence[arb]) -> int:
    with precision(53):
        return min(range(len(errors)), key=lambda k: errors[k].abs_upper()) + 1


def _error_text(error: arb) -> str:
    middle, radius = decimal_ball(error, _ERROR_DIGITS)
    if error.contains(0):
        with precision(53):
            return f" 0 +/- {decimal_ball(arb(0, error.abs_upper()), 1)[1]}"
    return f"{'' if middle.startswith('-') else ' '}{middle} +/- {radius}"
