import numpy as np
import pytest

import mpclassical as mc
from mpclassical.oracle.judge.envelopes import estimate_envelopes
from mpclassical.oracle.truth.subject import Subject

INSIDE = [*np.linspace(-1, 1, 41), *(1 - 0.1**k for k in range(2, 16, 2))]


def estimated(subject, leading, xs):
    points = [subject.point(subject.named([*leading, float(x)])) for x in xs]
    estimate_envelopes(subject, points)
    return [point for point in points if point.headroom is not None]


@pytest.mark.parametrize(
    "family, options, leading, xs",
    [
        ("jacobi", {}, (10**4, 1 / 3, 0.25), INSIDE),
        ("jacobi", {"derivative": 2}, (9, -2.5, 40), [*np.linspace(-3, 3, 40), 1e100, 1e200]),
        ("gegenbauer", {"norm": "orthonormal"}, (31, 2.5), INSIDE),
        ("chebyshev_t", {"norm": "weighted"}, (1000,), np.linspace(-0.999, 0.999, 40)),
        ("laguerre", {}, (500, 0.5), [*np.linspace(-50, 2500, 40), 1e-300]),
        ("hermite", {"norm": "weighted"}, (10**6,), np.linspace(-1500, 1500, 41)),
        ("hermite_e", {"derivative": 1}, (20,), np.linspace(-12, 12, 41)),
    ],
)
def test_estimates_agree_with_proven_envelopes(family, options, leading, xs):
    points = estimated(Subject(family, **options), leading, xs)
    assert len(points) >= 35
    for point in points:
        assert abs(point.enclose(53)[1] / point.reference.envelope(point.x) - 1) < 1e-5


def test_a_fault_in_the_float64_path_cannot_widen_the_tolerance(monkeypatch):
    legendre = mc.legendre

    def faulty(n, x, derivative, log):
        result = legendre(n, x, derivative=derivative, log=log)
        result.log[7] += 10 * derivative
        return result

    monkeypatch.setattr("mpclassical.functions.legendre", faulty)
    assert not estimated(Subject("legendre"), (50,), INSIDE)
