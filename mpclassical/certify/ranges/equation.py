"""The differential equations of a polynomial and of its weighted function, and ranges on small boxes."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import arb, arb_poly

from mpclassical.certify.ranges.boxes import Box, around_zero, meet
from mpclassical.families import Jacobi, Laguerre

Pair = tuple[Any, Any]  # balls for a function and its derivative

_SWEEPS = 2  # the first corrects the slope, the second the curvature that the slope's range rests on


class Equation(NamedTuple):
    """σ²F″ + σ·drift·F′ + potential·F = 0."""

    sigma: arb_poly
    drift: arb_poly
    potential: arb_poly

    def rate(self, box: Box) -> arb:
        """A bound of how fast any solution changes on the box, relative to its amplitude."""
        damping, stiffness = self._coefficients(box)
        return stiffness.abs_upper().sqrt() + damping.abs_upper()

    def carry(self, start: Pair, offsets: Any, box: Box, known: Pair) -> Pair:
        """F and F′ on the box, each point of which is one of `offsets` away from one where they are `start`.

        `known` is what other arguments have shown. Gronwall's inequality gives a first enclosure,
        and the mean-value theorem narrows it.
        """
        damping, stiffness = self._coefficients(box)
        frequency = stiffness.abs_upper().sqrt().upper()
        growth = (offsets.abs_upper() * (frequency + damping.abs_upper())).exp()
        size = (frequency * start[0].abs_upper() + start[1].abs_upper()) * growth
        slope = meet(known[1], around_zero(size, box))
        value = meet(known[0], start[0] + offsets * slope)
        for _ in range(_SWEEPS):
            slope = meet(slope, start[1] - offsets * (damping * slope + stiffness * value))
            value = meet(value, start[0] + offsets * slope)
        return value, slope

    def _coefficients(self, box: Box) -> Pair:
        sigma = box.image(self.sigma)
        return box.image(self.drift) / sigma, box.image(self.potential) / sigma / sigma


def pearson(base: Any) -> tuple[arb_poly, arb_poly, arb]:
    """σ, ω = σ·w′/2w and λ, with σp″ + (σ′ + 2ω)p′ + λp = 0 (DLMF table 18.8.1)."""
    n = base.n
    if isinstance(base, Jacobi):
        alpha, beta = base.parameters
        omega = arb_poly([(beta - alpha) / 2, -(alpha + beta) / 2])
        return arb_poly([1, 0, -1]), omega, arb(n * (n + alpha + beta + 1))
    if isinstance(base, Laguerre):
        return arb_poly([0, 1]), arb_poly([base.alpha / 2, -0.5]), arb(n)
    return arb_poly([1]), arb_poly([0, -1 / base.spread]), arb(2 * n) / base.spread


def polynomial_equation(base: Any) -> Equation:
    sigma, omega, eigenvalue = pearson(base)
    return Equation(sigma, sigma.derivative() + 2 * omega, sigma * eigenvalue)


def weighted_equation(base: Any) -> Equation:
    """For p·√w."""
    sigma, omega, eigenvalue = pearson(base)
    return Equation(sigma, sigma.derivative(), sigma * (eigenvalue - omega[1]) - omega * omega)
