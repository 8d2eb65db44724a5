"""Complex numbers over a machine: a formula's real data stay real, and its point is a `Gaussian`."""

from __future__ import annotations

from typing import Any

from mpclassical.arguments.gaussian import Gaussian


class _Complex:
    """What the machine's doubles and its double-doubles share. `real` is the backend of the parts."""

    def __init__(self, real: Any, machine: Any) -> None:
        self.real, self.machine, self.pi = real, machine, real.pi

    def number(self, value: Any) -> Any:
        if isinstance(value, Gaussian):
            return Gaussian(self.real.number(value.real), self.real.number(value.imag))
        return self.real.number(value)

    def sqrt(self, z: Gaussian) -> Gaussian:
        """The principal root of z ≠ 0; on the cut, that from above."""
        R, right = self.real, self.machine.number(z.real) >= 0
        large = R.sqrt((R.sqrt(z.norm()) + abs(z.real)) / 2)
        small = abs(z.imag) / (2 * large)
        return Gaussian(R.where(right, large, small), R.where(right, small, large) * self.sign(z.imag))

    def polyval(self, polynomial: Any, z: Gaussian) -> Gaussian:
        zero = self.real.number(0.0)
        return self.real.iterate(lambda total, c: total * z + c, Gaussian(zero, zero), polynomial[::-1])

    def sign(self, x: Any) -> Any:
        """Of a real number, as a double; 1 at 0."""
        return self.machine.where(self.machine.number(x) < 0, -1.0, 1.0)


class ComplexDoubles(_Complex):
    def __init__(self, machine: Any) -> None:
        super().__init__(machine, machine)
        self.extended = ComplexPairs(machine.extended, machine)


class ComplexPairs(_Complex):
    def xlogy(self, power: Any, z: Gaussian) -> Gaussian:
        """power·log z, on the principal branch; on the cut, from above."""
        E = self.real
        return Gaussian(E.log(z.norm()) / 2, E.atan2(abs(z.imag), z.real).scaled(self.sign(z.imag))) * power

    def atan2(self, y: Any, x: Any) -> Gaussian:
        """log(u/v)/2i with u, v = x ± iy, and a real part in [0, π]: the continuation from y > 0.

        The imaginary part keeps its relative accuracy next to the real axis.
        """
        E = self.real
        y, x = (each if isinstance(each, Gaussian) else Gaussian(each, 0.0) for each in (y, x))
        u, v = Gaussian(x.real - y.imag, x.imag + y.real), Gaussian(x.real + y.imag, x.imag - y.real)
        product = y * Gaussian(x.real, -x.imag)
        turn = E.atan2(2 * abs(product.real), u.real * v.real + u.imag * v.imag) / 2
        less = E.where(product.imag.hi < 0, v.norm(), u.norm())  # |v|² − |u|² is 4·product.imag
        height = E.log(1 + 4 * abs(product.imag) / less) / 4
        return Gaussian(
            E.where(product.real.hi < 0, E.pi - turn, turn), height.scaled(self.sign(product.imag))
        )
