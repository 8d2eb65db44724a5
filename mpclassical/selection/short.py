"""The short way: the recurrence with its coefficients computed in the loop, so that nothing is set up.

Each point has its own degree and parameters. It passes these kernels:

    row     the leading arguments ↦ a `Row`: the reduced family and its gauge
    place   a row and x ↦ a run: the family, its position, and the gauge's value there
    expand  a run ↦ a run, with no steps left where an expansion serves; see `unplanned`
    recur   a run ↦ a scaled value; `resume` goes on from where a run of lower degree stopped
    finish  a scaled value ↦ doubles

NaN marks what they do not serve, bad arguments included.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.kernel import Kernel, Routine, chain, is_compiled
from mpclassical.backends.pair import Pair, halves_of
from mpclassical.backends.protocol import Known, Scaled
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.charts import Chart
from mpclassical.families.reduction import CHARTS, Variable, base_family
from mpclassical.families.table import POLYNOMIALS
from mpclassical.formulas.recurrence import State, resumed
from mpclassical.selection.kernels import Finish, apart, joined, logarithm, signed_log, with_weight_slope
from mpclassical.selection.plan import outputs
from mpclassical.selection.rows import (
    MOST_STEPS,
    PLAIN_FIELDS,
    ROW_LENGTH,
    TINY,
    Row,
    rows,
    taking,
    variables_of,
)
from mpclassical.selection.target import ODD_TWOS
from mpclassical.selection.unplanned import expansions

_LARGEST = 1e100  # of |x|: no step overflows

REAL, COMPLEX = 1, 2  # how many inputs give the point


class Job(NamedTuple):
    """What all points of a call share."""

    name: str
    norm: str
    derivative: int
    finish: Finish
    point: int = REAL
    chart: Chart = Chart.PLAIN
    most_steps: int = MOST_STEPS
    is_term: bool = False  # then the weight is not differentiated

    @property
    def outputs(self) -> int:
        return outputs(self.finish, self.point == COMPLEX)

    @property
    def expands(self) -> bool:
        return self.point != COMPLEX and is_compiled()

    @property
    def without_steps(self) -> Job:
        """It serves only where an expansion does."""
        return self._replace(most_steps=0)

    @property
    def has_slope(self) -> bool:
        """Whether this is the derivative of a weighted function, which `with_slope` makes of two `terms`."""
        return self.norm == "weighted" and self.derivative == 1 and not self.is_term

    @property
    def terms(self) -> tuple[Job, Job]:
        return self._replace(derivative=0, finish=apart), self._replace(finish=apart, is_term=True)


class Stages(NamedTuple):
    row: Routine  # leading arguments, any double ↦ row, that double
    from_row: Routine  # row, point ↦ parts
    place: Routine  # row, point ↦ run
    resume: Routine  # run, progress ↦ scaled value, progress
    finish: Routine  # scaled value ↦ parts
    start: tuple[float, ...]  # the progress at degree 0


class _Kind(NamedTuple):
    jacobi: bool
    parts: int  # of a number: 2 if it is complex


@lru_cache(maxsize=256)
def stages(job: Job) -> Stages:
    """For a derivative of the polynomial, over the norm and times the weight's root if the job says so."""
    variables = variables_of(job.name)
    kind = _Kind(variables[0].jacobi, 1 + (job.point == COMPLEX))
    row = rows(job.name, job.norm, job.derivative, math.inf if job.expands else job.most_steps)
    place = _PLACE[job.point].bind(_charted(job.name, job.chart))
    finish = _FINISH[kind.parts].bind(job.finish)
    expand = [expansions(kind.jacobi, job.most_steps)] if job.expands else []
    from_row = chain(place, *expand, _RECUR[kind.parts].bind(kind), finish)
    return Stages(row, from_row, place, _RESUME[kind.parts].bind(kind), finish, _start(kind))


def with_slope(job: Job, compute: Callable[[Job], Any], leading: Sequence[Any], point: Sequence[Any]) -> Any:
    """The parts of a job that `has_slope`, from those that `compute` gives for its terms, or None."""
    value, derivative = map(compute, job.terms)
    if value is None or derivative is None:
        return None
    return _sloping(job.name, job.chart, job.finish)(*leading[1:], point[0], *value, *derivative)


@lru_cache(maxsize=32)
def _sloping(name: str, chart: Chart, finish: Finish) -> Routine:
    return chain(_SLOPE[len(POLYNOMIALS[name].arguments)].bind((name, chart)), _FINISH[1].bind(finish))


