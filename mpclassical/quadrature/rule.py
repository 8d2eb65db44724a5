"""What a rule is made of: the zeros of one Jacobi or Laguerre polynomial, and nodes fixed at the ends.

Fixing an end raises that end's parameter by 1. The upper half of a Hermite rule is a Laguerre rule in x².
In every case a free node's weight is w(x)·spacing, where the spacing is π over the slope of the
polynomial's phase: about the distance between neighbouring zeros (docs/proofs/gauss-rules.md).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.arguments.exact import is_ball
from mpclassical.backends.protocol import Backend, Flag, Known, Scaled
from mpclassical.families import Family, Jacobi

_MOST_TWOS = 1000


class Chart(NamedTuple):
    """How a zero y and its spacing give a node and its weight. Its numbers are extended.

    The node is (origin + slope·variable)·unit. The weight function is y^a·(2 − y)^b·e^(cy), and a factor
    whose exponent is 0 is not `used`.
    """

    variable: Callable[[Backend, Known, Known], tuple[Known, Known]]
    origin: Known
    slope: Known
    unit: Known  # a power of 2, which keeps a double-double within its range
    a: Known
    b: Known
    c: Known
    used: tuple[Flag, ...]
    log_scale: Known

    def entry(self, B: Backend, y: Known, spacing: Known) -> tuple[Known, Scaled]:
        """y is extended, so the weight function does not see the rounding of the node."""
        E = B.extended
        with_a = self.used[0].either(lambda: self.log_scale + self.a * E.log(y), self.log_scale)
        with_b = self.used[1].either(lambda: with_a + self.b * E.log(2.0 - y), with_a)
        log = self.used[2].either(lambda: with_b + self.c * y, with_b)
        variable, spacing = self.variable(B, y, spacing)
        return B.number(self.origin + self.slope * variable) * B.number(self.unit), Scaled(spacing, log)


def _itself(B: Backend, y: Known, spacing: Known) -> tuple[Known, Known]:
    return y, spacing


def _root(B: Backend, y: Known, spacing: Known) -> tuple[Known, Known]:
    root = B.extended.sqrt(y)
    return root, spacing / (2 * B.number(root))


class Rule(NamedTuple):
    """n nodes for the weight function of `measure`, whose degree is 0.

    `lower` and `upper` say whether a node is fixed at y = 0 and at Jacobi's y = 2. A Jacobi rule lies
    on `interval`. A Hermite rule has y = x²/spread, and the others the spread 0.
    """

    n: int
    measure: Family
    weights: str = "standard"
    lower: bool = False
    upper: bool = False
    spread: int = 0
    interval: tuple[Any, Any] = (-1, 1)

    @property
    def squared(self) -> bool:
        return self.spread > 0

    @property
    def is_jacobi(self) -> bool:
        return isinstance(self.measure, Jacobi)

    @property
    def is_symmetric(self) -> bool:
        exact_ends = not any(map(is_ball, self.interval))
        return self.squared or self.is_jacobi and exact_ends and self == self.mirrored()

    @property
    def family(self) -> Family:
        """The polynomial whose zeros are the free nodes."""
        degree = self.n // 2 if self.squared else self.n - self.lower - self.upper
        raised = (p + int(fixed) for p, fixed in zip(self.measure.parameters, (self.lower, self.upper)))
        return type(self.measure)(degree, *raised)

    def mirrored(self) -> Rule:
        """The Jacobi rule in −x."""
        measure: Any = self.measure
        a, b = self.interval
        return Rule(self.n, measure.mirrored(), self.weights, self.upper, self.lower, interval=(-b, -a))

    def rank(self, index: Any) -> Any:
        """How many free zeros have a smaller y than this node: −1 for the node fixed at y = 0."""
        if self.is_jacobi:
            return self.n - 1 - self.lower - index
        return index - (self.lower + self.squared * (self.n // 2))

    def index_of(self, rank: int) -> int:
        return self.rank(rank) if self.is_jacobi else rank - self.rank(0)

    def y_at(self, node: Any) -> Any:
        """For a ball or an exact node."""
        if self.is_jacobi:
            return (self.interval[1] - node) / self.half_width
        return node * node / self.spread if self.squared else node

    @property
    def half_width(self) -> Any:
        return (self.interval[1] - self.interval[0]) * fmpq(1, 2)

    def chart(self, E: Backend) -> Chart:
        if self.is_jacobi:
            unit = _unit(max(map(abs, self.interval)))
            line = [E.number(part) for part in (self.interval[1] / unit, -self.half_width / unit, unit)]
        else:
            line = [E.number(0), E.sqrt(E.number(self.spread or 1)), E.number(1)]
        origin, slope, unit = line
        exponents = (0, 0, 0) if self.weights == "scaled" else self.measure.weight()
        a, b, c = (0, *exponents[1:]) if self.squared else exponents
        vanishing = (exponent == 0 for exponent in (a, b, c))  # for a ball around 0, != is false too
        used = tuple(Flag(not is_zero) for is_zero in vanishing)
        variable = _root if self.squared else _itself
        a, b, c = map(E.number, (a, b, c))
        return Chart(variable, origin, slope, unit, a, b, c, used, self._log_scale(E))

    def fixed_entry(self, E: Backend, upper: bool) -> tuple[Known, Known]:
        """The node at an end, and its weight."""
        rule = self.mirrored() if upper else self
        m, (alpha, *beta) = E.number(rule.family.n), rule.measure.parameters
        log = E.lgamma(E.number(alpha + 1)) + E.lgamma(E.number(alpha + 2)) + rule._log_scale(E)
        log += E.lgamma(m + 1) - E.lgamma(m + (alpha + 2))
        if not self.is_jacobi:
            return E.number(0), E.exp(log)
        raised = rule.family.parameters[1]
        log += E.lgamma(m + (raised + 1)) - E.lgamma(m + (alpha + raised + 2))
        twos = alpha + 1 + (0 if self.weights == "scaled" else beta[0])
        return E.number(self.interval[not upper]), E.exp(log + E.ln2 * twos)

    def log_stretch(self, E: Backend) -> Known:
        """The logarithm of what the interval, or the spread, multiplies each weight by."""
        if self.weights == "probability" or self.interval == (-1, 1) and self.spread < 2:
            return E.number(0)
        if self.squared:
            return E.log(E.number(self.spread)) / 2
        power = 1 if self.weights == "scaled" else sum(self.measure.parameters) + 1
        return E.log(E.number(self.half_width)) * power

    def _log_scale(self, E: Backend) -> Known:
        if self.weights != "probability":
            return self.log_stretch(E)
        return -self.measure.lifted(E).log_norm(E)


def _unit(size: Any) -> fmpq:
    """A power of 2 that is a normal double, and near the size if one is."""
    size = fmpq(size)
    return fmpq(2) ** max(-_MOST_TWOS, min(size.p.bit_length() - size.q.bit_length(), _MOST_TWOS))
