"""What an expansion is, and what its sum may ask of a backend (docs/adding-an-expansion.md)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from flint import arb, fmpq

from mpclassical.arguments.exact import nearest_double, shown
from mpclassical.backends.protocol import Backend, Number, Scaled

Increasing = Callable[[Backend, Number], tuple[Number, Number]]  # (E, y) ↦ its value and slope, for y > 0


class Formula(NamedTuple):
    """One expansion. Exact arguments are fmpq, but for a degree, which is an int."""

    name: str
    function: str  # the public function that it approximates, whose arguments it takes
    domain: Callable[..., None]  # (*exact arguments): calls `needs` for each condition
    setup: Callable[..., Any]  # (E, terms, *exact arguments but x) ↦ a tree of tuples of E's numbers
    sum: Callable[[Summing, Any, Any], Scaled]  # (B, that, x), where x is exact or extended
    doc: str | None = None
    # The mantissas of the sums of 1, 2, … terms at once, and the log that they share.
    each_count: Callable[[Summing, Any, Any], tuple[list[Number], Number]] | None = None


class Summing(Backend, Protocol):
    """A backend that runs a `Formula`. Each pair (a, b, log) stands for a·exp(log) and b·exp(log)."""

    @property
    def edge_gap(self) -> int | None:
        """Series about an edge serve within 2^−edge_gap of their radius. None if precision can rise."""

    def either(
        self, key: Number, negative: Callable[..., Any], otherwise: Callable[..., Any], *of: Any
    ) -> Any:
        """The tuple negative(*of) where key < 0, and otherwise(*of) elsewhere.

        `of` holds all that varies with x. Where the key is not exact, either may be taken next to 0.
        """

    def checked(self, value: Number, size: Callable[[Backend], Number]) -> Number:
        """The value. On arrays a point gets more digits where its parts' size(doubles) is well above 1."""

    def hull(self, value: Number) -> arb:
        """A ball that holds the value at every point in hand."""

    def root(
        self, function: Increasing, target: Number, start: Callable[[Backend, Number], Number]
    ) -> Number:
        """The extended y at which the function has this value, by Newton's method from start(E, target)."""

    def airy_pair(self, T: Number) -> tuple[Number, Number, Number]:
        """Ai(T) and Ai′(T), for an extended T."""

    def bessel_pair(self, nu: fmpq, square: Number) -> tuple[Number, Number, Number]:
        """J_μ(η)/(η/2)^μ at μ = ν > −1 and at ν + 1: entire functions of the extended η², of either sign."""

    def laguerre_pair(self, n: int, alpha: fmpq, z: Number) -> tuple[Number, Number, Number]:
        """L_n^(α)(z) and L_(n−1)^(α)(z), for an exact or extended z."""


class OutsideDomain(ValueError):
    """Its message lacks the expansion's name."""


def needs(holds: bool, condition: str, **got: Any) -> None:
    """A condition of the domain, with the arguments to quote if it fails."""
    if not holds:
        quoted = ", ".join(f"{name} = {_short(fmpq(value))}" for name, value in got.items())
        raise OutsideDomain(f"needs {condition}, got {quoted}")


def needs_weight(**parameters: fmpq) -> None:
    for name, value in parameters.items():
        needs(value > -1, f"{name} > -1", **{name: value})


def _short(exact: fmpq) -> str:
    if exact.height_bits() <= (110 if exact.q == 1 else 20):
        return shown(exact)
    return repr(double) if 0 < abs(double := nearest_double(exact)) < math.inf else shown(exact)
