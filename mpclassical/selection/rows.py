"""A row of the table of functions as a kernel: degree and parameters ↦ the reduced family and its gauge.

This is what `Plan` does with exact numbers, with each choice made a number that a point carries.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from mpclassical import limits
from mpclassical.backends.kernel import Kernel, Routine
from mpclassical.backends.pair import Pair, halves_of
from mpclassical.backends.protocol import Flag, Known
from mpclassical.families.reduction import Reduction, Variable, base_family, has_parity, reduce
from mpclassical.families.table import POLYNOMIALS
from mpclassical.formulas.recurrence import LEAST_PARAMETER
from mpclassical.selection.target import Target

MOST_STEPS = 10**5  # up to here the recurrence's error, about n²·2^−104, is negligible
TINY = 1e-200  # a logarithm takes nothing smaller: it would come to subnormal doubles
_GROWTH = 2.0**44  # Jacobi's second step loses a factor 1/(α + β + 2), and later ones magnify that by n²
_NOISE = 2.0**-58  # what log-gammas leave of the logarithm of a factor that is exactly 1
_NAN = float("nan")


class Row(NamedTuple):
    """The function is sign·e^constant·x^odd·y^y_power·z^z_power·e^(rate·y) times the family's polynomial."""

    n: Known
    sign: Known  # NaN where the recurrence does not serve, and 0 for a derivative that vanishes
    odd: Known
    squared: Known  # 1 or 0, as in `Variable`
    weighted: Known  # 1 where x must lie in the interval
    rate: Known
    alpha: Pair
    beta: Pair
    constant: Pair
    y_power: Pair
    z_power: Pair


PLAIN_FIELDS = Row._fields.index("alpha")
ROW_LENGTH = 2 * len(Row._fields) - PLAIN_FIELDS  # in doubles


class _Recipe(NamedTuple):
    name: str
    order: float
    most_steps: float
    derivative: Flag
    normed: Flag
    weighted: Flag


def rows(name: str, norm: str, order: int, most_steps: float) -> Routine:
    """(n, *parameters, x) ↦ (*row, x)."""
    flags = map(Flag, (order > 0, norm != "standard", norm == "weighted"))
    return _ROWS[len(POLYNOMIALS[name].arguments)].bind(
        _Recipe(name, float(order), float(most_steps), *flags)
    )


@cache
def variables_of(name: str) -> tuple[Variable, ...]:
    """Those that the function's rows have: the plain one first, if there are two."""
    count = len(POLYNOMIALS[name].arguments) - 2
    found = []
    for parameters in (list(range(count)), [0] * count):
        found.append(reduce(name, 0, parameters, 0, 0 if has_parity(name, parameters) else None).variable)
    return tuple(dict.fromkeys(found))


def _row(B: Any, recipe: _Recipe, n: Known, *rest: Known) -> tuple[Known, ...]:
    *parameters, x = rest
    E, symmetric = B.extended, has_parity(recipe.name, parameters)
    fine = (n >= 0) & (n == B.rint(n)) & (n <= limits.PARAMETER)
    for given in parameters:
        fine = fine & (abs(given) <= limits.PARAMETER)
    lifted = [E.number(B.where(fine, given, 1.0)) for given in parameters]
    for parameter in base_family(recipe.name, 0, lifted).parameters:
        fine = fine & (E.number(parameter).hi > LEAST_PARAMETER)
    vanishes = n < recipe.order
    degree = E.number(B.where(fine & ~vanishes, n, recipe.order))
    plain, halved = (partial(_chosen, B, recipe, degree, lifted, parity) for parity in (None, degree % 2))
    if isinstance(symmetric, bool):
        row = halved() if symmetric else plain()
    else:
        row = B.somewhere(~symmetric).either(plain, _blank(E))
        row = B.somewhere(symmetric).either(lambda: B.merged(symmetric, halved(), row), row)
    steps = B.where(row.n < MOST_STEPS, row.n, MOST_STEPS)
    fine = fine & (row.n <= recipe.most_steps) & (steps * steps <= _GROWTH * (row.alpha + row.beta + 2).hi)
    row = row._replace(
        n=B.where(fine, row.n, 0.0), sign=B.where(fine, B.where(vanishes, 0.0, row.sign), _NAN)
    )
    return *halves_of(row), x


def _chosen(B: Any, recipe: _Recipe, n: Pair, parameters: Sequence[Pair], parity: Pair | None) -> Row:
    """The row that the recipe's flags ask for. Only that one is computed."""
    polynomial = reduce(recipe.name, n, parameters, 0, parity)

    def of(reduction: Reduction) -> Row:
        standard, orthonormal, weighted = (
            partial(_of_target, B, Target(reduction, *choice))
            for choice in ((None, False), (polynomial, False), (polynomial, True))
        )
        return _branch(B, recipe.normed, lambda: _branch(B, recipe.weighted, weighted, orthonormal), standard)

    def derivative() -> Row:
        return of(reduce(recipe.name, n, parameters, B.extended.number(recipe.order), parity))

    return _branch(B, recipe.derivative, derivative, lambda: of(polynomial))


def _branch(B: Any, flag: Flag, if_set: Any, otherwise: Any) -> Row:
    unset = B.somewhere(flag.either(lambda: 0.0, 1.0) > 0)
    return flag.either(if_set, unset.either(otherwise, _blank(B.extended)))


def _of_target(B: Any, target: Target) -> Row:
    E, (factor, family, variable, odd) = B.extended, target.reduction
    gauge = target.gauge(B, target.log_constant(E), False, False)
    sign = gauge.sign
    for base, count in factor.above:  # Gegenbauer's (λ)_k may start with a negative factor, or with 0
        if isinstance(base, Pair):
            sign = B.where((base.hi < 0) & (B.number(count) > 0), -sign, sign)
            sign = B.where(abs(base.hi) > TINY, sign, _NAN)
    constant = E.where(abs(gauge.constant.hi) < _NOISE, 0, gauge.constant)
    plain = B.number(family.n), sign, B.number(odd), variable.squared, target.weighted, gauge.rate
    extended = *(*family.parameters, None)[:2], constant, gauge.y_power, gauge.z_power
    doubles = (0.0 if part is None else 1.0 * part for part in plain)
    return Row._make((*doubles, *(E.number(0 if part is None else part) for part in extended)))


def _blank(E: Any) -> Row:
    return Row._make([0.0] * PLAIN_FIELDS + [E.number(0)] * (len(Row._fields) - PLAIN_FIELDS))


def taking(arguments: int) -> list[str]:
    """The polynomials with so many arguments: each count needs a kernel of its own."""
    return [name for name, function in POLYNOMIALS.items() if len(function.arguments) == arguments]


def _recipes(inputs: int) -> list[_Recipe]:
    return [_Recipe(name, 0.0, 0.0, *[Flag(False)] * 3) for name in taking(inputs)]


_ROWS = {inputs: Kernel(_row, inputs, partial(_recipes, inputs)) for inputs in (2, 3, 4)}
