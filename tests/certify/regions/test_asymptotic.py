"""Whole proofs for the four expansions in which every argument may be a range."""

import itertools
import math
import random
import re
from pathlib import Path

import pytest
from flint import arb, fmpq

import mpclassical as mc
from mpclassical.certify.regions import asymptotic
from mpclassical.certify.regions.asymptotic import Asymptotic
from mpclassical.certify.regions.remainders import Remainder, _Bessel
from mpclassical.certify.regions.search import Estimate, Method, Span, prove
from mpclassical.certify.regions.shapes import SHAPES
from tests import proven_tables
from tests.certify.regions.cases import AIRY, BESSEL, ELEMENTARY, INF, JACOBI, box, method, points


def error(name, terms, arguments):
    return getattr(mc.expansions, name).truncation_error(*arguments, terms=terms)


def proven(name, terms, *region, scaled=True, **options):
    chosen = Asymptotic(SHAPES[name], box(*region), terms, scaled and name in (BESSEL, AIRY))
    return chosen, prove(chosen, box(*region), lambda point: error(name, terms, point), **options)


@pytest.mark.parametrize(
    "name, terms, region, scaled",
    [
        (ELEMENTARY, 4, ((200, INF), (0, 2), (0, 2), ("-0.9", "0.9")), False),
        (JACOBI, 3, ((100, INF), (0, 2), "1/4", (0, 1)), False),
        (BESSEL, 3, ((100, INF), (0, 2), (0, "0.5")), True),
        (AIRY, 3, ((100, INF), "1/3", ("0.25", "1.5")), True),
        (JACOBI, 2, ((50, 80), ("-0.99", 0), "-0.9", ("-0.5", "1.5")), False),
        (JACOBI, 2, ((100, 200), (0, 2), 1, ("0.99999999", "1.00000001")), False),
        (BESSEL, 2, ((100, INF), (0, 2), (0, 5)), False),
        (AIRY, 1, ((100, INF), "1/3", (300, 600)), False),
        (ELEMENTARY, 3, ((10**9, INF), "0.3", 1, "0.3"), False),
    ],
)
def test_tight_bounds(name, terms, region, scaled):
    chosen, bound = proven(name, terms, *region, scaled=scaled)
    assert bound.stuck is None and bound.lower <= bound.upper <= 1.5 * bound.lower
    assert abs(error(name, terms, bound.worst)) >= bound.lower
    assert all(abs(error(name, terms, chosen.arguments(p))) <= bound.upper for p in points(box(*region)))


def random_region(generator, name):
    def span(low, high, width):
        start = round(generator.uniform(low, high - width), 4)
        return f"{start:.4f}", f"{start + width * generator.choice([0, 0.01, 0.3]):.4f}"

    n = generator.choice([4, 12, 40, 3000])
    parameters = [
        span(-0.95, generator.choice([0.5, 4]), 1) for _ in range(1 + (name in (ELEMENTARY, JACOBI)))
    ]
    ranges = {
        ELEMENTARY: [(-0.9, 0.9, 0.2)],
        JACOBI: [(-0.5, 1, 0.2), (0.99, 1.02, 0.02), (1, 3, 0.5)],
        BESSEL: [(0, 0.7, 0.1), (-0.01, 0.02, 0.02), (-2, 0, 0.5)],
        AIRY: [(0.2, 1, 0.1), (0.95, 1.1, 0.1), (1, 6, 1)],
    }
    return (n, generator.choice([n, n, n + 1, INF])), *parameters, span(*generator.choice(ranges[name]))


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("extra", [0, 2], ids=["the remainder alone", "further terms"])
def test_no_error_exceeds_the_bound_of_a_random_box(name, extra):
    generator, shares = random.Random(f"{name}{extra}"), []
    for _ in range(8):
        region, terms = random_region(generator, name), generator.randint(1, 2)
        chosen = Asymptotic(SHAPES[name], box(*region), terms, name in (BESSEL, AIRY))
        chosen.most_order = terms + extra
        largest = max(abs(float(error(name, terms, chosen.arguments(p)))) for p in points(box(*region), 2))
        shares.append(largest / chosen.bound(box(*region), 0).upper)
    assert (0.5 if extra else 0.02) < max(shares) <= 1


