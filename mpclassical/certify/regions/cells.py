"""A form on a cell of the w axis: its Taylor polynomial, with Cauchy's bound on the rest."""

from __future__ import annotations

import math
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq

from mpclassical.backends.balls import precision
from mpclassical.certify.regions.forms import Form
from mpclassical.certify.regions.shapes import End
from mpclassical.certify.regions.tensors import Tensor, frobenius
from mpclassical.series.power import quotient

_GROWTH = fmpq(9, 7)  # cells of this ratio, each an eighth of its distance wide on either side, meet
_REACH = 4  # Cauchy's circle has so many times the radius of the cell
_TAYLOR_BITS = 30
_PILOT_ROWS = 3
_MOST_ROWS = 400


class Grid(NamedTuple):
    """Cells that shrink towards the singular point of the terms: −1, or 0 for the elementary expansion."""

    singular: int

    def centre(self, cell: int) -> fmpq:
        return self.singular + _GROWTH**cell

    def radius(self, cell: int) -> fmpq:
        return _GROWTH**cell / 8

    def ends(self, cell: int) -> tuple[fmpq, fmpq]:
        centre, radius = self.centre(cell), self.radius(cell)
        return centre - radius, centre + radius

    def holding(self, w: fmpq) -> int:
        """A cell that holds w."""
        cell = round(float(arb(w - self.singular).log()) / math.log(_GROWTH))
        low, high = self.ends(cell)
        return cell + int(w > high) - int(w < low)


class Patch(NamedTuple):
    """A form and its derivative in w, as functions of the cell's coordinate and of the parameters."""

    values: Tensor
    slopes: Tensor
    products: int  # a measure of the work that it took


def patch(form: Form, end: End, centre: fmpq, radius: fmpq) -> Patch:
    """For a form that is analytic on the disc of `_REACH` radii."""
    with precision(128 + 8 * form.pole):
        majorant, table = _majorant(form, end, centre, _REACH * radius), arb_mat(form.matrix)
        size = frobenius(_basis(form, end, centre, radius, _PILOT_ROWS) * table)
        lost = float((majorant / size).log()) / math.log(2) if size > 0 else 0
    length = min(_MOST_ROWS, max(_PILOT_ROWS, math.ceil((_TAYLOR_BITS + lost) / 2)))
    with precision(bits := 128 + 8 * form.pole + 4 * length):
        taylor = _basis(form, end, centre, radius, length) * arb_mat(form.matrix)
        derivative = arb_mat(length - 1, length)
        for k in range(1, length):
            derivative[k - 1, k] = k / radius
        rest = majorant / (_REACH - 1) / arb(_REACH) ** (length - 1)
        slope_rest = rest * (length + fmpq(1, _REACH - 1)) / radius
        values, slopes = (
            Tensor.of(taylor, form.columns, rest),
            Tensor.of(derivative * taylor, form.columns, slope_rest),
        )
    return Patch(values, slopes, bits * length * (len(form.rows) + 60) * (len(form.columns) + 60))


def _majorant(form: Form, end: End, centre: fmpq, reach: fmpq) -> arb:
    """A bound on the circle |w − centre| = reach, where |arg(1 + w)| ≤ π/6 if r occurs."""
    nearest, farthest = arb(abs(abs(centre) - reach)), arb(abs(centre) + reach)
    r = 2 / (arb(3).sqrt() * end.ratio(centre + reach))
    sizes = (
        size * (farthest if i > 0 else nearest) ** i * r**j for (i, j), size in zip(form.rows, form.sizes)
    )
    return sum(sizes, arb(0))


def _basis(form: Form, end: End, centre: fmpq, radius: fmpq, length: int) -> arb_mat:
    """Column by column, the Taylor series of the rows' w^i·r^j in the cell's coordinate.

    About 0 they are Laurent series. Their negative powers cancel in the form, and are left out.
    """
    known = length if centre else length + form.pole
    r_powers = [arb_poly([1])]
    if highest := max(j for _, j in form.rows):
        ratio = end.ratio_series(centre, known)
        r = arb_poly(quotient([arb(1)], [ratio[k] * radius**k for k in range(known)], known))
        for _ in range(highest):
            r_powers.append((r_powers[-1] * r).truncate(known))
    if centre:
        w_powers = {i: _binomial(i, centre, radius, length) for i in {i for i, _ in form.rows}}
        series = [w_powers[i] * r_powers[j] for i, j in form.rows]
    else:
        series = [
            r_powers[j].right_shift(max(-i, 0)).left_shift(max(i, 0)) * arb(radius) ** i for i, j in form.rows
        ]
    return arb_mat([[column[k] for column in series] for k in range(length)])


def _binomial(power: int, centre: fmpq, radius: fmpq, length: int) -> arb_poly:
    series, rate = [arb(centre) ** power], arb(radius / centre)
    for k in range(1, length):
        series.append(series[-1] * rate * (power + 1 - k) / k)
    return arb_poly(series)
