"""Rules whose parameters or ends are balls: each entry holds its value at every point of them."""

from __future__ import annotations

from flint import arb

from mpclassical.arguments.exact import is_ball
from mpclassical.backends.balls import Balls
from mpclassical.certify.point.constants import guard_bits, log_weight
from mpclassical.certify.ranges import enclose_range
from mpclassical.certify.ranges.boxes import Box, meet
from mpclassical.errors import AccuracyError
from mpclassical.families import Family
from mpclassical.quadrature.newton import spacing_at
from mpclassical.quadrature.proven import ProvenRule
from mpclassical.quadrature.rule import Rule


def rule_in_balls(rule: Rule, bits: int) -> ProvenRule | RangedRule | MovedRule:
    if not any(map(is_ball, (*rule.measure.parameters, *rule.interval))):
        return ProvenRule(rule, bits)
    return RangedRule(rule, bits) if rule.interval == (-1, 1) else MovedRule(rule, bits)


class MovedRule:
    """The rule on [−1, 1], moved to its interval in balls."""

    def __init__(self, rule: Rule, bits: int) -> None:
        self.rule = rule
        sizes = [end for parameter in rule.measure.parameters for end in Box.of(parameter).ends]
        self._backend = Balls(bits + 2 * guard_bits(rule.n, *sizes))  # 1 ± x cancels next to an end
        self._standard = rule_in_balls(rule._replace(interval=(-1, 1)), self._backend.bits)

    def entry(self, index: int) -> tuple[arb, arb]:
        (a, b), E = self.rule.interval, self._backend
        x, weight = self._standard.entry(index)
        with E.scope():
            return (a * (1 - x) + b * (1 + x)) / 2, weight * self.rule.log_stretch(E).exp()


class RangedRule:
    """As `ProvenRule`. By Markov's theorem each y rises with α and falls with β, so two corners bound it."""

    def __init__(self, rule: Rule, bits: int) -> None:
        self.rule, self.bits = rule, bits
        ends = [Box.of(parameter).ends for parameter in rule.measure.parameters]
        corners = zip(ends[0], *(beta[::-1] for beta in ends[1:]))
        measures = [type(rule.measure)(0, *corner) for corner in corners]
        self._corners = [ProvenRule(rule._replace(measure=measure), bits) for measure in measures]
        self._backend = Balls(bits + 3 * guard_bits(rule.n, *(end for pair in ends for end in pair)))

    def entry(self, index: int) -> tuple[arb, arb]:
        rule, E = self.rule, self._backend
        with E.scope():
            family, rank = rule.family, rule.rank(index)
            if not 0 <= rank < family.n:
                return rule.fixed_entry(E, rank >= 0)
            node = arb.union(*(corner.entry(index)[0] for corner in self._corners))
            _, (spacing, log) = rule.chart(E).entry(E, rule.y_at(node), self._spacing(family, node))
            weight = spacing * log.exp()
        if not weight.is_finite():
            raise AccuracyError(f"the parameters' balls are too wide to keep node {index} away from the end")
        return node, weight

    def _spacing(self, family: Family, node: arb) -> arb:
        E, name = self._backend, "jacobi" if self.rule.is_jacobi else "laguerre"
        lifted, position = family.lifted(E), family.position(node)
        slope = enclose_range(name, family.n, family.parameters, node, "standard", 1, self.bits)
        # No Gauss weight is above the integral of the weight function, however wide the slope's ball is.
        most = (lifted._replace(n=arb(0)).log_norm(E) - log_weight(lifted, position)).upper().exp()
        return meet(spacing_at(lifted, position.y, slope, lifted.log_norm(E)), most.union(0))
