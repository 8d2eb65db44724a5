"""Newton's method on u = p·√(wσ/h), which solves u″ + Qu = 0 in y, with Q = R/σ² from `normal_form`.

Since u″ vanishes with u, Newton's step δ misses the zero by about Qδ³/3 only. The spacing at a zero
is 2κ/u′² for Jacobi and 1/u′² for Laguerre. A family here is exact or lifted.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from mpclassical.backends.protocol import Number
from mpclassical.certify.point.constants import log_weight
from mpclassical.errors import AccuracyError
from mpclassical.families import Family, Jacobi

ORDER = 4  # of `Step.corrected`
MOST_STEPS = 8  # from a guess with 7 bits they would give half a million


class Step(NamedTuple):
    newton: arb  # δ = −u/u′
    bend: arb  # Qδ², the square of the error in phase
    corrected: arb  # a step of the fourth order, exact

    @classmethod
    def at(cls, family: Family, y: Number, value: arb, slope: arb) -> Step:
        """From u and u′, up to a common factor."""
        sigma, potential = family.normal_form(y)
        newton = -value / slope
        bend = newton * newton * (potential / (sigma * sigma))
        if not abs(bend) < 1:
            raise not_converged()
        return cls(newton, bend, (newton * (1 - bend / 3)).mid())


def not_converged() -> AccuracyError:
    return AccuracyError("Newton's method did not converge to a node of the rule")


def normal_slope(family: Family, y: Number, value: arb, slope: arb) -> arb:
    """u′ from p and dp/dy, on the scale on which u is p."""
    a, b, c = family.weight()
    growth = (a + 1) / y + ((b + 1) / (y - 2) if isinstance(family, Jacobi) else c)
    return slope + value * growth / 2


def spacing_at(family: Family, y: Number, slope: arb, log_norm: arb) -> arb:
    """From `normal_slope` at the zero, of a polynomial whose h has this logarithm."""
    wronskian = 2 * family.kappa if isinstance(family, Jacobi) else 1
    scale = (log_norm - log_weight(family, family.position_at(y))).exp() / family.normal_form(y)[0]
    return wronskian * scale / (slope * slope)
