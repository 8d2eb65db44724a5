"""The three-term recurrence, forwards, in extended precision: doubles lose n² eps near the ends."""

from __future__ import annotations

from typing import Any, NamedTuple

from mpclassical.backends.pair import unnormalised
from mpclassical.backends.protocol import Backend, Known, Number, Scaled
from mpclassical.families import Family
from mpclassical.families.edge import Position

LEAST_PARAMETER = -1 + 2.0**-30  # nearer to −1, the recurrence loses the tiny value at the end point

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


def resumed(B: Any, family: Family, y: Number, state: State, reached: Known) -> State:
    """From the state at the degree `reached` to that at the family's. Each point may have its own.

    The coefficients take most of the time. From k = 2 on their factors are sums that cannot cancel, so
    their double-doubles need not be normalised.
    """
    E = B.extended
    loose = type(family)(family.n, *(unnormalised(E.pair)(p.hi, p.lo) for p in family.parameters))

    def opening(state: State, k: int) -> State:
        due = (reached <= k) & (k < family.n)
        return B.somewhere(due).either(
            lambda: B.merged(due, advance(E, state, step_at(family, k), y), state), state
        )

    def onwards(state: State, steps: Known) -> State:
        a, b, c = (E.pair(part.hi, part.lo) for part in loose.step(start + steps))
        return advance(E, state, (a, b, c), y)

    start = B.maximum(reached, 2.0)
    return B.repeat(onwards, opening(opening(state, 0), 1), family.n - start)
