import math

import pytest
from flint import arb, fmpq, fmpq_poly

from mpclassical.series.power import convolution, derivative, exponential, quotient

A = [fmpq(k * k - 7, k + 2) for k in range(15)]
B = [fmpq(3 - k, 2 * k + 1) for k in range(13)]


def test_product_quotient_and_derivative():
    full = (fmpq_poly(A) * fmpq_poly(B)).coeffs()
    assert convolution(A, B, range(len(full) + 1)) == [*full, 0]
    assert quotient(full, B, len(A) + 1) == [*A, 0]
    assert derivative(A) == fmpq_poly(A).derivative().coeffs()


def test_exponential():
    """exp(e^x − 1) counts the partitions of a set."""
    series = exponential([fmpq(1, math.factorial(k)) for k in range(7)], fmpq(1))
    assert [c * math.factorial(k) for k, c in enumerate(series)] == [1, 1, 2, 5, 15, 52, 203]


@pytest.mark.parametrize("length", [3, 13])
def test_convolution_of_balls(length):
    exact, powers = fmpq_poly(A) * fmpq_poly(B[:length]), range(1, 30, 2)
    values = convolution([*map(arb, A)], [*map(arb, B[:length])], powers)
    assert all(abs(arb(value) - exact[k]) < 1e-12 for value, k in zip(values, powers))
