import mpmath
import numpy as np
import pytest
from scipy import special

import mpclassical as mc
from mpclassical.study.relations import jacobi_residuals, laguerre_residual


def test_another_library_passes_on_arrays():
    n, x = np.array([[1], [7]]), np.array([0.15, 0.9])
    residuals = [*jacobi_residuals(special.eval_jacobi, n, 1.5, 0.25, x)]
    residuals.append(laguerre_residual(special.eval_genlaguerre, n, 1.5, x))
    assert np.shape(residuals) == (3, 2, 2) and np.max(residuals) < 1e-13


def test_the_formulas_by_hand():
    def fake(n, *rest):
        return n + 10 * rest[0] + 100 * sum(rest[1:-1])

    assert laguerre_residual(fake, 2, 1, 0) == pytest.approx((21 + 12) / 22 - 1)
    assert jacobi_residuals(fake, 2, 1, 1, 0) == pytest.approx((1 + (102 - 12) / 111, (102 + 111) / 12 - 1))


@pytest.mark.parametrize("backend", ["mpmath", "arb"])
def test_parameters_shift_exactly_at_degree_a_billion(backend):
    options = {"dps": 50, "backend": backend}
    assert max(map(float, jacobi_residuals(mc.jacobi, 10**9, 0.1, "1/4", "0.3", **options))) < 1e-47
    assert laguerre_residual(mc.laguerre, 10**9, 0.1, "7.5", **options) < 1e-43


def test_an_mpf_argument_chooses_mpmath():
    with mpmath.workdps(40):
        assert laguerre_residual(mc.laguerre, 20, 0.1, mpmath.mpf(3)) < 1e-36


def test_a_wrong_evaluator_fails():
    def wrong(n, alpha, x):
        return mc.laguerre(n, alpha, x) * (1 + 1e-6 * alpha)

    assert laguerre_residual(wrong, 5, 0.5, 1.0) > 1e-7


def test_degree_zero_has_no_neighbour():
    with pytest.raises(ValueError, match="n must be a whole number from 1"):
        laguerre_residual(mc.laguerre, 0, 0.5, 1.0)
