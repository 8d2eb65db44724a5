"""Taylor series of the Airy form's coefficients about the turning point, where closed forms cancel.

With η = (2/3)·s^(3/2) and T = −s, a solution is s^(1/4)·(Ai(T)·A + Ai′(T)·B), where (Olver, chapter 11)

    A″ + 2T·B′ + B = ψ·A,    2A′ + B″ = ψ·B,    ψ = s·h·m + 5/(16s²),

and A² + A·B′ − A′·B = 1 at T = 0. The series converge as far as the next turning point of η.
"""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.liouville_green import Equation
from mpclassical.series.power import Series, convolution, derivative, product_term, quotient


def phase_series(equation: Equation, length: int) -> list[Number]:
    """η/t³ in powers of t², from η = ∫ dt/m."""
    return [c / (2 * k + 3) for k, c in enumerate(quotient([1], equation.m.coefficients, length))]


def airy_series(B: Backend, equation: Equation, pairs: int, length: int) -> tuple[list[Number], list[Number]]:
    """A and B, each summed over `pairs` orders, to `length` powers of T."""
    known = length + 3 * pairs  # each order uses up three coefficients
    psi = [c if k % 2 == 0 else -c for k, c in enumerate(_perturbation(B, equation, known))]
    a = [B.number(1)] + [B.number(0)] * (known - 1)
    a_orders, b_orders = [], []
    for _ in range(pairs):
        b = [c / (2 * k + 1) for k, c in enumerate(_defect(psi, a))]
        a_orders.append(a)
        b_orders.append(b)
        a = [B.number(0)] + [c / (2 * k + 2) for k, c in enumerate(_defect(psi, b))]
        a[0] = _wronskian_constant(a_orders, b_orders)
    a_sum, b_sum = ([sum(column) for column in zip(*orders)][:length] for orders in (a_orders, b_orders))
    return a_sum, b_sum


def _defect(psi: Series, f: Series) -> list[Number]:
    """ψ·f − f″."""
    curvature = derivative(derivative(f))
    return [p - c for p, c in zip(convolution(psi, f, range(len(curvature))), curvature)]


def _wronskian_constant(a_orders: list[list[Number]], b_orders: list[list[Number]]) -> Number:
    """The next A(0), such that its order of A² + A·B′ − A′·B vanishes at T = 0."""
    squares = sum(a[0] * other[0] for a, other in zip(a_orders[1:], a_orders[:0:-1]))
    return (squares + sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(a_orders, b_orders[::-1]))) / -2


def _perturbation(B: Backend, equation: Equation, length: int) -> list[Number]:
    """ψ in powers of s.

    Write t² = s·q(s) and c = q^(3/2). Then dη = dt/m reads c + (2/3)s·c′ = 2·t²m, which gives
    c term by term, and q from 3c·q′ = 2q·c′.
    """
    m, h = equation.m.coefficients, equation.h.coefficients
    zero = B.number(0)
    c = [2 * m[0]]
    q = [B.cbrt(c[0] * c[0])]
    powers = [[zero] for _ in m[1:]]  # of t²: the first, second and third
    m_series, h_series = [m[0]], [h[0]]
    for k in range(1, length + 2):
        powers[0].append(q[k - 1])
        for lower, higher in zip(powers, powers[1:]):
            higher.append(product_term(lower, powers[0], k))
        m_series.append(sum(factor * power[k] for factor, power in zip(m[1:], powers)))
        h_series.append(sum(factor * power[k] for factor, power in zip(h[1:], powers)))
        c.append(6 * m_series[k] / (3 + 2 * k))
        q.append(sum((5 * j - 3 * k) * c[j] * q[k - j] for j in range(1, k + 1)) / (3 * k * c[0]))
    # s³·h·m is −5/16 + O(s²), so dropping two terms removes the pole.
    powers_kept = range(length + 2)
    return quotient(convolution(h_series, m_series, powers_kept), convolution(c, c, powers_kept), length + 2)[
        2:
    ]
