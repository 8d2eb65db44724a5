"""The three-term recurrence, forwards, in extended precision: doubles lose n² eps near the ends."""

from __future__ import annotations

from typing import NamedTuple

from mpclassical.backends.protocol import Backend, Known, Number, Scaled
from mpclassical.families import Family
from mpclassical.families.edge import Position

Step = tuple[Number, Number, Number]


class State(NamedTuple):
    """p_k and p_(k−1), both over 2^twos."""

    current: Number
    previous: Number
    twos: Known


def step_at(family: Family, k: int) -> Step:
    """The coefficients that lead from degree k to k + 1, for a lifted family."""
    return family.step(k) if k else (*family.first_step(), 0 * family.alpha)


def advance(E: Backend, state: State, step: Step, y: Number) -> State:
    a, b, c = step
    following, current, twos = E.rescaled((b - a * y) * state.current - c * state.previous, state.current)
    return State(following, current, state.twos + twos)


def recurrence(B: Backend, steps: list[Step], position: Position) -> Scaled:
    E = B.extended
    zero = 0 * B.number(position.y)  # passes a NaN on at degree 0
    start = State(E.number(1 + zero), E.number(0), zero)
    end = E.iterate(lambda state, step: advance(E, state, step, position.y), start, steps)
    return Scaled(end.current, E.ln2 * end.twos)