def _place(B: Any, variables: tuple[Variable, ...], *inputs: Known) -> tuple[Known, ...]:
    E, point = B.extended, inputs[ROW_LENGTH:]
    row = Row(*inputs[:PLAIN_FIELDS], *_pairs(B, inputs[PLAIN_FIELDS:ROW_LENGTH]))
    x, plain = Gaussian(*point) if len(point) == COMPLEX else point[0], None
    if variables[0].chart is Chart.PLAIN:
        lifted = Gaussian(*map(E.number, point)) if len(point) == COMPLEX else E.number(x)
    else:
        lifted, plain = variables[0].chart.located(B, x)
        x = lifted.hi
    position, *squared = (variable.position(lifted, plain) for variable in variables)
    position = B.merged(row.squared > 0, squared[0], position) if squared else position
    fine, log = sum(map(abs, point[:2])) < _LARGEST, row.constant
    if len(point) != COMPLEX:
        for power, base in zip((row.y_power, row.z_power), position):
            if base is not None:
                has_log = (power.hi == 0) | (base.hi == 0) | (base.hi > TINY)
                fine = fine & ((row.weighted == 0) | (base.hi >= 0) & has_log)
                log = B.somewhere(power.hi != 0).either(partial(_with_power, E, log, power, base), log)
        log += position.y * row.rate
    factor = (x * (row.odd * 2.0**ODD_TWOS) + (1 - row.odd)) * B.where(fine, row.sign, math.nan)
    return B.where(fine, row.n, 0.0), *halves_of((factor, row.alpha, row.beta, log, position.y))


def _with_power(E: Any, log: Pair, power: Pair, base: Pair) -> Pair:
    return log + E.xlogy(power, base)


def _resume(B: Any, kind: _Kind, n: Known, *inputs: Known) -> tuple[Known, ...]:
    """The inputs are a run, as `_place` returns it, and the progress: a degree and its `State`."""
    factor = Gaussian(*inputs[:2]) if kind.parts == 2 else inputs[0]
    alpha, beta, log = _pairs(B, inputs[kind.parts : kind.parts + 6])
    y = _number(B, inputs[kind.parts + 6 : _run_length(kind.parts) - 1])
    reached, twos, *values = inputs[_run_length(kind.parts) - 1 :]
    state = State(_number(B, values[: 2 * kind.parts]), _number(B, values[2 * kind.parts :]), twos)
    state = resumed(B, Jacobi(n, alpha, beta) if kind.jacobi else Laguerre(n, alpha), y, state, reached)
    value = Scaled(state.current * factor, log + B.extended.ln2 * state.twos)
    return halves_of((value, B.maximum(n, reached), state.twos, state.current, state.previous))


def _recur(B: Any, kind: _Kind, *run: Known) -> tuple[Known, ...]:
    return _resume(B, kind, *run, *_start(kind))[: 2 * kind.parts + 2]


def _start(kind: _Kind) -> tuple[float, ...]:
    return 0.0, 0.0, 1.0, *[0.0] * (4 * kind.parts - 1)


def _finish(B: Any, finish: Finish, *value: Known) -> tuple[Known, ...]:
    return finish(B, Scaled(_number(B, value[:-2]), _number(B, value[-2:])))


def _slope(B: Any, function: tuple[str, Chart], *inputs: Known) -> tuple[Known, ...]:
    (name, chart), (*parameters, t) = function, inputs[:-6]
    weight_slope = chart.weight_slope(B, base_family(name, 0, [*map(B.extended.number, parameters)]), t)
    mantissa, log = with_weight_slope(B, weight_slope, inputs[-6:-3], inputs[-3:])
    return mantissa, 0.0, log.hi, log.lo


def _pairs(B: Any, halves: Sequence[Known]) -> Iterator[Pair]:
    return map(B.extended.pair, halves[::2], halves[1::2])


def _number(B: Any, halves: Sequence[Known]) -> Any:
    """A double-double from two doubles, or a complex one from four."""
    real, *imag = _pairs(B, halves)
    return Gaussian(real, *imag) if imag else real


def _run_length(parts: int) -> int:
    return 7 + 3 * parts


def _kinds(parts: int) -> list[_Kind]:
    return [_Kind(jacobi, parts) for jacobi in (True, False)]


def _charted(name: str, chart: Chart) -> tuple[Variable, ...]:
    return tuple(variable._replace(chart=chart) for variable in variables_of(name))


def _functions(names: Iterable[str], charts: Iterable[Chart]) -> list[tuple[str, Chart]]:
    """Each polynomial in x, and those on [−1, 1] in these charts too."""
    others = [(name, chart) for name in names for chart in charts if variables_of(name)[0].jacobi]
    return [*((name, Chart.PLAIN) for name in names), *others]


def _variables(point: int) -> list[Any]:
    return [_charted(*function) for function in _functions(POLYNOMIALS, CHARTS if point == REAL else ())]


def _sloped(arguments: int) -> list[tuple[str, Chart]]:
    return _functions(taking(arguments), [Chart.ANGLE])


_PLACE = {p: Kernel(_place, ROW_LENGTH + p, partial(_variables, p)) for p in (REAL, COMPLEX)}
_RECUR = {p: Kernel(_recur, _run_length(p), partial(_kinds, p)) for p in (1, 2)}
_RESUME = {p: Kernel(_resume, _run_length(p) + 2 + 4 * p, partial(_kinds, p)) for p in (1, 2)}
_FINISH = {
    1: Kernel(_finish, 4, lambda: [joined, logarithm, signed_log, apart]),
    2: Kernel(_finish, 6, lambda: [joined, logarithm]),
}
_SLOPE = {count: Kernel(_slope, count + 5, partial(_sloped, count)) for count in (2, 3, 4)}
