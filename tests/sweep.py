"""The promise for doubles, swept against proven balls: `python -m tests.sweep [SETS [SEED]]`.

A set is a function with a degree, parameters, a norm and a derivative. Its points lie all over the
oscillating range, at log-uniform distances from each end point and turning point, and on both sides of each
seam between methods. They are computed as one long array, and some again in every other way of calling.
The balls are those of double-doubles. Some are held against arb, and some of arb's against a second route.
"""

import math
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

import mpclassical as mc
from mpclassical.backends.ball_arrays import Ball, ball_arrays
from mpclassical.certify.arrays import Enclosures, enclose_many
from mpclassical.certify.references import reference
from mpclassical.families.table import POLYNOMIALS
from tests import spot_checks
from tests.truth import EPS, error_in_eps, rational

PROMISE = 16  # eps·E
POINTS = 10_000  # in a set, before those at the seams
BITS = 64
WIDEST = 1 / 16  # of a ball that may judge, in eps·E
NOTABLE = 1.5  # eps·|value|: a smaller error is not worth its E
AGAINST_ARB = 10  # balls in a set
LEFT_TO_ARB = 4  # of a set's points that the balls leave open
SETS_FOR_A_SPOT_CHECK = 20
NAMES = ["jacobi"] * 6 + ["laguerre"] * 4 + ["hermite", "gegenbauer", *POLYNOMIALS]
OPTIONS = [("standard", 0)] * 3 + [("weighted", 0)] * 3 + [("orthonormal", 0), ("weighted", 1)]
OPTIONS += [("standard", 1), ("orthonormal", 2)]


class Case(NamedTuple):
    name: str
    leading: tuple
    options: dict

    def __call__(self, x, leading=None, **more):
        return getattr(mc, self.name)(*(leading or self.leading), x, **self.options, **more)

    @property
    def truth(self):
        return reference(self.name, self.leading, **self.options)


class Outcome(NamedTuple):
    counts: Counter
    error: float
    where: str


def spread(rng, low, high, size=None):
    return np.exp(rng.uniform(math.log(low), math.log(high), size))


def draw_case(rng):
    name = str(rng.choice(NAMES))
    row, (norm, derivative) = POLYNOMIALS[name], OPTIONS[rng.integers(len(OPTIONS))]
    largest = rng.choice([10, 10**6])
    parameters = [float(row.least) + float(spread(rng, 0.01, largest)) for _ in row.names[2:]]
    n = derivative + int(spread(rng, 1, 10**9)) - 1
    return Case(name, (n, *parameters), {"norm": norm, "derivative": derivative})


