"""The arguments of a Gauss rule, read and checked, and its result in the type that they ask for."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.exact import nearest_double, shown
from mpclassical.arguments.options import (
    DOUBLE_BACKENDS,
    choose_backend,
    read_choice,
    read_degree,
    read_parameter,
)
from mpclassical.backends.caller import wanted_bits
from mpclassical.families import Jacobi, Laguerre
from mpclassical.quadrature.assembly import assemble
from mpclassical.quadrature.indices import read_index
from mpclassical.quadrature.rule import Rule

WEIGHTS = ("standard", "scaled", "probability")
_ENDS = {
    "jacobi": (None, "left", "right", "both"),
    "laguerre": (None, "left"),
    "hermite": (None,),
}
_MPF_GUARD_BITS = 8  # so that rounding a midpoint to the bits asked for is nearly always correct rounding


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
    ) -> Request:
        backend = choose_backend(backend, dps, (n, *parameters.values()))
        doubles = backend in DOUBLE_BACKENDS
        n = read_rule_degree(n, backend)
        exact = [read_exponent(value, label, backend) for label, value in parameters.items()]
        rule = _rule(name, n, exact, read_choice(weights, "weights", WEIGHTS), ends)
        chosen = read_index(index, n, limits.RULE_NODES_FLOAT64 if doubles else limits.RULE_NODES)
        return cls(rule, chosen, backend, 53 if doubles else wanted_bits(backend, dps))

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
    return bool(weights.max(initial=0.0) == np.inf)


def read_rule_degree(n: Any, backend: str) -> int:
    return read_degree(n, limits.DEGREE_FLOAT64 if backend in DOUBLE_BACKENDS else limits.DEGREE, least=1)


def read_exponent(value: Any, name: str, backend: str) -> Any:
    """A parameter of the weight function."""
    exact = read_parameter(value, name, balls=backend == "arb")
    if backend in DOUBLE_BACKENDS:
        exact = fmpq(*nearest_double(exact).as_integer_ratio())
    if not exact > -1:
        rounded = " as a double" if backend in DOUBLE_BACKENDS and not isinstance(value, (int, float)) else ""
        raise ValueError(
            f"{name} must be above -1{rounded}, or the weight function has no integral; got {shown(value)}"
        )
    return exact


def _rule(name: str, n: int, parameters: list[fmpq], weights: str, ends: Any) -> Rule:
    if name == "legendre":
        name, parameters = "jacobi", [fmpq(0), fmpq(0)]
    if read_choice(ends, "ends", _ENDS["jacobi"]) not in _ENDS[name]:
        has = "no right end, so ends must be None or 'left'" if parameters else "no end, so ends must be None"
        raise ValueError(f"the interval of a {name.title()} rule has {has}; got {ends!r}")
    if name == "hermite":
        return Rule.hermite(n, weights)
    if ends == "both" and n < 2:
        raise ValueError(f"n must be at least 2 with ends='both', since it counts the ends; got {n}")
    left, right = ends in ("left", "both"), ends in ("right", "both")
    fixed = (right, left) if name == "jacobi" else (left,)
    for label, parameter, is_fixed in zip(("alpha", "beta"), parameters, fixed):
        if weights == "scaled" and is_fixed and not parameter == 0:  # noqa: SIM201, a ball may be neither
            raise ValueError(
                f"weights='scaled' with ends={ends!r} needs {label} = 0, or the weight function is "
                "0 or infinite at that end; use 'standard' or 'probability'"
            )
    return Rule(n, (Jacobi if name == "jacobi" else Laguerre)(0, *parameters), weights, *fixed)
