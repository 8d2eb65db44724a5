"""The Airy form about a turning point, for the weighted function p·√(w/h) or for J_ν.

    √(2Z/far)·(Ai(T)·A + Ai′(T)·B),    T = −t²Z²,    Z = (3η/(2t³))^(1/3),

where η is the phase (DLMF 2.8(iii)). Z is analytic through the turning point, but no one
expression gives it on both sides and at the point itself, so the selector passes one of three.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.families.edge import Edge, Position
from mpclassical.series.liouville_green import Equation
from mpclassical.series.turning_point import airy_series, phase_series


class AiryForm(NamedTuple):
    edge: Edge
    unit: Number
    phase_over_cube: Any  # η/s³ in powers of s², where s = unit·t
    a: Any  # in powers of T
    b: Any
    stretch: Callable[..., Number]
    airy: Callable[[Any, Number], tuple[Number, Number]]  # Ai and Ai′, or Bi and Bi′, of an extended T

    @classmethod
    def of(
        cls,
        B: Backend,
        edge: Edge,
        equation: Equation,
        airy: Callable[[Any, Number], tuple[Number, Number]],
        pairs: int,
        length: int,
        phase_length: int,
    ) -> AiryForm:
        a, b = airy_series(B, equation, pairs, length)
        polynomials = map(B.polynomial, (phase_series(equation, phase_length), a, b))
        return cls(edge, B.number(equation.unit), *polynomials, stretch_near, airy)  # type: ignore[call-arg]


def stretch_oscillating(
    B: Backend, form: AiryForm, square: Number, far: Number, position: Position
) -> Number:
    E = B.extended
    t = E.sqrt(square)
    return E.cbrt(3 * form.edge.phase(E, t, far) / 2) / t


def stretch_exponential(
    B: Backend, form: AiryForm, square: Number, far: Number, position: Position
) -> Number:
    E = B.extended
    r = E.sqrt(-square)
    return E.cbrt(3 * form.edge.decay(E, r, far, position) / 2) / r


def stretch_near(B: Backend, form: AiryForm, square: Number, far: Number, position: Position) -> Number:
    """Working precision is enough here, because T is small."""
    ratio = B.polyval(form.phase_over_cube, B.number(square) * form.unit * form.unit)
    return B.extended.number(B.cbrt(3 * ratio / 2) * form.unit)


def airy_type(B: Backend, form: AiryForm, position: Position) -> Scaled:
    near, far = form.edge.locate(position)
    square = near / far
    stretch = form.stretch(B, form, square, far, position)
    argument = -square * stretch * stretch
    ai, ai_prime = form.airy(B, argument)
    T = B.number(argument)
    amplitude = B.sqrt(2 * B.number(stretch) / B.number(far))
    return Scaled(amplitude * (ai * B.polyval(form.a, T) + ai_prime * B.polyval(form.b, T)), 0)
