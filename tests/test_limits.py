"""Each limit works at its edge, and is refused at once past it, under a cap on memory and on time."""

import math
import multiprocessing
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest
from flint import arb, ctx

import mpclassical as mc
from mpclassical import limits
from tests.truth import EPS, agree, error_in_eps

BALL = {"dps": 30, "backend": "arb"}
LONGEST = "0." + "142857" * 1666 + "1428"
SPARE_BYTES = 2**29
EDGE_SECONDS, REFUSAL_SECONDS = 120, 10  # of CPU time: many times the need, and far short of a runaway


def the_degree_in_doubles():
    n = 10**15
    assert abs(mc.chebyshev_t(n, 0.3) - (n * arb(0.3).acos()).cos()) < 16 * EPS
    amplitude = math.sqrt(2 / (math.pi * n * math.sqrt(1 - 0.3**2)))
    assert abs(mc.legendre([n], 0.3)[0] - arb(0.3).legendre_p(n)) < 16 * EPS * amplitude


def the_degree_in_balls():
    n, angle = 10**30, arb("0.3").acos()
    at_one = (arb(n) + 1.5).gamma() / (arb(1.5).gamma() * arb(n + 1).gamma())
    fourth_kind = ((2 * n + 1) * angle / 2).sin() / (angle / 2).sin()
    assert agree(mc.jacobi(n, 0.5, -0.5, "0.3", **BALL), at_one * fourth_kind / (2 * n + 1), 100)
    assert abs(arb(mc.laguerre(n, 0, "1e-30", dps=30)) - arb(2).bessel_j(0)) < 1e-28  # Mehler and Heine


def the_parameters():
    leading = (1000, 1e9, -1e9)
    assert error_in_eps("jacobi", leading, 0.3, signed_log=mc.jacobi(*leading, 0.3, log=True)) <= 16
    with mpmath.workdps(40):
        assert mpmath.almosteq(mc.laguerre(1000, -1e9, 5, dps=30), mpmath.laguerre(1000, -(10**9), 5), 1e-29)


def the_order_of_besselj():
    assert agree(mc.besselj(10**4, 3, **BALL), arb(3).bessel_j(10**4), 100)
    nu, (ai, slope, _, _) = arb(10**9), arb(0).airy()
    at_its_order = (2 / nu).root(3) * ai + (4 / nu**5).root(3) * slope / 70  # DLMF 10.19.8
    assert abs(mc.besselj(1e9, 1e9) / at_its_order - 1) < 16 * EPS


def the_digits_wanted():
    for n in (50, 10**6):
        with ctx.workprec(7000):
            assert agree(mc.legendre(n, "0.3", dps=2000, backend="arb"), arb("0.3").legendre_p(n), 6644)


def the_terms():
    assert agree(mc.expansions.bessel_series.enclose(0, 1, terms=100, dps=30), arb(1).bessel_j(0), 95)
    total = mc.expansions.jacobi_elementary(10**4, 0, 0, "0.3", terms=100, dps=60)
    assert abs(arb(total) / arb("0.3").legendre_p(10**4) - 1) < 1e-59


def the_digits_of_an_argument():
    assert agree(mc.legendre(10**6, LONGEST, **BALL), (arb(1) / 7).legendre_p(10**6), 100)
    assert mc.oracle.check("legendre", [(1, LONGEST, LONGEST)], dps=2000, inputs="decimal").passed


def the_exponent_of_an_argument():
    for x in ("1e100000", "1e-100000", Decimal("-1e100000")):
        assert agree(mc.chebyshev_t(3, x, **BALL), arb(str(x)) * (4 * arb(str(x)) ** 2 - 3), 100)
    huge = arb("1e100000")
    assert agree(mc.chebyshev_t(10**6, "1e100000", **BALL), (2 * huge) ** 10**6 / 2, 100)
    assert agree(mc.laguerre(10**4, 1, "1e100000", **BALL), huge**10**4 / arb(10**4 + 1).gamma(), 100)
    assert agree(mc.laguerre(10**6, "1e-100000", "1e-100000", **BALL), arb(1, 1e-50), 100)
    assert mc.chebyshev_t(3, "1e100000") == math.inf


