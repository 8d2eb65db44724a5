"""The Liouville–Green recursion, which gives the coefficients of every elementary expansion.

In the phase η, with d/dη = m(t)·d/dt, each family's equation is u″ + (1 − h·m)u = 0, where m and h
are even Laurent polynomials in t. It has the formal solution e^(iη)·Σ (−i)^k F_k(t), with

    F_0 = 1,    F_(k+1) = −m·F_k′/2 + ∫ h·F_k dt/2 + constant.

The constants make the Wronskian of that solution and its conjugate 1 (Olver, chapter 10).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from mpclassical.backends.protocol import Backend, Known, Number


class Laurent(NamedTuple):
    """Σ_j coefficients[j]·t^(low + 2j): a Laurent polynomial of one parity."""

    low: int
    coefficients: Sequence[Known]

    @property
    def powers(self) -> range:
        return range(self.low, self.low + 2 * len(self.coefficients), 2)

    def __call__(self, t: Known) -> Known:
        """For t ≠ 0."""
        total, square = 0, t * t
        for coefficient in reversed(self.coefficients):
            total = total * square + coefficient
        return total * t**self.low

    def halves(self) -> tuple[Sequence[Number], Sequence[Number]]:
        """The coefficients of t^−2, t^−4, … and those of 1, t², …; for odd parity, each times t."""
        split = -(self.low // 2)
        return self.coefficients[:split][::-1], self.coefficients[split:]


class Equation(NamedTuple):
    """m and h, in the variable s = unit·t. h starts two powers below m."""

    m: Laurent
    h: Laurent
    unit: Number = 1

    @classmethod
    def with_turning_point(cls, cubic: Sequence[Number]) -> Equation:
        """The equation with m = cubic(t²)/t², and all of its parameters in the phase.

        The cubic has at most four coefficients, and h follows from it alone.
        """
        h = tuple(weight * c / -4 for weight, c in zip((5, 1, 1, 5), cubic))
        return cls(Laurent(-2, tuple(cubic)), Laurent(-4, h))

    @property
    def cubic(self) -> Sequence[Number]:
        """The four coefficients of t²·m, in t²."""
        zero = 0 * self.m.coefficients[0]
        return ([zero] * (1 + self.m.low // 2) + [*self.m.coefficients, zero, zero])[:4]

    def balanced(self, B: Backend) -> Equation:
        """The same equation in a variable that is near 1 where the phase is: doubles then stay in range."""
        if self.m.low == 0:  # no turning point: the coefficients are in range as they are
            return self
        size: Known = B.maximum(B.cbrt(self.m.coefficients[0]), self.m.coefficients[1])
        m = tuple(c * size ** (p - 1) for p, c in zip(self.m.powers, self.m.coefficients))
        return self.with_turning_point(m)._replace(unit=1 / size)


def laurent_terms(equation: Equation, one: Number) -> Iterator[Laurent]:
    """F_0, F_1, … without end. `one` is 1 in the equation's number type."""
    term, at_i = Laurent(0, [one]), [one]
    while True:
        yield term
        term = _next_without_constant(equation, term)
        value, k = _value_at_i(term, equation.unit), len(at_i)
        if k % 2 == 0:
            wanted = sum(at_i[j] * at_i[k - j] for j in range(1, k)) / -2
            term.coefficients[-term.low // 2] = wanted - value  # type: ignore[index]
            value = wanted
        at_i.append(value)


def _next_without_constant(equation: Equation, term: Laurent) -> Laurent:
    slopes = [c * p for p, c in zip(term.powers, term.coefficients)]
    moved = Laurent(term.low + equation.m.low - 1, _convolved(equation.m.coefficients, slopes))
    sources = _convolved(equation.h.coefficients, term.coefficients)
    # h·F_k has no 1/t term in exact arithmetic, so its integral has no logarithm.
    coefficients = [
        (s / p - d) / 2 if p else 0 * s for p, d, s in zip(moved.powers, moved.coefficients, sources)
    ]
    return Laurent(moved.low, coefficients)


def _convolved(short: Sequence[Number], long: Sequence[Number]) -> list[Number]:
    result = [short[0] * c for c in long]
    for shift, factor in enumerate(short[1:], 1):
        result[shift:] = [total + factor * c for total, c in zip(result[shift:], long)]
        result.append(factor * long[-1])
    return result


def _value_at_i(term: Laurent, unit: Number) -> Number:
    """F(i) for even F, and F(i)/i for odd F."""
    below, above = term.halves()
    square = -unit * unit
    falling = rising = 0 * term.coefficients[0]
    for c in reversed(below):
        falling = (falling + c) / square
    for c in reversed(above):
        rising = rising * square + c
    return (falling + rising) * (unit if term.low % 2 else 1)


class Sums(NamedTuple):
    """Σ (−1)^⌈k/2⌉ F_k/κ^k, collapsed into four polynomials: even and odd k, falling and rising powers."""

    unit: Number
    even_falling: Any
    even_rising: Any
    odd_falling: Any
    odd_rising: Any

    @classmethod
    def of(cls, B: Backend, terms: Iterable[Laurent], unit: Number = 1, kappa: Number | None = None) -> Sums:
        """Collapse F_0, F_1, … . With `kappa` None the equation holds the large parameter already."""
        zero = B.number(0)
        parts: list[list[Number]] = [[zero], [zero], [zero], [zero]]
        weight = B.number(1)
        for k, term in enumerate(terms):
            weight = -weight if k % 2 else weight
            for part, half in zip(parts[2 * (k % 2) :], term.halves()):
                part.extend([zero] * (len(half) - len(part)))
                part[: len(half)] = [total + weight * c for total, c in zip(part, half)]
            weight = weight if kappa is None else weight / kappa
        return cls(B.number(unit), *map(B.polynomial, parts))

    def at(self, B: Backend, t: Number, sign: int = 1) -> tuple[Number, Number]:
        """The sums over even and over odd k. With sign = −1 they are those at i·t, the odd one over i."""
        s = t * self.unit
        square = s * s if sign > 0 else -(s * s)
        inverse = 1 / square
        even = B.polyval(self.even_rising, square) + inverse * B.polyval(self.even_falling, inverse)
        odd = B.polyval(self.odd_rising, square) + inverse * B.polyval(self.odd_falling, inverse)
        return even, s * odd
