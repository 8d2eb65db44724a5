"""An expansion's arguments, which are real and exact, and its keywords."""

from __future__ import annotations

from functools import cache
from typing import Any

from flint import acb, fmpq

from mpclassical import limits
from mpclassical.arguments import options
from mpclassical.arguments.exact import is_ball, shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.arguments.kinds import Argument, Index, Parameter


def read_tolerance(value: Any) -> fmpq:
    tolerance = _exact(Argument("tolerance"), value)
    if tolerance * 10**limits.DPS < 1:
        raise ValueError(f"tolerance must be at least 1e-{limits.DPS}, got {shown(value)}")
    return tolerance


def read_terms(terms: Any) -> int:
    return options.read_count(terms, "terms", 1, limits.TERMS)


def read_exact(value: Any, name: str) -> Any:
    """An fmpq, or an int for the degree."""
    return _exact(kind_of(name), value)


@cache
def kind_of(name: str) -> Argument:
    """Unlike a function, an expansion takes whole degrees only, and orders as large as any parameter."""
    return {"n": Index, "x": Argument}.get(name, Parameter)(name)


def _exact(kind: Argument, value: Any) -> Any:
    number = kind.exact(value, balls=True)
    if isinstance(number, (Gaussian, acb)):
        raise ValueError(f"{kind.name} must be real, got the complex number {shown(value)}")
    if is_ball(number):
        raise ValueError(f"{kind.name} must be exact, such as '1/3' or 0.3, got the ball {shown(number)}")
    return number
