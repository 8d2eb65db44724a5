"""Constants that are ratios of rising factorials."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from mpclassical.backends.protocol import Backend, Known

Rising = tuple[Known, Known]  # (a, k) stands for (a)_k = a(a+1)…(a+k−1)

_SHORT_RISING = 8  # up to this many exact factors, their product is cheaper than two log-gammas


class Factor(NamedTuple):
    """(−1)^flips · 2^twos · Π above / Π below."""

    above: tuple[Rising, ...] = ()
    below: tuple[Rising, ...] = ()
    twos: Known = 0
    flips: Known = 0

    def times(self, other: Factor) -> Factor:
        return Factor(*(mine + theirs for mine, theirs in zip(self, other)))

    def positive(self) -> Factor | None:
        """The same exact constant with every base above 0, or None if it is 0."""
        flips = self.flips
        sides: tuple[list[Rising], list[Rising]] = ([], [])
        for side, risings in zip(sides, (self.above, self.below)):
            for base, count in risings:
                negative = min(count, max(0, int(fmpq(-base).ceil())))
                if negative:
                    side.append((1 - base - negative, negative))
                    flips += negative
                if count > negative:
                    if base + negative == 0:
                        return None
                    side.append((base + negative, count - negative))
        return Factor(tuple(sides[0]), tuple(sides[1]), self.twos, flips)

    def log(self, E: Backend) -> Known:
        """The logarithm of the constant's size, for bases above 0."""
        total = E.ln2 * E.number(self.twos)
        for base, count in self.above:
            total = total + _log_rising(E, base, count)
        for base, count in self.below:
            total = total - _log_rising(E, base, count)
        return total

    def rational(self) -> fmpq:
        value = (-1) ** (self.flips % 2) * fmpq(2) ** int(self.twos)
        for base, count in self.above:
            value *= _rising(fmpq(base), count)
        for base, count in self.below:
            value /= _rising(fmpq(base), count)
        return value


def _log_rising(E: Backend, base: Known, count: Known) -> Known:
    if isinstance(base, (int, fmpq)) and isinstance(count, int) and count <= _SHORT_RISING:
        return E.log(E.number(_rising(fmpq(base), count)))
    if isinstance(count, int) and count == 1:
        return E.log(abs(E.number(base)))
    return E.lgamma(E.number(base + count)) - E.lgamma(E.number(base))


def _rising(base: fmpq, count: int) -> fmpq:
    if count <= 1:
        return base if count else fmpq(1)
    return _rising(base, count // 2) * _rising(base + count // 2, count - count // 2)
