"""The envelope and the direction of the comparison functions on a site."""

import pytest
from flint import arb, fmpq

from mpclassical.certify.references import reference
from mpclassical.certify.regions.directions import directions
from mpclassical.certify.regions.frames import Frame, theta
from mpclassical.certify.regions.remainders import Remainder
from tests.certify.regions.cases import AIRY, BESSEL, ELEMENTARY, INF, JACOBI, At, box, points, site

pytestmark = pytest.mark.usefixtures("wide")


def true_theta(at):
    """From the library's E at the point."""
    value, slope = at.solution()
    envelope = reference(at.name.split("_")[0], (at.n, *at.parameters)).envelope(at.x, 80)
    envelope /= at.public_sum(1) / at.sum(1)
    return slope * slope / (envelope * envelope - value * value)


@pytest.mark.parametrize(
    "point",
    [
        (ELEMENTARY, 3, "5/2", "-0.7", "-0.9"),
        (JACOBI, 3, "5/2", "-0.7", "1.3"),
        (JACOBI, 3, 1, 2, "0.99999"),  # here and below the distance to a singular point decides
        (JACOBI, 3, 2, 1, "-0.99999"),
        (BESSEL, 3, 1, "0.00001"),
        (BESSEL, 3, "5/2", "-0.4"),
        (AIRY, 3, "5/2", 1),
        (AIRY, 3, "1/3", "0.2"),
    ],
)
def test_theta_at_a_point(point):
    assert abs(theta(site(*point)) / true_theta(At(*point)) - 1) < 1e-7


@pytest.mark.parametrize(
    "region",
    [
        (ELEMENTARY, (3, INF), ("-0.7", "0.7"), "1/3", ("0.9", "0.99")),
        (JACOBI, 3, ("-0.7", "0.7"), 1, "0.9999"),
        (JACOBI, 3, 1, 2, ("-0.6", "-0.5")),
        (BESSEL, (3, 9), (1, 4), ("-0.2", "-0.01")),
        (AIRY, (3, INF), (1, 4), ("0.9", 1)),
    ],
)
def test_theta_on_a_site(region):
    name, *spans = region
    assert all(
        theta(site(*region)) > true_theta(At(name, *point)) * (1 - 1e-9) for point in points(box(*spans))
    )


def test_theta_on_the_far_site():
    far = site(AIRY, (3, INF), "5/2", ("1/100", 2), scaled=False)
    for n in (3, 10**4):
        at = At(AIRY, n, "5/2", fmpq(1, 100 * (4 * n + 7)))
        assert theta(far) / far.w.low > true_theta(at) / at.w


def test_each_part_of_a_remainder_widens_the_frame():
    here = site(BESSEL, 3, "5/2", "0.3")
    drift = abs(here.h(1) * here.on(here.store.forms.drift)).lower()
    frame = Frame.of(here, 1, Remainder(arb(1), arb(10), arb(100), arb(1000)))
    for ball, radius in zip(frame, (1, 10, drift + 100, 10 * drift + 1000)):
        assert ball.rad() >= radius


def test_the_largest_quotient_over_all_directions():
    frame, first, second = Frame(*map(arb, (1.5, 0.25, -0.75, -1, 3))), arb(2), arb(-5)
    quotients = []
    for k in range(200):
        c, v = arb(fmpq(k, 200)).sin_cos_pi()
        quotients.append(
            abs(first * v + second * c) / ((1.5 * v + c / 4) ** 2 + (0.75 * v + c) ** 2 / 3).sqrt()
        )
        assert abs(frame.over_envelope(first, second, [(v, c)]) - quotients[-1]) < 1e-30
    assert 1 <= frame.over_envelope(first, second, []) / max(q.mid() for q in quotients) < 1.001


@pytest.mark.parametrize(
    "region",
    [
        (ELEMENTARY, (50, 51), ("0.3", "0.35"), 1, ("0.98", "0.9801")),
        (JACOBI, 50, ("0.3", "0.6"), 1, ("0.5", "0.501")),
        (JACOBI, (50, 70), ("-0.9", "-0.8"), 1, ("0.999999", 1)),
        (JACOBI, 50, (4, 5), 1, ("0.9985", "0.9986")),
        (BESSEL, (5, 6), ("-0.9", "-0.8"), ("-0.001", "-0.0009")),
        (BESSEL, (5, 6), (1, 2), ("-0.2", "-0.19")),
        (BESSEL, (50, INF), "-0.9", ("-0.02", "-0.019")),
        (AIRY, (5, 6), (1, 2), ("0.9", "0.91")),
        (AIRY, (5, INF), (1, 2), ("1.01", "1.5")),
        (AIRY, 5, 1, ("1.5", "1.51")),
    ],
)
def test_directions_hold_the_true_one(region):
    name, *spans = region
    found = list(directions(site(*region)))
    assert found and all(v.is_finite() and not (v.contains(0) and c.contains(0)) for v, c in found)
    for point in points(box(*spans)):
        true_v, true_c = At(name, *point).pair()
        assert all((v * true_c - c * true_v).contains(0) for v, c in found), point


@pytest.mark.parametrize(
    "region", [(JACOBI, 50, (0, "4.2"), 1, "0.9"), (JACOBI, 50, ("-0.99", "-0.9"), 1, ("0.9999", 1))]
)
def test_no_direction_where_the_angle_may_wrap(region):
    assert not any(v.is_finite() for v, _ in directions(site(*region)))


@pytest.mark.parametrize("known", [[], [(arb(1), arb(0))], [(arb(0), arb(1))]])
def test_a_wide_frame_gives_the_least_envelope(known):
    wide, least = (Frame(arb(*a), arb(0), arb(0), arb(*a), arb(1)) for a in ((1.125, 0.125), (1, 0)))
    assert wide.over_envelope(arb(1), arb(1), known) > 0.9999 * least.over_envelope(arb(1), arb(1), known)
