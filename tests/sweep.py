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
from flint import arb

import mpclassical as mc
from mpclassical.backends.ball_arrays import Ball, Floating, ball_arrays
from mpclassical.certify.arrays import enclose_many
from mpclassical.certify.references import exact_reference
from mpclassical.evaluate.single import single
from mpclassical.families.table import FUNCTIONS, POLYNOMIALS
from tests import spot_checks
from tests.truth import EPS, rational

PROMISE = 16  # eps·E
POINTS = 11_000  # in a set, before those at the seams
SEAM_POINTS = 100
BITS = 64
WIDEST = 1 / 16  # of a ball that may judge, in eps·E
NOTABLE = 1.5  # eps·|value|: a smaller error is not worth its E
AGAINST_ARB = 50  # balls, in every fifth set
LEFT_TO_ARB = 4  # of a set's points that the balls leave open
NAMES = ["jacobi"] * 6 + ["laguerre"] * 4 + ["hermite", "gegenbauer", *POLYNOMIALS]
NAMES += ["assoc_legendre", "sph_legendre", "wigner_d", "zernike"]
OPTIONS = [("standard", 0)] * 3 + [("weighted", 0)] * 3 + [("orthonormal", 0), ("weighted", 1)]
OPTIONS += [("standard", 1), ("orthonormal", 2)]


class Case(NamedTuple):
    name: str
    leading: tuple
    options: dict

    def __call__(self, x, leading=None, **more):
        return getattr(mc, self.name)(*(leading or self.leading), x, **self.options, **more)

    @property
    def row(self):
        return FUNCTIONS[self.name].at_angle() if "angle" in self.options else FUNCTIONS[self.name]

    def truth(self):
        leading = [kind.exact(value) for kind, value in zip(self.row.arguments, self.leading)]
        return exact_reference(
            self.row, leading, self.options.get("norm", "standard"), self.options.get("derivative", 0)
        )

    def lone_method(self, x):
        explanation = mc.explain(self.name, *self.leading, x, **self.options)
        return explanation.method, explanation.terms

    def array_method(self, x):
        if self.name not in POLYNOMIALS:
            return self.lone_method(x)
        return single(
            self.name, self.options["norm"], self.options["derivative"], self.row.chart, *self.leading
        ).explain(x)


class Outcome(NamedTuple):
    counts: Counter
    error: float
    where: str


def spread(rng, low, high, size=None):
    return np.exp(rng.uniform(math.log(low), math.log(high), size))


def draw_case(rng):
    name = str(rng.choice(NAMES))
    row, largest = FUNCTIONS[name], rng.choice([10, 1000, 10**6])
    n = int(spread(rng, *((25, 400) if rng.random() < 0.25 else (1, 10**9)))) - 1  # expansions start there
    if name not in POLYNOMIALS:
        sizes = (min(n, int(spread(rng, 1, largest)) - 1) for _ in row.names[2:])
        orders = [size * int(rng.choice([-1, 1])) for size in sizes]
        n += (n - orders[0]) % 2 * (name == "zernike")
        half = 0.5 if name == "wigner_d" and rng.random() < 0.5 else 0
        return Case(name, tuple(index + half for index in (n, *orders)), {})
    norm, derivative = OPTIONS[rng.integers(len(OPTIONS))]
    parameters = [float(row.least) + float(spread(rng, 0.01, largest)) for _ in row.names[2:]]
    angle = {"angle": True} if row.interval == (-1, 1) and rng.random() < 0.15 else {}
    case = Case(name, (n + derivative, *parameters), {"norm": norm, "derivative": derivative, **angle})
    turning = case.truth().landmarks().turning_points
    if turning and rng.random() < 0.8 and not 0 < abs(case(0.4 * turning[0] + 0.6 * turning[-1])) < math.inf:
        case.options.update(norm="weighted", derivative=derivative % 2)  # which is in range
    return case


def draw_points(rng, case, landmarks, count):
    """A set keeps to one part of the domain, since set-ups are most of the work."""
    ends, turning = landmarks
    low, high = turning if len(set(turning)) == 2 else (ends[0], ends[0] + 1)  # as at degree 0
    inner = low + (high - low) * rng.uniform(0.05, 0.95, count)
    anchor = rng.choice([*ends, low, high, (low + high) / 2])
    least = max(1e-16, 0.01 / (case.leading[0] + 1) ** rng.choice([2 / 3, 2, 2]))
    x = anchor + (high - low) * spread(rng, least, rng.choice([0.3, 2]), count) * rng.choice([-1, 1], count)
    if case.options.get("norm") == "weighted" or case.name in ("assoc_legendre", "zernike"):
        lower, upper = case.row.interval
        x = np.where((lower < x) & (x < upper), x, 2 * anchor - x)
        x = np.where((lower < x) & (x < upper), x, inner)
    x = np.where(rng.random(count) < 0.25, inner, x)
    ways = case.lone_method, case.array_method, case.array_method
    return np.concatenate([x, *(seam(rng, method, np.sort(x)) for method in ways)])


