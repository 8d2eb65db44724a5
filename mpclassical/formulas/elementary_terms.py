"""The oscillating form of `elementary`, with its terms kept apart."""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.elementary import Elementary, wave
from mpclassical.formulas.two_sums import Terms
from mpclassical.series.laurent_table import LaurentTable
from mpclassical.series.liouville_green import Sums


def elementary_terms(
    B: Backend, edge: Edge, position: Position, table: LaurentTable
) -> tuple[Number, Number, Terms]:
    """(f, g, terms), such that the weighted function is f·Σ first + g·Σ second.

    The terms are the (−1)^⌈k/2⌉·F_k/κ^k of even and of odd k.
    """
    E = B.extended
    amplitude, angle, _, _, t = wave(E, Elementary(edge, Sums.of(E, ())), position)
    sin, cos = B.sincos(angle)
    kappa = 1 if edge.large_parameter is None else edge.large_parameter
    values = table.at(E, t * t, kappa * t**table.power)
    signed = [-value if (k + 1) // 2 % 2 else value for k, value in enumerate(values)]
    return amplitude * cos, -amplitude * sin, Terms(signed[::2], signed[1::2])
