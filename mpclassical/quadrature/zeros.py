"""Proven zeros of a Jacobi or Laguerre polynomial in y, and their ranks (docs/proofs/gauss-rules.md)."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb, fmpq

from mpclassical.arguments.exact import dyadic
from mpclassical.backends.balls import Balls, plus_minus, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import guard_bits
from mpclassical.certify.point.proven import ProvenPolynomial
from mpclassical.errors import AccuracyError
from mpclassical.families import Family, Jacobi
from mpclassical.quadrature.newton import MOST_STEPS, ORDER, Step, normal_slope, not_converged, spacing_at
from mpclassical.quadrature.phase import Angles, Phase, nearer_end

_SHARED_BITS = 400  # up to here a lower precision for rough work saves less than its own set-up costs
_ANCHOR_BITS = 64
_ROUNDING_BITS = 8


class Zero(NamedTuple):
    """A zero lies in centre + offset. `spacing` holds the spacing of every zero there."""

    centre: fmpq
    offset: arb
    spacing: arb

    def ball(self, bits: int) -> arb:
        """Its distance from either end point keeps so many bits."""
        with precision(bits + self.centre.height_bits()):
            return self.centre + self.offset


class Zeros:
    """For a degree of at least 1 and parameters above −1. Use it under flint's lock."""

    def __init__(self, family: Family, bits: int) -> None:
        """`bits` is what most calls will ask for."""
        self.family = family
        name, self._direction = ("jacobi", -1) if isinstance(family, Jacobi) else ("laguerre", 1)
        self.polynomial, self._slope = (
            ProvenPolynomial(name, family.n, family.parameters, k) for k in (0, 1)
        )
        self._phases = [Phase(family, upper) for upper in (False, True)]
        self._guard = gamma_guard_bits(family)
        self._log_norms = costs.Recent()
        self._anchor(bits if bits <= _SHARED_BITS else _ANCHOR_BITS)

    def enclose(self, rank: int, bits: int) -> Zero:
        """A zero, to about 2^−bits of its spacing. Only `has_rank` proves which one it is."""
        upper, k = nearer_end(self.family.n, rank)
        y = self._phases[upper].guess(k)
        for rough_bits in _ladder(bits):
            y = self._refined(y, rough_bits)
        for _ in range(MOST_STEPS):
            step, slope = self._step(y, bits)
            if abs(step.bend) * 2**bits < 1 and (zero := self._enclosed(y, step.newton, slope, bits)):
                return zero
            y += dyadic(step.corrected)
        raise not_converged()

    def has_rank(self, y: arb, rank: int) -> bool:
        """Whether every zero in this ball has exactly `rank` zeros below it."""
        n = self.family.n
        if rank == 0:
            return n == 1 or bool(y < self._anchors[1])
        if rank == n - 1:
            return bool(y > self._anchors[n - 2])
        return self._phases[0].angles(y).are_turns_from(self._base, rank - 1)

    def _anchor(self, bits: int) -> None:
        """Show that the two outer zeros at each end are those: with the zeros between them they make n."""
        n = self.family.n
        ranks = {0, 1, n - 2, n - 1} if n > 1 else set()
        self._anchors = {rank: self.enclose(rank, bits).ball(bits) for rank in ranks}
        if n > 2:
            self._base: Angles = self._phases[0].angles(self._anchors[1])
        if not all(self.has_rank(y, rank) for rank, y in self._anchors.items()):
            raise AccuracyError(f"the outer zeros of degree {n} could not be told apart")

    def _refined(self, y: fmpq, bits: int) -> fmpq:
        """Nearer to the zero: about 2^−bits of the spacing from it."""
        for _ in range(MOST_STEPS):
            step = self._step(y, bits)[0]
            y += dyadic(step.corrected)
            if step.bend * step.bend * 2**bits < 1:
                return y
        raise not_converged()

    def _step(self, y: fmpq, bits: int) -> tuple[Step, arb]:
        x = self.family.argument(self.family.position_at(y))
        value, slope = (polynomial.enclose(x, bits)[0] for polynomial in (self.polynomial, self._slope))
        with precision(bits + 16):
            slope = normal_slope(self.family, y, value, self._direction * slope)
            return Step.at(self.family, y, value, slope), slope

    def _enclosed(self, y: fmpq, newton: arb, slope: arb, bits: int) -> Zero | None:
        """Within 2|δ| of y, u′ changes by a share of at most 2q, where q = (2δ)²·max|Q| < 1/4."""
        family, E = self.family, Balls(bits + self._guard)
        with precision(E.bits + y.height_bits()):
            radius = 2 * newton.abs_upper()
            sigma, potential = family.normal_form(y + plus_minus(radius))
            q = radius * radius * abs(potential) / (sigma * sigma)
            if not (sigma > 0 and q < fmpq(1, 4)):
                return None
        with E.scope():
            change = 1 + plus_minus(2 * q)
            log_norm = self._log_norms.made(bits, lambda: family.lifted(E).log_norm(E))
            return Zero(y, newton / change, spacing_at(family, y, slope * change, log_norm))


def gamma_guard_bits(family: Family) -> int:
    """What the logarithm of a norm loses to large arguments, and to a parameter next to −1."""
    return guard_bits(*family, *(1 / (parameter + 1) for parameter in family.parameters))


def _ladder(bits: int) -> list[int]:
    """Rising precisions, one step apart. A centre with half of `bits` needs one evaluation with them all."""
    if bits <= _SHARED_BITS:
        return []
    rungs = [costs.rounded_up(bits // 2 + _ROUNDING_BITS)]
    while rungs[-1] > _SHARED_BITS:
        rungs.append(costs.rounded_up(rungs[-1] // ORDER + _ROUNDING_BITS))
    return rungs[::-1]
