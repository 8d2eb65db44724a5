"""Taylor series of a uniform expansion's terms about its edge t = 0, where their closed forms are 0/0.

A comparison function v and its companion c obey v′ = λv − c and c′ = v − λc in the phase η. With
D± = d/dη ± λ, the sum A·v + B·c solves the equation of `liouville_green` if, order by order,

    2B_k′ = (h·m − D₊²)A_k,    2A_(k+1)′ = −(h·m − D₋²)B_k,    A_0 = 1.

A_k and B_k/t are power series in w = t². The constants keep the Wronskian A² + B² + B·D₊A − A·D₋B at 1.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Number
from mpclassical.series.liouville_green import Equation
from mpclassical.series.power import Series, convolution, product_term


def uniform_series(equation: Equation, drift: Series, pairs: int) -> tuple[list[Series], list[Series]]:
    """A_k and B_k/t for k < pairs, from drift = t·λ/m.

    They are shorter than `drift` by at most 3·pairs coefficients, or by `pairs` at an end point.
    """
    pole = -equation.m.low // 2  # of m, in powers of w
    a = [0 * drift[0] + int(j == 0) for j in range(len(drift))]
    against = [-c for c in drift]
    a_orders: list[Series] = []
    b_orders: list[Series] = []
    a_slopes: list[Series] = []
    b_slopes: list[Series] = []
    for _ in range(pairs):
        a_slope, defect = _defect(equation, drift, a, 0)
        b = [c / (4 * j + 2) for j, c in enumerate(defect[pole + 1 :])]
        b_slope, defect = _defect(equation, against, b, 1)
        a_orders, b_orders = [*a_orders, a], [*b_orders, b]
        a_slopes, b_slopes = [a_slope, *a_slopes], [b_slope, *b_slopes]
        wronskian = sum(f[0] * g[0] for f, g in zip(a_orders[1:], a_orders[::-1]))
        wronskian += _paired(b_orders, a_slopes, pole) - _paired(a_orders, b_slopes, pole)
        a = [-wronskian / 2, *(-c / (4 * j + 4) for j, c in enumerate(defect[pole + 1 :]))]
    return a_orders, b_orders


def _defect(equation: Equation, drift: Series, f: Series, power: int) -> tuple[Series, Series]:
    """D·f and (h − D²/m)·f, for f = t^power·Σ f_j·w^j. Each comes without its lowest power of t."""
    m, h, kept = equation.m, equation.h, range(len(f))
    slope = convolution(m.coefficients, _moved(drift, f, power), kept)
    curvature = _moved(drift, slope, power - 1 + m.low)
    return slope, [p - c for p, c in zip(convolution(h.coefficients, f, kept), curvature)]


def _moved(drift: Series, f: Series, power: int) -> Series:
    """t·D·f/m."""
    pushed = convolution(drift[: len(f)], f, range(len(f)))
    return [(power + 2 * j) * c + push for j, (c, push) in enumerate(zip(f, pushed))]


def _paired(left: list[Series], right: list[Series], k: int) -> Number:
    return sum(product_term(f, g, k) for f, g in zip(left, right))
