"""Arrays of degrees and parameters: the set-up itself runs on arrays, so that none is done for each degree.

NaN marks the points that are left to the proven path.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.float64 import BLOCK
from mpclassical.backends.machines import machine
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Scaled
from mpclassical.formulas.recurrence import State, advance, step_at
from mpclassical.selection.kernels import Finish, evaluate, gauged
from mpclassical.selection.plan import outputs
from mpclassical.selection.regions import PROVEN, classify
from mpclassical.selection.selector import Selector
from mpclassical.selection.target import Target

Targets = Callable[[np.ndarray], Target]  # the target whose numbers are arrays over these rows

_CHUNK = 4 * BLOCK  # the coefficients of a chunk's points take some hundred arrays


def by_expansions(targets: Targets, rows: np.ndarray, x: np.ndarray, finish: Finish) -> Sequence[np.ndarray]:
    """Point i has the row rows[i] and the real argument x[i]. All rows have small parameters, or none."""
    B = machine("float64")
    results = np.full((outputs(finish), len(x)), np.nan)
    with B.scope():
        for start in range(0, len(x), _CHUNK):
            chunk = np.arange(start, min(start + _CHUNK, len(x)))
            selector = Selector(B, targets(rows[chunk]))
            codes = classify(B, selector.regions, x[chunk])[0]
            for code in map(int, np.unique(codes)):
                if selector.canonical(code) != PROVEN:
                    chosen = chunk[codes == code]
                    method = Selector(B, targets(rows[chosen])).method(code)
                    results[:, chosen] = evaluate(B, method._replace(finish=finish), x[chosen])
    return list(results)


def by_recurrence(
    targets: Targets,
    column_rows: np.ndarray,
    x: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    finish: Finish,
) -> Sequence[np.ndarray]:
    """One run of the recurrence for each column j, at x[j] and with the parameters of row column_rows[j].

    Point i is the value of column columns[i] when the run passes the degree of row rows[i].
    """
    B = machine("float64", 53)
    E = B.extended
    results = np.empty((outputs(finish, x.dtype.kind == "c"), len(rows)))
    with B.scope():
        used, rows = _renumbered(rows)
        target = targets(used)
        _, family, variable, odd = target.reduction
        gauge = target.gauge(B, target.log_constant(E), False, False)
        point = Gaussian(x.real, x.imag) if x.dtype.kind == "c" else x
        position = variable.position(Gaussian(Pair(x.real), Pair(x.imag)) if x.dtype.kind == "c" else Pair(x))
        parts = _run(
            E,
            targets(column_rows).reduction.family.lifted(E),
            position.y,
            family.n.hi.astype(np.intp)[rows],
            columns,
        )
        for start in range(0, len(rows), BLOCK):
            block = slice(start, start + BLOCK)
            twos, *halves = parts[:, block]
            mantissa = Pair(*halves) if len(halves) == 2 else Gaussian(Pair(*halves[:2]), Pair(*halves[2:]))
            value, here = Scaled(mantissa, E.ln2 * twos), columns[block]
            results[:, block] = finish(
                B,
                gauged(
                    B, _taken(gauge, rows[block]), odd, value, _taken(point, here), _taken(position, here)
                ),
            )
    return list(results)


def _run(E: Any, family: Any, y: Any, degrees: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """For each point, its power of two and the halves of its mantissa."""
    order = np.argsort(degrees, kind="stable")
    stops = np.cumsum(np.bincount(degrees))
    zero = y * 0.0
    state = State(zero + 1.0, zero, np.zeros_like(_halves(y)[0]))
    parts = np.empty((1 + len(_halves(y)), len(degrees)))
    for k, (start, stop) in enumerate(zip([0, *stops], stops)):
        if k:
            state = advance(E, state, step_at(family, k - 1), y)
        chosen = order[start:stop]
        wanted = columns[chosen]
        for part, values in zip(parts, (state.twos, *_halves(state.current))):
            part[chosen] = values[wanted]
    return parts


def _halves(number: Any) -> tuple[np.ndarray, ...]:
    return (
        _halves(number.real) + _halves(number.imag)
        if isinstance(number, Gaussian)
        else (number.hi, number.lo)
    )


def _renumbered(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that occur, and each point's place among them. Unlike np.unique it needs no sort."""
    occurs = np.bincount(rows) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[rows]


def _taken(value: Any, index: np.ndarray) -> Any:
    """The same tree of numbers, with each array indexed."""
    if isinstance(value, Pair):
        return Pair(_taken(value.hi, index), _taken(value.lo, index))
    if isinstance(value, Gaussian):
        return Gaussian(_taken(value.real, index), _taken(value.imag, index))
    if isinstance(value, tuple):
        return type(value)(*(_taken(item, index) for item in value))
    return value[index] if np.ndim(value) else value
