"""Enclosures at 50 digits."""

import statistics
import time
from functools import partial

import mpmath
import numpy as np
from flint import arb, ctx, fmpq

import mpclassical as mc
from tests import spot_checks
from tests.benchmarks.harness import Row, best_time, in_turns

ALPHA, BETA, DPS, BITS = fmpq(1, 3), fmpq(1, 4), 50, 167
LEADING = {"jacobi": (ALPHA, BETA), "laguerre": (ALPHA,)}
PEERS = {"jacobi": arb.jacobi_p, "laguerre": arb.laguerre_l, "legendre": arb.legendre_p}
SWEPT = 20_000


def rows():
    for name in LEADING:
        yield from against_arb(name)
        times = in_turns(partial(our_time, name, 10**6), legendre_time)
        work = f"{name}, n = 10^6, against Arb's `legendre_p`"
        yield Row(work, *times, within=10, accuracy=digits(name, 10**6))
        times = in_turns(partial(our_time, name, 10**12), partial(our_time, name, 10**5))
        yield Row(f"{name}, n = 10^12, against n = 10^5", *times, within=3, accuracy=digits(name, 10**12))
    yield from off_the_axis()
    yield from tables_of_degrees()
    yield from against_mpmath()
    seconds = [first_time(*point) for point in spot_checks.points(SWEPT, seed=1)]
    (legendre,) = in_turns(legendre_time, rounds=99)
    work = f"first call among {SWEPT:,} hard points, against `legendre_p`"
    yield Row(f"the slowest {work}", max(seconds), legendre, within=2e4)
    yield Row(f"the median {work}", statistics.median(seconds), legendre)


def against_arb(name):
    """Arb is several times as fast on doubles, which are short and exact, as on balls around 1/3."""
    for power, targets, count in (
        (2, (0.5, None), 21),
        (3, (10, 10), 21),
        (4, (100, None), 7),
        (5, (1000, None), 3),
    ):
        n = 10**power
        for kind, label, faster in zip((fmpq, float), ("fractions", "doubles"), targets):
            theirs = statistics.median(arb_time(name, n, kind(x)) for x in points(name, n, count))
            work = f"{name}, n = 10^{power}, {label} as arguments, against Arb"
            yield Row(work, our_time(name, n, kind), theirs, faster, accuracy=digits(name, n))
    x, fresh = float(points(name, 1000, 21)[8]), iter(range(1, 100))
    leading = parameters(name, x)

    def with_fresh_alpha():
        getattr(mc, name)(1000, leading[0] + next(fresh) * 1e-9, *leading[1:], x, dps=DPS, backend="arb")

    work = f"{name}, n = 10^3, doubles with a fresh α in each call, against Arb"
    yield Row(work, best_time(with_fresh_alpha), arb_time(name, 1000, x))


def off_the_axis():
    for name in LEADING:
        for label, height in (("next to the axis", 1e-6), ("far from it", 1 if name == "jacobi" else 1e6)):
            kinds = (lambda x, height=height: complex(float(x), height)), float
            times = in_turns(*(partial(our_time, name, 10**6, kind) for kind in kinds), rounds=3)
            yield Row(f"{name}, n = 10^6, a complex x {label}, against a real x", *times, within=5)


def tables_of_degrees():
    def plain(x):
        with ctx.workprec(3000):
            x = arb(x)
            values = [arb(1), x]
            for k in range(1, 1999):
                values.append(((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1))

    for name, within in (("legendre", 15), ("hermite", None)):
        works = partial(getattr(mc, name), np.arange(2000), 0.3, dps=DPS), partial(plain, 0.3)
        times = in_turns(*(partial(best_time, work, 1) for work in works))
        yield Row(
            f"{name}, n = 0 … 1999, against Legendre's recurrence on 3000-bit balls", *times, within=within
        )


def against_mpmath():
    for n in (100, 1000):
        where = points("jacobi", n, 7)
        ours = [best_time(lambda x=x, n=n: mc.jacobi(n, ALPHA, BETA, x, dps=DPS)) for x in where]
        with mpmath.workdps(DPS):
            alpha, beta, *where = (mpmath.mpf(int(q.p)) / int(q.q) for q in (ALPHA, BETA, *where))
            theirs = [best_time(lambda x=x, a=(n, alpha, beta): mpmath.jacobi(*a, x), 3) for x in where]
        yield Row(f"jacobi as an mpf, n = {n}, against mpmath", *map(statistics.median, (ours, theirs)))


def points(name, n, count):
    """Spread over the oscillating range, and with no short binary expansion, which would favour Arb."""
    shares = [fmpq(2 * k + 1, 2 * count) + fmpq(1, 997) for k in range(count)]
    return [2 * share - 1 if name == "jacobi" else 4 * n * share for share in shares]


def parameters(name, x):
    """Fractions beside a fraction, and doubles beside a double."""
    return [each if isinstance(x, fmpq) else float(each) for each in LEADING.get(name, ())]


def enclosing(name, n, x):
    return partial(getattr(mc, name), n, *parameters(name, x), x, dps=DPS, backend="arb")


def our_time(name, n, kind=fmpq):
    return statistics.median(best_time(enclosing(name, n, kind(x)), 9) for x in points(name, n, 21))


def digits(name, n):
    bits = min(enclosing(name, n, x)().rel_accuracy_bits() for x in points(name, n, 21))
    return f"{int(bits * 0.30103)} digits proven"


def legendre_time():
    return statistics.median(arb_time("legendre", 10**6, x) for x in points("jacobi", 0, 21))


def arb_time(name, n, x):
    """Arb's time at the precision that it needs. Finding that precision is not counted."""
    bits, seconds = arb_precision(name, n, x)
    return seconds if seconds > 1 else best_time(lambda: by_arb(name, n, x, bits), 9, budget=0.5)


def arb_precision(name, n, x):
    """The bits that give 50 digits, and the time of the last attempt. The loss grows like n."""
    bits = BITS + 8
    if name != "legendre" and n >= 1000:
        loss = arb_precision(name, n // 10, x if name == "jacobi" else x / 10)[0] - BITS
        bits += 10 * loss
    while True:
        start = time.perf_counter()
        reached = by_arb(name, n, x, bits).rel_accuracy_bits()
        if reached >= BITS:
            return bits - max(0, reached - BITS - 4), time.perf_counter() - start
        bits = bits + BITS + 4 - reached if reached > 0 else bits * 9 // 8


def by_arb(name, n, x, bits):
    with ctx.workprec(bits):
        return PEERS[name](arb(x), *map(arb, (n, *parameters(name, x))))


def first_time(name, leading, x):
    start = time.perf_counter()
    getattr(mc, name)(*leading, x, dps=DPS, backend="arb")
    return time.perf_counter() - start