@pytest.mark.parametrize("x", [0, (0, "1e-9"), ("-1e-9", "1e-9")])
@pytest.mark.parametrize("extra", [0, 1])
def test_the_end_point_where_the_envelope_jumps(x, extra):
    chosen = Asymptotic(SHAPES[BESSEL], box(50, "7/3", x), 2)
    chosen.most_order = 2 + extra
    assert (
        1
        <= chosen.bound(box(50, "7/3", x), 0).upper / abs(float(error(BESSEL, 2, (50, "7/3", 0))))
        < (1.1 if extra else 2)
    )


def test_the_constant_scales_the_envelope_and_adds_to_the_error(monkeypatch):
    region = (30, 2, "1/3", "0.3")
    plain = method(JACOBI, *region).bound(box(*region), 0).upper
    monkeypatch.setattr(asymptotic, "mismatch", lambda site, order: arb(0.5))
    assert method(JACOBI, *region).bound(box(*region), 0).upper > 0.5 + 1.45 * plain


def test_more_terms_than_are_good():
    """The sum is then compared with a shorter one."""
    _, bound = proven(ELEMENTARY, 12, (4, INF), "1/3", 1, ("0.6", "0.7"))
    assert bound.lower <= bound.upper < 1.5 * bound.lower


@pytest.mark.parametrize(
    "terms, region, reason",
    [
        (1, ((0, 3), 5, 5, ("0.9", "0.99")), "degree is too low"),
        (41, ((1000, INF), 1, 2, (0, "0.5")), "up to 40 terms"),
        (1, (10**30, 1, 2, (0, 1 - fmpq(1, 10**40))), "too close"),
    ],
)
def test_no_finite_bound(terms, region, reason):
    _, bound = proven(ELEMENTARY, terms, *region, budget=1000)
    assert bound.upper == math.inf and reason in bound.stuck.reason


def test_another_method_takes_over_at_one_low_degree():
    class Fixed(Method):
        def bound(self, box, lower):
            asked.append(box)
            return Estimate(1e-30)

    asked, region = [], box(1, 3, ("0.25", "0.5"))
    chosen = Asymptotic(SHAPES[BESSEL], region, 3, True, Fixed())
    assert chosen.bound(region, 0).upper == 1e-30 and asked == [box(1, 3, (3, 6))]
    assert chosen.bound((Span(1, 2), *region[1:]), 0).upper > 1e-30


@pytest.mark.parametrize("name, x", proven_tables.ROUTINES)
def test_the_counts_in_the_manual_hold_at_the_corners(name, x):
    manual = (Path(__file__).parents[3] / "docs" / "verifying.md").read_text(encoding="utf-8")
    counts = re.search(rf"`{name}` \| \S+ in {re.escape(proven_tables.text(x))} \|(.*)\|", manual)[1]
    parameters = [proven_tables.PARAMETERS] * (1 + (name in (ELEMENTARY, JACOBI)))
    for (n, tolerance), count in zip(proven_tables.COLUMNS, counts.split("|"), strict=True):
        chosen = method(name, n, *parameters, x)
        for corner in itertools.product(*map(set, box(n, *parameters, x))):
            assert abs(error(name, int(count), chosen.arguments(corner))) < float(tolerance)


@pytest.mark.parametrize("direct, over, small", [(1e-3, 0, "nan"), (0, 1e-3, "nan"), (1e-2, 1e-2, 1e-3)])
def test_each_part_of_a_remainder_enters_the_bound(direct, over, small, monkeypatch):
    monkeypatch.setattr(_Bessel, "after", lambda self, order: Remainder(*map(arb, (direct, over, 0, 0))))
    monkeypatch.setattr(_Bessel, "at_small_phase", lambda self, order: arb(small))
    region = (10**4, 2, "1/3", (0, "0.1"))
    assert 0.95e-3 < method(JACOBI, *region).bound(box(*region), 0).upper < 2e-3
