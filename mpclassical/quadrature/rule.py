"""What a rule is made of: the zeros of one Jacobi or Laguerre polynomial, and nodes fixed at the ends.

Fixing an end raises that end's parameter by 1. The upper half of a Hermite rule is a Laguerre rule in x².
In every case a free node's weight is w(x)·spacing, where the spacing is π over the slope of the
polynomial's phase: about the distance between neighbouring zeros (docs/proofs/gauss-rules.md).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, fmpq

from mpclassical.backends.protocol import Backend, Flag, Scaled
from mpclassical.backends.protocol import Known as Number
from mpclassical.families import Family, Jacobi, Laguerre


class Chart(NamedTuple):
    """How a zero y and its spacing give a node and its weight. Its numbers are extended.

    The weight function is y^a·(2 − y)^b·e^(cy). A factor whose exponent is 0 is not `used`.
    """

    variable: Callable[[Backend, Number, Number], tuple[Number, Number]]
    a: Number
    b: Number
    c: Number
    used: tuple[Flag, ...]
    log_scale: Number

    def entry(self, B: Backend, y: Number, spacing: Number) -> tuple[Number, Scaled]:
        """y is extended, so the weight function does not see the rounding of the node."""
        E = B.extended
        with_a = self.used[0].either(lambda: self.log_scale + self.a * E.log(y), self.log_scale)
        with_b = self.used[1].either(lambda: with_a + self.b * E.log(2.0 - y), with_a)
        log = self.used[2].either(lambda: with_b + self.c * y, with_b)
        node, spacing = self.variable(B, y, spacing)
        return node, Scaled(spacing, log)


def _from_one(B: Backend, y: Number, spacing: Number) -> tuple[Number, Number]:
    return B.number(1 - y), spacing


def _itself(B: Backend, y: Number, spacing: Number) -> tuple[Number, Number]:
    return B.number(y), spacing


def _root(B: Backend, y: Number, spacing: Number) -> tuple[Number, Number]:
    x = B.number(B.extended.sqrt(y))
    return x, spacing / (2 * x)


class Rule(NamedTuple):
    """n nodes for the weight function of `measure`, whose degree is 0.

    `lower` and `upper` say whether a node is fixed at y = 0 and at Jacobi's y = 2.
    """

    n: int
    measure: Family
    weights: str = "standard"
    lower: bool = False
    upper: bool = False
    squared: bool = False

    @classmethod
    def hermite(cls, n: int, weights: str) -> Rule:
        return cls(n, Laguerre(0, fmpq(-1, 2)), weights, lower=n % 2 == 1, squared=True)

    @property
    def is_jacobi(self) -> bool:
        return isinstance(self.measure, Jacobi)

    @property
    def is_symmetric(self) -> bool:
        return self.squared or self.is_jacobi and self == self.mirrored()

    @property
    def family(self) -> Family:
        """The polynomial whose zeros are the free nodes."""
        degree = self.n // 2 if self.squared else self.n - self.lower - self.upper
        raised = (p + int(fixed) for p, fixed in zip(self.measure.parameters, (self.lower, self.upper)))
        return type(self.measure)(degree, *raised)

    def mirrored(self) -> Rule:
        """The Jacobi rule in −x."""
        measure: Any = self.measure
        return self._replace(measure=measure.mirrored(), lower=self.upper, upper=self.lower)

    def rank(self, index: Any) -> Any:
        """How many free zeros have a smaller y than this node: −1 for the node fixed at y = 0."""
        if self.is_jacobi:
            return self.n - 1 - self.lower - index
        return index - (self.lower + self.squared * (self.n // 2))

    def index_of(self, rank: int) -> int:
        return self.rank(rank) if self.is_jacobi else rank - self.rank(0)

    def y_at(self, node: arb) -> arb:
        return self.measure.position(node * node if self.squared else node).y

    def chart(self, E: Backend) -> Chart:
        variable = _root if self.squared else _from_one if self.is_jacobi else _itself
        exponents = (0, 0, 0) if self.weights == "scaled" else self.measure.weight()
        a, b, c = (0, *exponents[1:]) if self.squared else exponents
        vanishing = (exponent == 0 for exponent in (a, b, c))  # for a ball around 0, != is false too
        used = tuple(Flag(not is_zero) for is_zero in vanishing)
        return Chart(variable, E.number(a), E.number(b), E.number(c), used, self._log_scale(E))

    def fixed_entry(self, E: Backend, upper: bool) -> tuple[Number, Number]:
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
        return E.number(-1 if upper else 1), E.exp(log + E.ln2 * twos)

    def _log_scale(self, E: Backend) -> Number:
        if self.weights != "probability":
            return E.number(0)
        return -self.measure.lifted(E).log_norm(E)
