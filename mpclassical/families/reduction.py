"""Each public polynomial, and each of its derivatives, as a constant times a Jacobi or Laguerre polynomial.

A polynomial with a parity becomes one of half its degree in x² (DLMF 18.7.13–18.7.20). That makes
the parity exact, puts x = 0 at an end point, where a series keeps relative accuracy, and gives
Gegenbauer polynomials a factor without poles. The numbers here are exact, or double-double arrays.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from mpclassical.backends.protocol import Backend, Known
from mpclassical.families import Family, Jacobi, Laguerre
from mpclassical.families.charts import Chart
from mpclassical.families.edge import Position
from mpclassical.families.factor import Factor
from mpclassical.families.hermite import Hermite
from mpclassical.families.table import HALF, POLYNOMIALS


class Variable(NamedTuple):
    """How x gives the position of the reduced polynomial."""

    jacobi: bool
    squared: bool = False
    spread: int = 1  # as in `Hermite`
    chart: Chart = Chart.PLAIN  # in doubles, the argument may be an angle or a radius

    def located(self, B: Any, t: Known) -> tuple[Known, Position]:
        """x as a double, and the extended position, from the chart's argument."""
        if self.chart is Chart.PLAIN:
            return t, self.position(B.extended.number(t))
        x, position = self.chart.located(B, t)
        return B.number(x), self.position(x, position)

    def position(self, x: Known, plain: Position | None = None) -> Position:
        """`plain` is 1 − x and 1 + x, if they are known better than x tells."""
        if not self.jacobi:
            return Hermite(0, self.spread).position(x) if self.squared else Position(x)
        plain = plain or Position(1 - x, 1 + x)
        return Position(2 * plain.y * plain.z, 2 * (x * x)) if self.squared else plain


# Each has a compiled kernel.
VARIABLES = (
    *(Variable(jacobi, squared) for jacobi in (True, False) for squared in (False, True)),
    Variable(False, True, 2),
)
CHARTS = Chart.ANGLE, Chart.RADIUS
CHARTED = [Variable(True, squared, 1, chart) for squared in (False, True) for chart in CHARTS]


class Reduction(NamedTuple):
    """factor · x^odd · family(variable)."""

    factor: Factor
    family: Family
    variable: Variable
    odd: bool = False

    def on(self, chart: Chart) -> Reduction:
        return self._replace(variable=self.variable._replace(chart=chart))

    def log_norm(self, E: Backend) -> Known:
        """log ∫(x^odd·family)²w dx: the public polynomial's h, but for its factor."""
        family = self.family.lifted(E)
        log_norm = family.log_norm(E)
        if not self.variable.squared:
            return log_norm
        halvings = -1 if self.variable.jacobi else self.variable.spread - 1
        return log_norm + E.ln2 * (sum(family.parameters) + 1) * halvings

    def weight(self) -> tuple[Known, Known, Known, Known]:
        """(a, b, c, d) such that the public weight is y^a·z^b·e^(cy)·2^d, in the reduced position."""
        a, b, c = self.family.weight()
        if not self.variable.squared:
            return a, b, c, 0
        return (a, 0, 0, -a) if self.variable.jacobi else (0, 0, c, 0)


def base_family(name: str, n: Known, parameters: Sequence[Known], order: int = 0) -> Family | Hermite:
    """The family whose weight and equation in x the public polynomial's derivative has."""
    base = POLYNOMIALS[name].family(n, *parameters)
    shifted = {field: getattr(base, field) + order for field in base._fields[1 : 1 + len(base.parameters)]}
    return base._replace(n=n - order, **shifted) if order else base


def has_parity(name: str, parameters: Sequence[Known]) -> Known:
    """Whether the polynomial is even or odd: a bool, or an array of them for arrays of doubles."""
    return parameters[0] == parameters[1] if name == "jacobi" else POLYNOMIALS[name].halved is not None


def reduce(name: str, n: Known, parameters: Sequence[Known], order: Any, parity: Any) -> Reduction:
    """The derivative of this order ≤ n. `parity` is that of n, or None for a polynomial that has none.

    Both are ints, or double-doubles like n; then the order is at least 1.
    """
    base = base_family(name, n, parameters)
    if parity is None:
        assert not isinstance(base, Hermite)
        factor, family = base.derivative(order) if order else (Factor(), base)
        return Reduction(factor, family, Variable(isinstance(base, Jacobi)))
    odd, m, halved = (parity + order) % 2, (n - order) // 2, POLYNOMIALS[name].halved
    assert halved
    factor, is_odd = halved(base, order, m, odd), bool(odd) if isinstance(odd, int) else odd
    if isinstance(base, Hermite):
        return Reduction(factor, Laguerre(m, odd - HALF), Variable(False, True, base.spread), is_odd)
    return Reduction(factor, Jacobi(m, base.alpha + order, odd - HALF), Variable(True, True), is_odd)
