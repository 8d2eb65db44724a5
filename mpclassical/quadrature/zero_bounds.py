"""The bounds of Dimitrov and Nikolov (2010) on Jacobi zeros, from the paper's introduction."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.arguments.arrays import map_objects
from mpclassical.arguments.options import DOUBLE_BACKENDS, choose_backend
from mpclassical.backends.balls import precision
from mpclassical.backends.caller import restoring, wanted_bits
from mpclassical.errors import AccuracyError
from mpclassical.quadrature.request import read_exponent, read_rule_degree

_GUARD_BITS = 32


@restoring
def jacobi_zero_bounds(
    n: Any, alpha: Any, beta: Any, *, dps: int | None = None, backend: str | None = None
) -> tuple[Any, Any]:
    """An interval that holds every zero of the Jacobi polynomial. For n = 1 and 2 its ends are the zeros.

    Parameters
    ----------
    n : int or array_like
        The degree, at least 1.
    alpha, beta : number, str or array_like
        Above −1. The three arguments broadcast.
    dps, backend
        As in `gauss_jacobi`.

    Returns
    -------
    lower, upper
        Floats or mpf, rounded outwards; with "arb", balls that hold the two bounds.

    Examples
    --------
    >>> import mpclassical as mc
    >>> lower, upper = mc.jacobi_zero_bounds(5, 1 / 3, 1 / 4)
    >>> nodes, _ = mc.gauss_jacobi(5, 1 / 3, 1 / 4)
    >>> print(f"{lower:.4f} {nodes[0]:.4f} {nodes[-1]:.4f} {upper:.4f}")
    -0.8931 -0.8871 0.8772 0.8839
    """
    backend = choose_backend(backend, dps, (n, alpha, beta))
    bits = 53 if backend in DOUBLE_BACKENDS else wanted_bits(backend, dps)

    def bound(side: int) -> Any:
        def at(n: Any, alpha: Any, beta: Any) -> Any:
            exact = read_exponent(alpha, "alpha", backend), read_exponent(beta, "beta", backend)
            with precision(bits + _GUARD_BITS):
                return _outwards(_bound(read_rule_degree(n, backend), *exact, side), side, backend, bits)

        values = map_objects(at, ("n", "alpha", "beta"), (n, alpha, beta))
        return np.asarray(values, float)[()] if backend in DOUBLE_BACKENDS else values

    return bound(-1), bound(1)


def _bound(n: int, alpha: fmpq, beta: fmpq, side: int) -> arb:
    """(B ± 4(n − 1)√C)/A."""
    s = alpha + beta
    A = (2 * n + s) * (n * (2 * n + s) + 2 * (s + 2))
    B = (beta - alpha) * ((s + 6) * n + 2 * s)
    C = (n * (n + s + 1)) ** 2 + (alpha + 1) * (beta + 1) * (n * n + (s + 4) * n + 2 * s)
    square = 16 * (n - 1) ** 2 * C
    root = side * arb(square).nonnegative_part().sqrt()
    if side * B < 0:  # the same, with the cancellation done exactly
        return ((B * B - square) / A) / (B - root)
    return (B + root) / A


def _outwards(ball: arb, side: int, backend: str, bits: int) -> Any:
    if not ball.is_finite():
        raise AccuracyError("the balls for alpha and beta are too wide to give a bound")
    if backend == "arb":
        return ball
    end = min(ball.upper(), arb(1)) if side > 0 else max(ball.lower(), arb(-1))
    if backend in DOUBLE_BACKENDS:
        nearest = float(end)
        return nearest if side * (nearest - end) >= 0 else math.nextafter(nearest, side * math.inf)
    import mpmath

    mantissa, exponent = map(int, end.man_exp())
    rounding = mpmath.libmp.round_ceiling if side > 0 else mpmath.libmp.round_floor
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(mantissa, exponent, bits + 1, rounding))
