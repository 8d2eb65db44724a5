"""The Liouville–Green route in the bulk of the oscillating range, where points share a plan and a bound.

The range is cut into slices of t. Olver's bound at a slice's least t holds on all of it, since `Variation`
falls with t. Doubles only pick the slice: that the point lies in it is checked on balls.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.protocol import Enclosing
from mpclassical.certify.point import olver
from mpclassical.certify.point.liouville_green import LiouvilleGreen
from mpclassical.families.edge import Position, coordinate_at
from mpclassical.formulas.elementary import Elementary
from mpclassical.series.liouville_green import Sums

_PER_OCTAVE = 4  # slices, so that a point sums few more terms than it needs
_LEAST_RATIO = 2.0**-24  # of t²: doubles still tell the slice there
_TRIM_BITS = 12  # the powers that are dropped, a few hundred at most, add little to the bound
_OVERLAP = 0.99  # a slice reaches a little further than the points that are sent to it


class Slice(NamedTuple):
    """Stands for a `Truncation` on t > least. Its connection holds √h and the sign of an upper edge too."""

    form: Elementary
    at_infinity: tuple[arb, arb]
    connection: arb
    least: arb
    error: arb
    terms: int

    def remainder(self, B: Enclosing, t: arb) -> arb:
        return self.error if t > self.least else arb("nan")


class Bulk:
    """`rival` gives the series' cost at a position. Make and use it within `outer.backend.scope()`."""

    def __init__(self, outer: LiouvilleGreen, rival: Callable[[Position], float]) -> None:
        self.outer, self._rival = outer, rival
        self._ends = float(outer.edges[0].turning), float(outer.edges[0].opposite)
        self._root_weight = [arb(power) / -2 for power in outer.family.weight()]  # the powers in 1/√w
        self._slices: dict[tuple[bool, int], Slice | None] = {}

    def slice_at(self, position: Position) -> Slice | None:
        """None where the point needs a plan of its own."""
        y = float(arb(position.y))
        near, far = y - self._ends[0], self._ends[1] - y
        upper = near > far
        near, far = (far, near) if upper else (near, far)
        if not near > _LEAST_RATIO * far > 0:
            return None
        key = upper, int(math.log2(far / near) * _PER_OCTAVE / 2)
        if key not in self._slices:
            self._slices[key] = self._made(upper, arb(_OVERLAP * 2 ** (-(key[1] + 1) / _PER_OCTAVE)))
        return self._slices[key]

    def enclose(self, position: Position, cut: Any) -> arb:
        """The polynomial, or a NaN ball."""
        y, z, (a, b, c) = arb(position.y), position.z, self._root_weight
        z = None if z is None else arb(z)
        log = a * y.log() + (c * y if z is None else b * z.log())
        return olver.oscillating(self.outer.backend, cut, Position(y, z)).value.mantissa * log.exp()

    def _made(self, upper: bool, least: arb) -> Slice | None:
        outer, edge = self.outer, self.outer.edges[upper]
        terms = outer.terms_for(upper, least * least)
        coordinate = dyadic(coordinate_at(edge, least * least))
        position = outer.family.position_at(abs(coordinate))  # Laguerre's upper coordinate is −y
        rival = self._rival(position if position.z is None else position.seen_from(upper))
        if not 0 < terms <= outer.bits // 4 + 8 or rival < outer.cost(terms):
            return None
        cut = outer.truncation(upper, terms)
        sums, dropped = _trimmed(cut.form.sums, least, arb(2) ** -(outer.bits + _TRIM_BITS))
        error = cut.remainder(outer.backend, least) + dropped
        scale = (outer.log_norm / 2).exp() * (-1 if upper and outer.family.n % 2 else 1)
        made = Slice(Elementary(edge, sums), cut.at_infinity, cut.connection / scale, least, error, terms)
        return made if error * 2**outer.bits < 1 else None


def _trimmed(sums: Any, least: arb, negligible: arb) -> tuple[Sums, arb]:
    """Without the high powers that are negligible on least < t < LARGEST_T, and a bound of their sum."""
    largest, dropped, kept = arb(olver.LARGEST_T), arb(0), {}
    for name in sums._fields[1:]:
        polynomial, falling = getattr(sums, name), name.endswith("falling")
        base, length = (1 / least if falling else largest) ** 2, polynomial.length()
        while length and (size := abs(polynomial[length - 1]) * base**length * largest) < negligible:
            dropped, length = dropped + size, length - 1
        kept[name] = polynomial.truncate(length)
    return sums._replace(**kept), dropped
