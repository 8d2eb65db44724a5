"""The Liouville–Green forms in elementary functions, for the weighted function p·√(w/h) or for J_ν.

With a Jacobi end they are section 3.1 of the paper, with a Jacobi edge section 3.4, and with
a Bessel edge Debye's expansions: their records, the selector and the proofs all run these lines.
`Edge` defines near, far, t, r, the phase and the decay.
"""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.edge import Edge, Position
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.liouville_green import Sums


class Elementary(NamedTuple):
    edge: Edge
    sums: Sums | TwoSums


class Wave(NamedTuple):
    """amplitude·(cos(angle)·even − sin(angle)·odd). The angle is extended."""

    amplitude: Number
    angle: Number
    even: Number
    odd: Number
    t: Number


class Tail(NamedTuple):
    """amplitude·exp(−decay)·(even + odd). The decay is extended."""

    amplitude: Number
    decay: Number
    even: Number
    odd: Number
    r: Number


def wave(B: Backend, form: Elementary, position: Position) -> Wave:
    """The parts of the form between the turning points."""
    E = B.extended
    near, far = form.edge.locate(position)
    t = E.sqrt(near / far)
    angle = form.edge.phase(E, t, far) - E.pi / 4
    t, far = B.number(t), B.number(far)
    return Wave(B.sqrt(2 / (B.pi * t * far)), angle, *form.sums.at(B, t), t)


def oscillating(B: Backend, form: Elementary, position: Position) -> Scaled:
    amplitude, angle, even, odd, _ = wave(B, form, position)
    sin, cos = B.sincos(angle)
    return Scaled(amplitude * (cos * even - sin * odd), 0)


def tail(B: Backend, form: Elementary, position: Position) -> Tail:
    """The parts of the form beyond the turning point."""
    E = B.extended
    near, far = form.edge.locate(position)
    r = E.sqrt(-near / far)
    decay = form.edge.decay(E, r, far, position)
    r, far = B.number(r), B.number(far)
    return Tail(1 / B.sqrt(2 * B.pi * r * far), decay, *form.sums.at(B, r, -1), r)


def exponential(B: Backend, form: Elementary, position: Position) -> Scaled:
    amplitude, decay, even, odd, _ = tail(B, form, position)
    return Scaled(amplitude * (even + odd), -decay)
