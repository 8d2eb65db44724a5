"""The terms A_k and b_k of an expansion as exact polynomials, from the recursions that its sum runs on.

The variables are w, r = 1/ρ(w), and one for each parameter that maps its range into [−1, 1].
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from mpclassical.backends.protocol import Loops
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.shapes import HALF, Kind, Shape
from mpclassical.certify.regions.tensors import Tensor
from mpclassical.formulas.matching import Hankel, matched_terms
from mpclassical.series.liouville_green import laurent_terms
from mpclassical.series.normalisation import shifted_gamma_coefficients
from mpclassical.series.power import quotient

_RING = fmpq_mpoly_ctx.get(("w", "r", "a", "b"), "lex")
W, R, *_PARAMETERS = _RING.gens()

_POINT_BITS = 128  # a parameter that takes more to write is treated as a range of about this many digits
_RANGE_BITS = 6  # the ends of a range move outward by 2^−6 of its width, to numbers that are short to write


class _Exact(Loops):
    """As much of a backend as the recursions need."""

    @staticmethod
    def number(value: Any) -> fmpq_mpoly:
        return value if isinstance(value, fmpq_mpoly) else _RING.constant(value)


EXACT: Any = _Exact()


class Axis(NamedTuple):
    """A parameter is centre + radius·y, for a y in [−1, 1]."""

    centre: fmpq
    radius: fmpq

    @classmethod
    def covering(cls, span: Span) -> Axis:
        low, high = span
        if low == high and low.height_bits() <= _POINT_BITS:
            return cls(low, fmpq(0))
        width = high - low
        bits = width.q.bit_length() - width.p.bit_length() + _RANGE_BITS if width else _POINT_BITS
        step = fmpq(2) ** -min(bits, _POINT_BITS)
        low, high = (low / step).floor() * step, (high / step).ceil() * step
        return cls((low + high) / 2, (high - low) / 2)


class Form:
    """polynomial/w^pole, as a matrix: a row for each w^i·r^j, and a column for each product of parameters."""

    def __init__(self, polynomial: fmpq_mpoly, pole: int = 0) -> None:
        self.polynomial, self.pole = polynomial, pole

    @cached_property
    def _table(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]], fmpq_mat]:
        rows: dict[tuple[int, int], int] = {}
        columns: dict[tuple[int, int], int] = {}
        places = [
            (rows.setdefault((i - self.pole, j), len(rows)), columns.setdefault((a, b), len(columns)))
            for i, j, a, b in (
                map(int, powers) for powers in self.polynomial.monoms() or [(self.pole, 0, 0, 0)]
            )
        ]
        matrix = fmpq_mat(len(rows), len(columns))
        for place, coefficient in zip(places, self.polynomial.coeffs()):
            matrix[place] = coefficient
        return list(rows), list(columns), matrix

    @property
    def rows(self) -> list[tuple[int, int]]:
        """The powers of w, which may be negative, and of r."""
        return self._table[0]

    @property
    def columns(self) -> list[tuple[int, int]]:
        return self._table[1]

    @property
    def matrix(self) -> fmpq_mat:
        return self._table[2]

    @cached_property
    def sizes(self) -> list[arb]:
        """For each row, a bound on its polynomial in the parameters."""
        return [arb(sum(map(abs, row))).abs_upper() for row in self.matrix.tolist()]

    def row_tensors(self) -> list[Tensor]:
        """Each row as a function of the parameters."""
        return [Tensor.of(arb_mat([row]), self.columns, arb(0)) for row in self.matrix.tolist()]

    def about_minus_one(self) -> Form:
        """The numerator, with 1 + w in the place of w."""
        return Form(self.polynomial.compose(W - 1, R, *_PARAMETERS))


class Forms:
    """The terms in the paper's normalisation. Each order is made when it is first asked for."""

    def __init__(self, shape: Shape, spans: Sequence[Span]) -> None:
        self.shape, self.axes = shape, [Axis.covering(span) for span in spans]
        self.parameters = [axis.centre + axis.radius * y for axis, y in zip(self.axes, _PARAMETERS)]
        equation = shape.end.edge(*self.parameters).equation(EXACT)
        self._recursion = laurent_terms(equation, EXACT.number(1))
        self._plain: list[fmpq_mpoly] = []  # t^(pk)·F_k
        self._normalised: list[fmpq_mpoly] = []
        self._pairs: list[tuple[Form, Form]] = []

    def pair(self, k: int) -> tuple[Form, Form]:
        """A_k and b_k."""
        while len(self._pairs) <= k:
            self._pairs.append(self._next_pair())
        return self._pairs[k]

    @cached_property
    def drift(self) -> Form:
        """d = (ℓ·r − m̂·ĝ)/t^(p−1)."""
        end, ell = self.shape.end, self.shape.orders(self.parameters[0])[0] - HALF
        return Form(ell * R - end.bend(W), end.power // 2)

    @cached_property
    def spread(self) -> Form:
        """d* = m̂·(1 − 2ĝ)/t^(p−1)."""
        end = self.shape.end
        return Form(end.m(W) - 2 * end.bend(W), end.power // 2)

    def at_base(self, k: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The coefficients of h^2k and h^(2k+1) in 𝒯, the limit of the sum over v at the base point."""
        first, second = self.pair(k)
        if self.shape.kind is Kind.BESSEL:
            return self._at_zero(first), EXACT.number(0)
        even, odd = ((-1) ** form.pole * form.polynomial.subs({"w": -1, "r": 0}) for form in (first, second))
        return even, -odd if self.shape.kind is Kind.AIRY else odd

    def _at_zero(self, form: Form) -> fmpq_mpoly:
        length = form.pole + 1
        r = fmpq_poly(quotient([fmpq(1)], self.shape.end.exact_ratio_series(length), length))
        weights = [r.pow_trunc(j, length)[-i] if i <= 0 else 0 for i, j in form.rows]
        values = (fmpq_mat([weights]) * form.matrix).entries()
        return _RING.from_dict({(0, 0, *powers): value for powers, value in zip(form.columns, values)})

    def _next_pair(self) -> tuple[Form, Form]:
        k, power = len(self._pairs), self.shape.end.power
        series = shifted_gamma_coefficients(EXACT, k + 1, *self.shape.shifts(*self.parameters))
        for _ in range(2):
            self._plain.append(EXACT.polyval(next(self._recursion).coefficients, W))
            products = zip(series, self._plain[::-2])
            self._normalised.append(sum(c * (-(W**power)) ** j * f for j, (c, f) in enumerate(products)))
        companion, function = (
            [c * R**j for j, c in enumerate(coefficients)]
            for coefficients in Hankel(self.shape.orders(self.parameters[0])).series(EXACT, 2 * k + 2, W, 1)
        )
        # With 1 for w the matching leaves out its powers of 1/w, which are the poles here.
        first, second = matched_terms(power, fmpq(1), self._normalised, (companion, function))
        return Form(first[k], power * k), Form(second[k], power * k + (power + 1) // 2)
