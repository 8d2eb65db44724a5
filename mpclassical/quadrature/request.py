"""The arguments of a Gauss rule, read and checked, and its result in the type that they ask for."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mpclassical import limits
from mpclassical.arguments.exact import exact_double, is_lone, nearest_double, shown
from mpclassical.arguments.kinds import Real
from mpclassical.arguments.options import (
    DOUBLE_BACKENDS,
    choose_backend,
    read_choice,
    read_degree,
    read_parameter,
)
from mpclassical.backends.balls import precision
from mpclassical.backends.caller import wanted_bits
from mpclassical.quadrature.assembly import assemble
from mpclassical.quadrature.indices import read_index
from mpclassical.quadrature.rule import Rule
from mpclassical.quadrature.table import ALL_ENDS, RULES

WEIGHTS = ("standard", "scaled", "probability")
_MPF_GUARD_BITS = 8  # so that rounding a midpoint to the bits asked for is nearly always correct rounding
_BALL_GUARD_BITS = 64  # for arithmetic on arguments that are balls


class Request(NamedTuple):
    rule: Rule
    chosen: range | np.ndarray
    backend: str
    bits: int

    @classmethod
    def read(
        cls,
        name: str,
        n: Any,
        parameters: Mapping[str, Any],
        dps: Any,
        backend: Any,
        index: Any,
        weights: Any,
        ends: Any,
        interval: Any = None,
    ) -> Request:
        row, bounds = RULES[name], _pair(name, interval)
        backend = choose_backend(backend, dps, (n, *parameters.values(), *bounds))
        doubles = backend in DOUBLE_BACKENDS
        bits = 53 if doubles else wanted_bits(backend, dps)
        n, weights = read_rule_degree(n, backend), read_choice(weights, "weights", WEIGHTS)
        with precision(bits + _BALL_GUARD_BITS):
            exact = [read_exponent(value, label, backend, row.least) for label, value in parameters.items()]
            rule = _with_ends(name, Rule(n, row.measure(*exact), weights, spread=row.spread), ends)
            if bounds:
                rule = rule._replace(interval=_read_interval(bounds, backend))
        chosen = read_index(index, n, limits.RULE_NODES_FLOAT64 if doubles else limits.RULE_NODES)
        return cls(rule, chosen, backend, bits)

    def result(self) -> tuple[Any, Any]:
        guard = _MPF_GUARD_BITS if self.backend == "mpmath" else 0
        nodes, weights = assemble(self.rule, self.chosen, self.backend, self.bits + guard)
        if self.backend == "mpmath":
            from mpclassical.backends.multiprecision import public_number

            rounded = np.frompyfunc(lambda ball: public_number(ball, self.bits), 1, 1)
            return rounded(nodes), rounded(weights)
        if self.backend in DOUBLE_BACKENDS and overflows(weights):
            warnings.warn(
                'some weights overflow a double; weights="probability" or "scaled" keeps them in range',
                RuntimeWarning,
                stacklevel=4,
            )
        return nodes[()], weights[()]


def overflows(weights: np.ndarray) -> bool:
    return bool(weights.size and weights.item(weights.argmax()) == math.inf)


def read_rule_degree(n: Any, backend: str) -> int:
    return read_degree(n, limits.DEGREE_FLOAT64 if backend in DOUBLE_BACKENDS else limits.DEGREE, least=1)


def read_exponent(value: Any, name: str, backend: str, least: Any = -1) -> Any:
    """A parameter of the weight function."""
    exact = read_parameter(value, name, balls=backend == "arb")
    if backend in DOUBLE_BACKENDS:
        exact = exact_double(nearest_double(exact))
    if not exact > least:
        rounded = " as a double" if backend in DOUBLE_BACKENDS and not isinstance(value, (int, float)) else ""
        raise ValueError(
            f"{name} must be above {least}{rounded}, or the weight function has no integral; "
            f"got {shown(value)}"
        )
    return exact


def _pair(name: str, interval: Any) -> tuple[Any, ...]:
    if interval is None:
        return ()
    if not RULES[name].takes_interval:
        raise ValueError(f"interval must be None, since a {name} rule does not lie on [-1, 1]")
    if is_lone(interval):
        raise TypeError(f"interval must be a pair (a, b), got {type(interval).__name__} {shown(interval)}")
    if len(interval) != 2:
        raise ValueError(f"interval must be a pair (a, b), got {len(interval)} items")
    return tuple(interval)


def _read_interval(bounds: tuple[Any, ...], backend: str) -> tuple[Any, Any]:
    a, b = (_read_bound(bound, backend) for bound in bounds)
    if not b - a > 0:
        rounded = " as doubles" if backend in DOUBLE_BACKENDS and a == b else ""
        raise ValueError(f"interval=(a, b) needs a < b{rounded}, got {', '.join(map(shown, bounds))}")
    return a, b


def _read_bound(value: Any, backend: str) -> Any:
    exact = Real("an end of interval").exact(value, balls=backend == "arb")
    if backend not in DOUBLE_BACKENDS:
        return exact
    if math.isinf(rounded := nearest_double(exact)):
        raise ValueError(f"an end of interval must be finite as a double, got {shown(value)}")
    return exact_double(rounded)


def _with_ends(name: str, rule: Rule, ends: Any) -> Rule:
    row = RULES[name]
    if read_choice(ends, "ends", (None, *ALL_ENDS)) not in (None, *row.ends):
        has = "no right end, so ends must be None or 'left'" if row.ends else "no end, so ends must be None"
        raise ValueError(f"the interval of a {name.split('_')[0].title()} rule has {has}; got {ends!r}")
    if rule.squared:
        return rule._replace(lower=rule.n % 2 == 1)
    if ends == "both" and rule.n < 2:
        raise ValueError(f"n must be at least 2 with ends='both', since it counts the ends; got {rule.n}")
    left, right = ends in ("left", "both"), ends in ("right", "both")
    lower, upper = (right, left) if rule.is_jacobi else (left, False)
    for label, exponent, is_fixed in zip(row.parameters * 2, rule.measure.parameters, (lower, upper)):
        if rule.weights == "scaled" and is_fixed and not exponent == 0:  # noqa: SIM201, a ball may be neither
            raise ValueError(
                f"weights='scaled' with ends={ends!r} needs {label} = {row.least + 1}, or the weight "
                "function is 0 or infinite at that end; use 'standard' or 'probability'"
            )
    return rule._replace(lower=lower, upper=upper)