def seam(rng, method, x):
    """Points around one place among these ascending ones where the method or its term count changes."""
    samples = pairwise((point, method(point)) for point in x[:: len(x) // 12].tolist())
    changes = [(low, below, high) for (low, below), (high, above) in samples if below != above]
    if not changes:
        return rng.choice(x, SEAM_POINTS)
    low, below, high = changes[rng.integers(len(changes))]
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if method(middle) == below else (low, middle)
    return np.clip(rng.uniform(2 * low - high, 2 * high - low, SEAM_POINTS), x[0], x[-1])


def calls(rng, case, x):
    """Each way of calling, with the indices of its points, and its doubles or its signs and logarithms."""
    everything = np.arange(len(x))
    yield "a long array", everything, case(x)
    some = rng.permutation(np.append(everything[-3 * SEAM_POINTS :], rng.choice(everything, 700)))
    yield "logarithms", some, case(x[some], log=True)
    yield "a short array", some[:100], case(x[some[:100]])
    yield "lone points", some[-24:], np.array([case(point) for point in x[some[-24:]].tolist()])
    if rng.random() < 1 / 4:  # the set-up for many degrees can cost as much as all else
        columns = [np.full(48, argument) for argument in case.leading]
        columns[0][0] += 2  # a second degree, so that the arrays are not taken for constants
        yield "arrays of degrees", some[1:48], case(x[some[:48]], columns)[1:]


def gaps(results, balls, at):
    """The distance to each midpoint beyond what the promise allows besides 16 eps·E, over 2^exponent."""
    hi, lo, _, exponent = (part[at] for part in balls)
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
    truth = case.truth()
    x = draw_points(rng, case, truth.landmarks(), count)
    balls, _ = enclose_many(truth, x, bits=BITS)
    for at in rng.permutation(np.flatnonzero(np.isinf(balls.radius)))[:LEFT_TO_ARB]:
        mantissa, balls.exponent[at] = Floating.of(truth.enclose(rational(x[at]), BITS))
        balls.hi[at], balls.lo[at], balls.radius[at] = mantissa.parts
    counts, worst = Counter(sets=1), (0.0, "", 0.0)
    with np.errstate(all="ignore"):
        found = [(way, at, results, gaps(results, balls, at)) for way, at, results in calls(rng, case, x)]
        units = EPS * envelopes(truth, x, balls, [(at, gap) for _, at, _, gap in found])
        sharp = balls.radius < WIDEST * units
        for way, at, results, gap in found:
            errors = np.where(sharp[at], np.nan_to_num(gap / units[at], nan=np.inf), 0)
            worst = max(worst, (errors.max(), way, float(x[at[errors.argmax()]])))
            sizes = abs(getattr(results, "log", results))[sharp[at]]
            in_range = int(np.count_nonzero((sizes > 0) & (sizes < np.inf)))
            counts.update({"doubles": in_range, "zeros and infinities": len(sizes) - in_range})
    counts["points that the balls left open"] = int(np.count_nonzero(~sharp))
    counts["FAILED sets of doubles"] = int(worst[0] > PROMISE)
    if index % 5 == 0:
        for at in rng.choice(np.flatnonzero(sharp), AGAINST_ARB):
            agrees = balls.ball(at).overlaps(truth.enclose(rational(x[at]), 96))
            counts.update({"balls held against arb": 1, "FAILED against arb": int(not agrees)})
    if index % 20 == 0:
        agrees = spot_checks.examine(*next(spot_checks.points(1, f"{seed} {index}"))).second_route_agrees
        counts.update({"of arb's held against a second route": 1, "FAILED against that": int(not agrees)})
    where = f"set {index}, {case.name}{case.leading} {case.options} at {worst[2]!r}, in {worst[1]}"
    return Outcome(counts, float(worst[0]), where)


def envelopes(truth, x, balls, found):
    """E over 2^exponent where an error or a radius is notable; elsewhere |value|, which is no larger."""
    sizes, largest = abs(balls.hi), np.zeros(len(x))
    for at, gap in found:
        largest[at] = np.maximum(largest[at], gap)
    notable = ~(np.maximum(largest / NOTABLE, balls.radius / WIDEST) < EPS * sizes)
    chosen = np.flatnonzero(notable & np.isfinite(balls.radius))
    hi, _, radius, exponent = enclose_many(truth, x[chosen], envelope=True, bits=BITS)[1]
    shift = np.clip(exponent - balls.exponent[chosen], -4000, 4000).astype(np.intc)
    sizes[chosen] = np.maximum(sizes[chosen], np.ldexp(hi, shift))
    for at in chosen[np.isinf(radius) & ~(largest[chosen] < 2 * NOTABLE * EPS * sizes[chosen])]:
        sizes[at] = float(truth.envelope(rational(x[at])) * arb((1, -int(balls.exponent[at]))))
    return sizes


def attempt(seed, index):
    try:
        return examine(seed, index)
    except Exception as error:  # the other sets are still worth their time
        return Outcome(Counter({"sets": 1, "FAILED with an exception": 1}), 0.0, f"set {index}, {error!r}")


def main(sets=10_000, seed=1):
    counts, worst = Counter(), Outcome(Counter(), 0.0, "")
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(attempt, [seed] * sets, range(sets), chunksize=10):
            counts.update(outcome.counts)
            worst = max(worst, outcome, key=lambda each: each.error)
            if any(count for what, count in outcome.counts.items() if what.startswith("FAILED")):
                print(f"FAILED {outcome.error:.3g} eps·E in {outcome.where}: {+outcome.counts}", flush=True)
            if counts["sets"] % 500 == 0:
                print(
                    f"{counts['sets']} sets, {counts['doubles']:,} doubles: {worst.error:.2f} eps·E",
                    flush=True,
                )
    for what, count in counts.items():
        print(f"{count:13,} {what}")
    print(f"worst error: {worst.error:.2f} eps·E in {worst.where}")
    return int(any(count for what, count in counts.items() if what.startswith("FAILED")))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
