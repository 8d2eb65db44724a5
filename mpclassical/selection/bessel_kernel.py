"""J_ν(x) as one kernel, in which each point has its own order and takes its own method."""

from __future__ import annotations

import math
from functools import cache, partial
from typing import Any

from mpclassical import limits
from mpclassical.backends.kernel import Kernel, Routine
from mpclassical.backends.protocol import Known
from mpclassical.selection.bessel import by_plan, joined
from mpclassical.selection.bessel_plan import ASYMPTOTIC_SIZES, PLANS, Plan, asymptotic_terms, choose

# Sums are unrolled, so only the longest of each method is compiled, and these for small x and for the tail.
_SHORTER = PLANS[1], Plan("debye_exponential", asymptotic_terms(ASYMPTOTIC_SIZES[2]))
_ANY_SIGN = "series", "hankel", "debye_oscillating"  # they do not ask whether ν ≤ −1


def widened(plan: Plan) -> Plan:
    """The plan that the kernel takes for this one."""
    enough = [other for other in PLANS if other.method == plan.method and other.terms >= plan.terms]
    return plan if plan.method == "miller" else next((p for p in enough if p in _SHORTER), max(enough))


def reflected(nu: Known, x: Known) -> tuple[Known, Known]:
    """For a whole ν, J_ν(x) = sign·J_order(|x|) with order ≥ 0 (DLMF 10.4.1, 10.11.1)."""
    turned = (nu < 0) & (nu % 1 == 0)
    return nu * (1 - 2 * turned), 1 - 2 * ((abs(nu) % 2 == 1) & ((nu < 0) != (x < 0)))


def _value(B: Any, _: None, nu: Known, x: Known) -> tuple[Known]:
    order, sign = reflected(nu, x)
    size = abs(x)
    regular = (abs(nu) <= limits.PARAMETER) & (size < math.inf) & ((x > 0) | (x < 0) & (nu % 1 == 0))
    choice, negative, value = B.where(regular, choose(B, order, size), -1), order <= -1, math.nan
    for plan in dict.fromkeys(map(widened, PLANS)):
        served = [index for index, other in enumerate(PLANS) if widened(other) == plan]
        chosen = (choice >= served[0]) & (choice <= served[-1])
        signs = [chosen] if plan.method in _ANY_SIGN else [chosen & ~negative, chosen & negative]
        for is_negative, here in enumerate(signs):
            method = partial(B.outlined(partial(_by_plan, B, plan, is_negative)), order, size)
            value = B.where(here, B.somewhere(here).either(method, value), value)
    return (B.where(abs(value) < math.inf, sign * value, math.nan),)


def _by_plan(B: Any, plan: Plan, negative: int, nu: Known, x: Known) -> Known:
    E = B.extended
    return joined(B, by_plan(B, plan, negative, E.number(nu), E.number(x)))[0]


_KERNEL = Kernel(_value, 2)


@cache
def real_bessel() -> Routine:
    """(ν, x) ↦ J_ν(x). It gives NaN at x = 0, for a bad argument, beyond |x| = 2^46 and for an overflow."""
    return _KERNEL.bind()
