"""Nodes and weights as proven balls."""

from __future__ import annotations

from flint import arb, fmpq

from mpclassical.backends.balls import Balls, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.point.reference import precision_cap
from mpclassical.errors import AccuracyError
from mpclassical.quadrature.rule import Rule
from mpclassical.quadrature.zeros import Zeros, gamma_guard_bits

_SPARE_BITS = 16  # the weight function magnifies a node's error, by the cube root of n or a parameter


class ProvenRule:
    """Entries with a relative radius of at most 2^−bits. Of a Hermite rule, only those with x ≥ 0."""

    def __init__(self, rule: Rule, bits: int) -> None:
        self.rule, self.bits = rule, bits
        self._degree = rule.family.n
        self._guard = gamma_guard_bits(rule.measure._replace(n=rule.n))
        # So many bits of a node say only where a narrow interval lies.
        self._offset_bits = guard_bits(rule.interval[1] / rule.half_width)
        self._zeros: Zeros | None = None
        self._charts = costs.Recent()

    def entry(self, index: int) -> tuple[arb, arb]:
        rank = self.rule.rank(index)
        goal = self.bits + _SPARE_BITS
        E = Balls(goal + self._guard + self._offset_bits)
        with E.scope():
            if not 0 <= rank < self._degree:
                return self.rule.fixed_entry(E, rank >= 0)
            self._zeros = self._zeros or Zeros(self.rule.family, goal)
            while goal <= precision_cap(self.bits):
                if entry := self._attempt(self._zeros, rank, goal):
                    return entry
                goal = costs.rounded_up(goal + max(32, goal // 4))
        raise AccuracyError(
            f"node {index} of {self.rule.n} cannot be told from 0 within the precision cap of "
            f"{precision_cap(self.bits)} bits, so it has no relative accuracy"
        )

    def _attempt(self, zeros: Zeros, rank: int, goal: int) -> tuple[arb, arb] | None:
        zero, E = zeros.enclose(rank, goal), Balls(goal + self._guard)
        with precision(E.bits + zero.centre.height_bits() + self._offset_bits):
            chart = self._charts.made(goal, lambda: self.rule.chart(E))
            node, (spacing, log) = chart.entry(E, zero.ball(E.bits), zero.spacing)
            if not zeros.has_rank(self.rule.y_at(node), rank):
                return None
        with E.scope():
            weight = spacing * log.exp()
        if node.contains(0) and zeros.polynomial.exact(self._argument_at_zero()) == 0:
            node = arb(0)
        return (
            (node, weight) if min(node.rel_accuracy_bits(), weight.rel_accuracy_bits()) > self.bits else None
        )

    def _argument_at_zero(self) -> fmpq:
        """Where the polynomial must vanish for a node to be 0."""
        family = self.rule.family
        return family.argument(family.position_at(self.rule.y_at(fmpq(0))))
