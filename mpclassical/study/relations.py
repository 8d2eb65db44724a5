"""The paper's tests: contiguous relations, whose residual is 0 for the true polynomials.

They need no reference value, but errors that the three values share cancel in them. A small residual
therefore proves nothing; `truncation_error` does.

>>> import mpclassical as mc
>>> e, point = mc.expansions.jacobi_large_beta, (100, "1/3", 250, "0.995")
>>> f"{float(min(jacobi_residuals(e, *point, terms=5, dps=30))):.0e}"
'2e-09'
>>> f"{float(e.truncation_error(*point, terms=5)):.0e}"
'2e-07'
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb

from mpclassical.arguments import arrays, options
from mpclassical.backends.balls import precision

_GUARD_BITS = 64


class JacobiResiduals(NamedTuple):
    """The two forms of one relation. They have no pole in common, so the smaller is the fair test."""

    difference: Any
    sum: Any


def laguerre_residual(laguerre: Callable[..., Any], n: Any, alpha: Any, x: Any, **keywords: Any) -> Any:
    """|(L_(n−1)^(α+1) + L_n^(α)) / L_n^(α+1) − 1|, from DLMF 18.9.13.

    Parameters
    ----------
    laguerre : callable
        The evaluator under test, called as ``laguerre(n, alpha, x, **keywords)``.
    n, alpha, x
        Numbers or arrays, with n ≥ 1.
    **keywords
        Passed on, such as `terms`, `dps` and `backend`. With the last two, n and α shift exactly.

    Returns
    -------
    Doubles if the evaluator gives doubles, and balls otherwise.

    Examples
    --------
    >>> import mpclassical as mc
    >>> bool(laguerre_residual(mc.laguerre, 10**9, "1/3", 5, dps=50) < 1e-45)
    True
    """
    lower, plain, raised = _values(laguerre, {"n": n, "alpha": alpha}, x, keywords, (-1, 1), (0, 0), (0, 1))
    return _residual(lower, plain, raised, 1)


def jacobi_residuals(
    jacobi: Callable[..., Any], n: Any, alpha: Any, beta: Any, x: Any, **keywords: Any
) -> JacobiResiduals:
    """Both forms of DLMF 18.9.3, with the arguments of `laguerre_residual`.

    Returns
    -------
    difference
        |(P_n^(α,β−1) − P_n^(α−1,β)) / P_(n−1)^(α,β) − 1|
    sum
        |(P_n^(α−1,β) + P_(n−1)^(α,β)) / P_n^(α,β−1) − 1|

    Examples
    --------
    >>> import mpclassical as mc
    >>> residuals = jacobi_residuals(mc.expansions.jacobi_elementary, 100, 0.25, 0.75, 0.3, terms=2)
    >>> f"{residuals.difference:.1e} {residuals.sum:.1e}"
    '2.6e-11 3.5e-11'
    """
    leading = {"n": n, "alpha": alpha, "beta": beta}
    less_beta, less_alpha, lower = _values(jacobi, leading, x, keywords, (0, 0, -1), (0, -1, 0), (-1, 0, 0))
    return JacobiResiduals(
        _residual(less_beta, less_alpha, lower, -1), _residual(less_alpha, lower, less_beta, 1)
    )


def _values(
    function: Callable[..., Any], leading: dict[str, Any], x: Any, keywords: Any, *shifts: Sequence[int]
) -> list[Any]:
    backend = options.choose_backend(keywords.get("backend"), keywords.get("dps"), (*leading.values(), x))
    exact = backend not in options.DOUBLE_BACKENDS
    keywords = {**keywords, "backend": backend} if backend == "arb" else keywords
    return [
        function(*(_shifted(*item, step, exact) for item, step in zip(leading.items(), shift)), x, **keywords)
        for shift in shifts
    ]


def _shifted(name: str, values: Any, step: int, exact: bool) -> Any:
    def shift(value: Any) -> Any:
        if name == "n":
            return options.read_degree(value, least=1) + step
        number = options.read_parameter(value, name) + step
        return number if exact else arrays.as_double(number, name)

    shifted = arrays.map_objects(shift, (name,), (values,))
    return shifted if exact or arrays.is_lone(shifted) else shifted.astype(int if name == "n" else float)


def _residual(a: Any, b: Any, total: Any, sign: int) -> Any:
    """|(a + sign·b)/total − 1|."""

    def in_balls(*values: Any) -> arb:
        balls = [acb(value) for value in values]
        with precision(max(ball.bits() for ball in balls) + _GUARD_BITS):
            return abs((balls[0] + sign * balls[1]) / balls[2] - 1)

    if np.asarray(total).dtype == object:
        return arrays.map_objects(in_balls, ("a", "b", "total"), (a, b, total))
    with np.errstate(all="ignore"):
        return abs(np.divide(a + sign * b, total) - 1)