def draw_points(rng, case, count):
    ends, turning = case.truth.landmarks()
    low, high = turning or ends * 2 and (ends[0], ends[0] + 2)  # degree 0 may have no turning points
    anchors = rng.choice([*ends, low, high, (low + high) / 2], count // 3)
    least = max(1e-16, 0.01 / (case.leading[0] + 1) ** 2)
    distances = (high - low) * spread(rng, least, 2, len(anchors)) * rng.choice([-1, 1], len(anchors))
    x = np.concatenate([anchors + distances, rng.uniform(low, high, count - len(anchors))])
    if case.options["norm"] == "weighted":
        lower, upper = POLYNOMIALS[case.name].interval
        x = np.where((lower < x) & (x < upper), x, rng.uniform(low, high, count))
    return np.concatenate([x, *seams(rng, case, np.sort(x[: len(anchors)]))])


def seams(rng, case, x):
    """Points around each place where the method or its term count changes, among these ascending ones."""

    def method(point):
        explanation = mc.explain(case.name, *case.leading, float(point), **case.options)
        return explanation.method, explanation.terms

    for (low, below), (high, above) in pairwise((point, method(point)) for point in x[:: len(x) // 40]):
        if below != above:
            for _ in range(12):
                middle = (low + high) / 2
                low, high = (middle, high) if method(middle) == below else (low, middle)
            yield rng.uniform(low, high, 32)


def calls(rng, case, x):
    """Each way of calling, with the indices of its points, and its doubles or its signs and logarithms."""
    everything = np.arange(len(x))
    yield "a long array", everything, case(x)
    some = rng.permutation(everything)
    yield "logarithms", some[:1000], case(x[some[:1000]], log=True)
    yield "a short array", some[:50], case(x[some[:50]])
    yield "lone points", some[-8:], np.array([case(point) for point in x[some[-8:]].tolist()])
    columns = [np.full(24, argument) for argument in case.leading]
    columns[0][0] += 1  # a second degree, so that the arrays are not taken for constants
    yield "arrays of degrees", some[1:24], case(x[some[:24]], columns)[1:]


def gaps(results, balls):
    """The distance to each midpoint beyond what the promise allows besides 16 eps·E, over 2^exponent."""
    hi, lo, _, exponent = balls
    if isinstance(results, np.ndarray):
        down = np.clip(-exponent, -4000, 4000).astype(np.intc)
        largest = np.ldexp(np.copysign(np.finfo(float).max, results), down)
        distances = abs(np.ldexp(results, down) - hi - lo) - np.ldexp(5e-324, down)
        distances[(results == 0) & (exponent < -1074)] = 0
        overflows = np.sign(results) * (largest - hi - lo)  # an infinity stands for all that is beyond
        return np.where(np.isinf(results), overflows, distances)
    size = ball_arrays().floating_exp(Ball(results.log)).over(exponent)
    distances = abs((size * Ball(results.sign) - Ball(hi, lo)).hi)
    allowed = np.maximum(size.hi, abs(hi)) * np.expm1(np.spacing(abs(results.log)))
    return np.where(results.sign == 0, abs(hi), distances - allowed)


def examine(seed, index, count=POINTS):
    rng = np.random.default_rng([seed, index])
    case = draw_case(rng)
    x = draw_points(rng, case, count)
    balls, _ = enclose_many(case.truth, x, bits=BITS)
    with np.errstate(all="ignore"):
        found = [
            (way, at, gaps(results, Enclosures(*(part[at] for part in balls))))
            for way, at, results in calls(rng, case, x)
        ]
        units = envelopes(case, x, balls, found) * EPS
        sharp = balls.radius < WIDEST * units
        errors = [np.where(sharp[at], np.nan_to_num(gap / units[at], nan=np.inf), 0) for _, at, gap in found]
    worst = max(
        (error.max(), way, float(x[at[error.argmax()]])) for (way, at, _), error in zip(found, errors)
    )
    counts = Counter(doubles=sum(int(sharp[at].sum()) for _, at, _ in found), sets=1)
    for point in rng.permutation(x[~sharp])[:LEFT_TO_ARB].tolist():
        error = error_in_eps(case.name, case.leading, point, case(point), **case.options)
        worst = max(worst, (error, "lone points", point))
    counts["points that the balls left open"] = int((~sharp).sum())
    for at in rng.choice(np.flatnonzero(np.isfinite(balls.radius)), AGAINST_ARB):
        counts["balls held against arb"] += 1
        counts["FAILED against arb"] += not balls.ball(at).overlaps(case.truth.enclose(rational(x[at]), 110))
    if index % SETS_FOR_A_SPOT_CHECK == 0:
        spot = spot_checks.examine(*next(spot_checks.points(1, f"{seed} {index}")))
        counts["50-digit balls held against a second route"] += 1
        counts["FAILED against a second route"] += not spot.second_route_agrees
    counts["FAILED sets of doubles"] += worst[0] > PROMISE
    return Outcome(
        counts,
        worst[0],
        f"set {index}: {case.name}{case.leading}, {case.options}, x = {worst[2]!r}, {worst[1]}",
    )


def envelopes(case, x, balls, found):
    """E over 2^exponent where an error or a radius is notable; elsewhere |value|, which is no larger."""
    sizes = abs(balls.hi)
    notable = ~(balls.radius < WIDEST * EPS * sizes)
    for _, at, gap in found:
        notable[at] |= ~(gap < NOTABLE * EPS * sizes[at])
    chosen = np.union1d(np.flatnonzero(notable), np.arange(16))
    envelope = enclose_many(case.truth, x[chosen], envelope=True, bits=BITS)[1]
    shift = np.clip(envelope.exponent - balls.exponent[chosen], -4000, 4000).astype(np.intc)
    sizes[chosen] = np.where(np.isfinite(envelope.radius), np.ldexp(envelope.hi, shift), np.nan)
    return sizes


def main(sets=10_000, seed=1):
    counts, worst = Counter(), Outcome(Counter(), 0.0, "")
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(examine, [seed] * sets, range(sets), chunksize=10):
            counts.update(outcome.counts)
            worst = max(worst, outcome, key=lambda each: each.error)
            if any(count for what, count in outcome.counts.items() if what.startswith("FAILED")):
                print(f"FAILED {outcome.error:.3g} eps·E in {outcome.where}: {+outcome.counts}", flush=True)
    for what, count in counts.items():
        print(f"{count:13,} {what}")
    print(f"worst error: {worst.error:.2f} eps·E in {worst.where}")
    return int(any(count for what, count in counts.items() if what.startswith("FAILED")))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
