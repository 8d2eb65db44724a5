"""The turning point x = ν of Bessel's equation, as an edge. A position's y is the argument x."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Position
from mpclassical.series.bessel import bessel_equation
from mpclassical.series.liouville_green import Equation

_LIFT = 64  # 2^64 times a subnormal double is a normal one


def log_half(E: Backend, x: Number) -> Number:
    """log(x/2), for subnormal doubles too."""
    return E.log(x * E.number(2**_LIFT)) - E.ln2 * (_LIFT + 1)


class BesselEdge(NamedTuple):
    """t = √(x² − ν²)/ν for ν > 0: the tan β of DLMF 10.19.6, and r the tanh α of 10.19.3. See `Edge`.

    With sign = −1 the argument is ix, which is beyond the turning point, and the forms give I_ν(x).
    """

    nu: Number
    sign: int = 1

    @property
    def large_parameter(self) -> Number:
        return self.nu

    @property
    def turning(self) -> Number:
        return self.nu

    @property
    def opposite(self) -> Number:
        return -self.nu

    def locate(self, position: Position) -> tuple[Number, Number]:
        x, nu = position.y, self.nu
        return ((x - nu) * (x + nu) if self.sign > 0 else -(x * x + nu * nu)) / nu, nu

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        return self.nu * (t - E.atan2(t, E.number(1)))

    def decay(self, E: Backend, r: Number, far: Number, position: Position) -> Number:
        return self.nu * (E.log(self.nu * (1 + r) / 2) - log_half(E, position.y) - r)

    def equation(self, B: Backend) -> Equation:
        return bessel_equation(B.number(1))

    def unsigned(self) -> BesselEdge:
        return self


class LaggingEdge(BesselEdge):
    """The same edge with x − νπ/2 taken out of its phase, which leaves at most ν however large x is."""

    def phase(self, E: Backend, t: Number, far: Number) -> Number:
        return self.nu * (E.atan2(E.number(1), t) - 1 / (t + E.sqrt(1 + t * t)))
