"""Tables of degrees at one point, against exact rationals and the other routes."""

import mpmath
import numpy as np
import pytest
from flint import fmpq as Q

import mpclassical as mc
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.certify.point.degrees import enclose_degrees
from mpclassical.certify.references import reference
from tests.truth import agree, complex_value, exact_polynomial, holds

FUNCTIONS = [
    ("jacobi", Q(1, 3), Q(-3, 4)),
    ("jacobi", Q(5, 2), Q(5, 2)),
    ("jacobi", Q(-7, 2), Q(400)),
    ("laguerre", Q(-3)),
    ("gegenbauer", Q(-5, 4)),
    ("hermite",),
    ("hermite_e",),
    ("legendre",),
    ("chebyshev_t",),
    ("chebyshev_u",),
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
@pytest.mark.parametrize("order", [0, 1])
def test_a_run_holds_the_exact_values(function, order):
    name, *parameters = function
    degrees, x, z = [*range(order, 12), *range(230, 240)], Q(3, 10), Gaussian(Q(-2, 7), Q(1, 3))
    degrees = [n for n in degrees if n > order]
    real, turned = (
        enclose_degrees(name, degrees, parameters, each, "standard", order, 90) for each in (x, z)
    )
    assert list(degrees) == sorted(real) == sorted(turned)
    for n in (2, 5, 11, 231, 238):
        exact = exact_polynomial(name, n, *parameters)
        exact = exact.derivative() if order else exact
        assert holds(real[n], exact(x)) and real[n].rel_accuracy_bits() > 90
        assert all(map(holds, (turned[n].real, turned[n].imag), complex_value(exact, z.real, z.imag)))


@pytest.mark.parametrize("norm, order", [("orthonormal", 2), ("weighted", 0), ("weighted", 1)])
@pytest.mark.parametrize("function", [FUNCTIONS[0], ("laguerre", Q(2)), ("hermite",)], ids=str)
def test_norms_agree_with_single_values(function, norm, order):
    name, *parameters = function
    for start in (3, 10**6):
        table = enclose_degrees(name, range(start, start + 9), parameters, Q(9, 10), norm, order, 60)
        for n in (start, start + 7):
            assert agree(table[n], reference(name, [n, *parameters], norm, order).enclose(Q(9, 10), 60), 60)


@pytest.mark.parametrize("x", [Q(999, 1000), Gaussian(Q(7, 10), Q(1, 1000))], ids=str)
def test_long_tables_lose_no_degree(x):
    table = enclose_degrees("jacobi", range(2600), [Q(1), Q(1, 4)], x, "standard", 0, 60)
    assert len(table) == 2600
    assert all(agree(table[n], reference("jacobi", [n, 1, 0.25]).enclose(x, 60), 60) for n in (2048, 2599))


def test_zeros_and_steps_that_divide_by_zero_are_left_to_single_values():
    assert mc.chebyshev_t(np.arange(12), 0.5, dps=30).tolist() == [1, 0.5, -0.5, -1, -0.5, 0.5] * 2
    assert mc.chebyshev_u(np.arange(12), 0.5, dps=30).tolist() == [1, 1, 0, -1, -1, 0] * 2
    zero = mc.gauss_legendre(7, dps=60)[0][1]
    assert mc.legendre(np.arange(10), zero, dps=30)[7] == mc.legendre(7, zero, dps=30) != 0
    values = mc.jacobi(np.arange(12), -3, -4, "0.3", dps=30, backend="arb")
    assert all(
        holds(value, exact_polynomial("jacobi", n, -3, -4)(Q(3, 10))) for n, value in enumerate(values)
    )


def test_tables_broadcast_and_give_logarithms():
    n, alpha, x = np.array([7, 0, 3, 3, 9, 4, 5])[:, None, None], np.array([[0.5], [2]]), ["0.3", 1, "0.3"]
    values, (sign, log) = mc.laguerre(n, alpha, x, dps=30), mc.laguerre(n, alpha, x, dps=30, log=True)
    with mpmath.workdps(50):
        for (i, j, k), value in np.ndenumerate(values):
            expected = mpmath.laguerre(int(n[i, 0, 0]), alpha[j, 0], mpmath.mpf(x[k]))
            assert abs(value / expected - 1) < 1e-30 and sign[i, j, k] == mpmath.sign(expected)
            assert abs(log[i, j, k] - mpmath.log(abs(expected))) <= 1e-30 * abs(log[i, j, k])
