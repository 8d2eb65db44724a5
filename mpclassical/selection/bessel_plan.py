"""Which of the appendix's methods serves J_ν(x) in doubles, and with how many terms.

The choice is arithmetic on doubles, so it runs on one point or on arrays of x and of ν.
"""

from __future__ import annotations

import math
from itertools import count
from typing import NamedTuple

from mpclassical.backends.protocol import Known, Machine

TOLERANCE = 2.0**-56  # on the first term left out, relative to the envelope

# Term k of Debye's and Hankel's sums is about Γ(k)/(π(2φ)^k), where φ is the phase or decay from the
# turning point. They reach the tolerance from φ = 19.5 on; the Airy table ends at φ = 24.
ASYMPTOTIC_SIZES = (22.0, 40.0, 150.0, 3000.0)
# The series cancels by I_0(x)/E, which at 30 is 42 of the 51 bits that double-doubles can spare.
SERIES_REACHES = (1.0, 4.0, 12.0, 22.0, 30.0)
# From this order on, the Airy form's Taylor series in ζ run at no more than 0.27 of their radius.
LARGE_ORDER = 50
AIRY_PAIRS = 5  # the next pair of orders is about 50^−10·A_5(0) = 2·10^−20
AIRY_LENGTH = 28  # 0.27^28 is 10^−16, and the coefficients start at 10^−6
MILLER_REACHES = (50.0, 87.0)  # at x = 87 and ν = 50 the phase is 22
# Below this phase the closed form of ζ keeps fewer than 64 bits at the order 10^9, and t² < 0.002.
NEAR_TURNING = 2.0**-10
NEAR_LENGTH = 7


class Plan(NamedTuple):
    method: str
    terms: int


def asymptotic_terms(size: float) -> int:
    """Terms for a phase or decay φ ≥ size. Hankel's early terms, (ν²/2x)^k/k!, count as φ = 22x/ν²."""

    def term(k: int) -> float:
        late = math.gamma(k) / (math.pi * (2 * size) ** k)
        return max(late, (ASYMPTOTIC_SIZES[0] / (2 * size)) ** k / math.factorial(k))

    return next(k for k in count(2) if term(k) < TOLERANCE)


def series_terms(reach: float) -> int:
    """Terms for x ≤ reach. The worst order is −1, where term k is (x/2)^(2k−1)/(k!(k−1)!) and E > x/256."""
    sizes = ((reach / 2) ** (2 * k - 2) / (math.factorial(k) * math.factorial(k - 1)) for k in count(1))
    return next(k for k, size in enumerate(sizes, 1) if 128 * size < TOLERANCE)


def miller_steps(reach: float) -> int:
    """Steps for x ≤ reach: until a term of the normalising sum is negligible, whatever μ up to 50 is."""

    def log_term(mu: int, k: int) -> float:
        order = mu + 2 * k
        r = math.sqrt(max(0.0, 1 - (reach / order) ** 2))
        weight = math.log(order) + math.lgamma(mu + k) - math.lgamma(k + 1) - mu * math.log(reach / 2)
        return weight - order * (math.atanh(r) - r)

    orders = range(0, LARGE_ORDER + 1, 5)
    first = math.ceil(reach / 2)
    return 2 * next(k for k in count(first) if max(log_term(mu, k) for mu in orders) < math.log(TOLERANCE))


PLANS = (
    *(Plan("series", series_terms(reach)) for reach in SERIES_REACHES),
    *(Plan("miller", miller_steps(reach)) for reach in MILLER_REACHES),
    *(Plan(name, AIRY_PAIRS) for name in ("airy_exponential", "airy_near", "airy_oscillating")),
    *(
        Plan(name, asymptotic_terms(size))
        for name in ("debye_exponential", "debye_oscillating", "hankel")
        for size in ASYMPTOTIC_SIZES
    ),
)
NAMES = {
    "series": "power series",
    "miller": "Miller algorithm",
    "airy": "Airy-type expansion",
    "debye": "Debye expansion",
    "hankel": "Hankel expansion",
}
_FIRST = {plan.method: index for index, plan in reversed(list(enumerate(PLANS)))}


def choose(B: Machine, nu: Known, x: Known) -> Known:
    """The index in PLANS for each point, for doubles ν and x > 0."""
    order = abs(nu)
    root = B.sqrt(abs(x - order)) * B.sqrt(x + order)
    phase = root - order * B.atan2(root, order)
    decay = order * (B.log(order + root) - B.log(x)) - root
    size = B.where(x > order, phase, -decay)
    hankel_size = x * (ASYMPTOTIC_SIZES[0] / B.maximum(order * order, ASYMPTOTIC_SIZES[0]))
    # Far left of the turning point Debye's sum becomes Stirling's series, which is like φ = 2ν.
    debye_size = B.where(size < -2 * order, 2 * order, abs(size))

    debye = B.where(x > order, _FIRST["debye_oscillating"], _FIRST["debye_exponential"])
    debye = debye + B.rank(ASYMPTOTIC_SIZES[1:], debye_size)
    airy = _FIRST["airy_exponential"] + B.rank((-NEAR_TURNING, NEAR_TURNING), size)
    large = B.where(abs(size) < ASYMPTOTIC_SIZES[0], airy, debye)

    series_or_miller = B.rank((*SERIES_REACHES, *MILLER_REACHES[:-1]), x)
    series_or_miller = B.where(nu > -1, series_or_miller, B.maximum(series_or_miller, _FIRST["miller"]))
    small = B.where(size < ASYMPTOTIC_SIZES[0], series_or_miller, debye)

    hankel = _FIRST["hankel"] + B.rank(ASYMPTOTIC_SIZES[1:], hankel_size)
    return B.where(hankel_size < ASYMPTOTIC_SIZES[0], B.where(order < LARGE_ORDER, small, large), hankel)


def choose_modified(B: Machine, nu: Known, x: Known) -> Known:
    """The same for I_ν(x), which has no turning point: the series, Debye's form or Hankel's."""
    series = B.rank(SERIES_REACHES[:-1], x)
    asymptotic = B.where(x < nu * nu, _FIRST["debye_exponential"], _FIRST["hankel"])
    return B.where((x < SERIES_REACHES[-1]) & (nu < LARGE_ORDER), series, asymptotic)