def the_degree_of_a_rule():
    for n, options in ((10**15, {}), (10**30, {"dps": 30})):
        node, weight = mc.gauss_jacobi(n, -0.5, -0.5, index=n // 3, **options)  # Chebyshev's rule
        allowed = 1e-29 if options else 16 * EPS
        assert abs(arb(node) + (arb(2 * (n // 3) + 1) / (2 * n)).cos_pi()) < allowed
        assert abs(arb(weight) * n / arb.pi() - 1) < allowed


EDGES = [
    the_degree_in_doubles,
    the_degree_in_balls,
    the_parameters,
    the_order_of_besselj,
    the_digits_wanted,
    the_terms,
    the_digits_of_an_argument,
    the_exponent_of_an_argument,
    the_degree_of_a_rule,
]

ELEMENTARY = mc.expansions.jacobi_elementary
# Every way in, with one argument left open.
DEGREES = [
    lambda n, **options: mc.legendre(n, 0.3, **options),
    lambda n, **options: mc.laguerre([1, n], 0, 0.3, **options),
    lambda n, **options: mc.explain("hermite", n, 0.3, **options),
    lambda n, **options: ELEMENTARY(n, 0, 0, 0.3, **options),
    lambda n, **options: mc.gauss_hermite(n, index=0, **options),
    lambda n, **options: mc.jacobi_zero_bounds(n, 0, 0, **options),
]
PARAMETERS = [
    lambda alpha, **options: mc.jacobi(3, alpha, 0, 0.3, **options),
    lambda alpha, **options: mc.gegenbauer(3, [0.5, alpha], 0.3, **options),
    lambda alpha, **options: mc.expansions.laguerre_large_alpha(3, alpha, 1, **options),
    lambda alpha, **options: mc.gauss_laguerre(3, alpha, **options),
    lambda alpha, **options: mc.jacobi_zero_bounds(3, alpha, 0, **options),
]
POINTS = [
    lambda x: mc.legendre(3, x, backend="float64"),
    lambda x: mc.legendre(3, [x], dps=9),
    lambda x: mc.besselj(0, x, backend="arb"),
    lambda x: mc.expansions.bessel_series(0, x),
    lambda x: mc.oracle.rounded("legendre", 3, x),
    lambda x: mc.oracle.table("legendre", n=3, x=[x], inputs="decimal"),
    lambda x: mc.oracle.check("legendre", [(3, x, 0)]),
    lambda x: mc.testing.assert_accurate(0, "legendre", 3, x),
]
DIGITS = [
    *(lambda dps, call=call: call(3, dps=dps) for call in DEGREES),
    lambda dps: mc.besselj(0, 1, dps=dps),
    lambda dps: ELEMENTARY.enclose(100, 0, 0, 0.3, dps=dps),
    lambda dps: mc.oracle.table("legendre", n=3, x=0, dps=dps),
    lambda dps: mc.oracle.check("legendre", [(3, 0, 0)], dps=dps),
]


def at_the_caller_s_precision(dps):
    with mpmath.workdps(dps):
        return mc.legendre(3, 0.3, backend="mpmath")


def endless_line(_):
    return mc.oracle.check("legendre", "/dev/zero")


# For each limit: the calls, the values that are past it, the calls' options, and what the message says.
REFUSALS = {
    "degree in doubles": (DEGREES, [10**15 + 1, 10**100, 1e308], {}, r"n must be .* to 10\^15"),
    "degree in balls": (DEGREES, [10**30 + 1, 10**100, "1e100000"], {"dps": 9}, r"n must be .* to 10\^30"),
    "degree in the oracle": (
        [lambda n: mc.oracle.table("legendre", n=n, x=0), lambda n: mc.oracle.rounded("legendre", n, 0)],
        [10**30 + 1, 10**100],
        {},
        r"n must be .* to 10\^30",
    ),
    "parameter in doubles": (PARAMETERS, [math.nextafter(1e9, 2e9), 1e300], {}, r"alpha must .*10\^9"),
    "parameter in balls": (
        PARAMETERS,
        ["1000000000.000000000001", "1e100000"],
        {"dps": 9},
        r"alpha must .*10\^9",
    ),
    "order in doubles": ([lambda nu: mc.besselj(nu, 1)], [1e9 + 1, -1e300], {}, r"nu must .*10\^9"),
    "order in balls": ([lambda nu: mc.besselj(nu, 1, dps=9)], ["10000.1", -(10**9)], {}, r"nu must .*10\^4"),
    "dps": (DIGITS, [2001, 10**9], {}, "dps must be .* to 2000"),
    "the caller's precision": ([at_the_caller_s_precision], [2005, 10**9], {}, "dps must be at most 2000"),
    "terms": (
        [
            lambda terms, call=call: call(100, 0, 0, 0.3, terms=terms)
            for call in (ELEMENTARY, ELEMENTARY.enclose, ELEMENTARY.truncation_error)
        ],
        [101, 10**9],
        {},
        "terms must be .* to 100",
    ),
    "digits": (
        POINTS,
        [LONGEST + "5", "1" * 10**7, Fraction(3**30000 + 1, 3**30000)],
        {},
        "x has more than 10000 digits",
    ),
    "exponent": (
        POINTS,
        [
            *("1e100001", "1e-100001", "1e999999999", "1e" + "9" * 30, Decimal("1e999999999")),
            *(mpmath.mpf("1e999999999"), gmpy2.mpfr("1e99999999"), arb("1e-999999999").mid()),
        ],
        {},
        "x must have a decimal exponent within ±100000",
    ),
    "nodes in doubles": ([mc.gauss_legendre, mc.gauss_hermite], [10**8 + 1, 10**12], {}, r"at most 10\^8"),
    "nodes in balls": ([mc.gauss_laguerre], [10**5 + 1, 10**12], {"dps": 9}, r"at most 10\^5"),
    "chosen nodes": (
        [lambda index: mc.gauss_legendre(10**12, index=index)],
        [slice(10**8 + 1), range(10**12), np.broadcast_to(0, 10**10)],
        {},
        r"10\^8",
    ),
    "rows": (
        [
            lambda count: mc.oracle.table("legendre", n=3, x=f"0:1:{count}"),
            lambda count: mc.oracle.table("legendre", n=range(count), x=0),
            lambda count: mc.oracle.check("legendre", {"n": 1, "x": np.broadcast_to(0, count), "value": 0}),
        ],
        [10**7 + 1, 10**12],
        {},
        "10,000,000",
    ),
    "line": ([endless_line], [None], {}, "line 1: it is longer than 1,000,000 characters"),
}


def refuse(limit):
    calls, values, options, message = REFUSALS[limit]
    for call in calls:
        for value in values:
            with pytest.raises(ValueError, match=message):
                call(value, **options)


def run_capped(seconds, function, *arguments):
    """Past its time the process is ended by the signal, which works inside a library's C code too."""
    import resource

    mc.oracle.audit("legendre", lambda n, x: x, n=1, x=0), mc.gauss_legendre(2), mc.besselj(0, 1)  # imports
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (used + SPARE_BYTES, hard))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        with ctx.workprec(400):
            function(*arguments)
    except pytest.fail.Exception as failure:  # it does not pickle
        raise AssertionError(failure.msg) from failure
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@pytest.fixture(scope="module")
def capped():
    if sys.platform != "linux":
        pytest.skip("memory is capped as Linux does it")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield lambda *task: pool.submit(run_capped, *task).result()


@pytest.mark.parametrize("edge", EDGES)
def test_the_edge_works(edge, capped):
    capped(EDGE_SECONDS, edge)


@pytest.mark.parametrize("limit", REFUSALS)
def test_past_it_is_refused(limit, capped):
    capped(REFUSAL_SECONDS, refuse, limit)


@pytest.mark.parametrize(
    "limit, size, count",
    [
        ("RULE_NODES_FLOAT64", 10**8, lambda n: len(mc.gauss_legendre(n)[0])),
        ("RULE_NODES", 10**5, lambda n: len(mc.gauss_legendre(n, dps=9)[0])),
        ("FILE_ROWS", 10**7, lambda n: mc.oracle.table("legendre", n=3, x=f"0:1:{n}").rows),
        ("FILE_ROWS", 10**7, lambda n: mc.oracle.check("legendre", iter([(1, 0, 0)] * n)).rows),
    ],
)
def test_the_edge_of_a_count_is_allowed(limit, size, count, monkeypatch):
    """At their true size these take gigabytes or minutes, so the limit is lowered."""
    assert getattr(limits, limit) == size
    monkeypatch.setattr(limits, limit, 12)
    assert count(12) == 12
    with pytest.raises(ValueError, match="12"):
        count(13)
