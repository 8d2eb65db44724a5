"""What a formula may ask of a number type, beyond + − × ÷, negation and abs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol


class Number(Protocol):
    """A float, an array, a double-double, an mpf, a ball or a traced value: what all of them can do.

    So mypy refuses a comparison, a power or a `float()` in a formula.
    """

    def __add__(self, other: Any, /) -> Number: ...
    def __radd__(self, other: Any, /) -> Number: ...
    def __sub__(self, other: Any, /) -> Number: ...
    def __rsub__(self, other: Any, /) -> Number: ...
    def __mul__(self, other: Any, /) -> Number: ...
    def __rmul__(self, other: Any, /) -> Number: ...
    def __truediv__(self, other: Any, /) -> Number: ...
    def __rtruediv__(self, other: Any, /) -> Number: ...
    def __neg__(self) -> Number: ...
    def __abs__(self) -> Number: ...


# A number whose kind the code knows and mypy does not: an exact one, or a machine's, which may be compared.
Known = Any


class Scaled(NamedTuple):
    """mantissa · exp(log), kept apart so that nothing overflows on the way. The log is extended."""

    mantissa: Known
    log: Known


class Flag:
    """A choice in a kernel's data. Unlike a bool it is a value, so one compiled kernel serves both ways."""

    def __init__(self, is_set: bool) -> None:
        self.is_set = is_set

    def either(self, if_set: Callable[[], Any], otherwise: Any) -> Any:
        """The two must be alike: numbers of one kind, or tuples of them."""
        return if_set() if self.is_set else otherwise


class Backend(Protocol):
    """A number type and its functions. Python integers mix with every backend's numbers.

    Formulas hold no branch on a value, and write x * x for x ** 2 (a ball around 0 has no power).
    """

    @property
    def bits(self) -> int:
        """The precision of one operation."""

    @property
    def extended(self) -> Backend:
        """The companion for large phases and exponents. mpmath and arb carry guard bits and are their own."""

    @property
    def pi(self) -> Number: ...

    @property
    def ln2(self) -> Number: ...

    def scope(self) -> AbstractContextManager[Any]:
        """The context that all work on this backend runs in. It restores the caller's settings."""

    def number(self, value: Any) -> Number:
        """An int, float or fmpq, or a number of this backend or of its companion, in this backend."""

    def sqrt(self, x: Known) -> Number: ...

    def cbrt(self, x: Known) -> Number:
        """The cube root of x > 0."""

    def exp(self, x: Known) -> Number: ...

    def log(self, x: Known) -> Number: ...

    def xlogy(self, power: Known, base: Known) -> Number:
        """log(|base|^power). At base = 0 it is the limit, or not finite where the type has no infinity."""

    def lgamma(self, x: Known) -> Number:
        """log Γ(x), for x > 0."""

    def atan2(self, y: Known, x: Known) -> Number:
        """The angle of x + iy, for y ≥ 0."""

    def sincos(self, angle: Known) -> tuple[Number, Number]:
        """Sine and cosine. An extended angle is reduced before it is rounded."""

    def maximum(self, a: Known, b: Known) -> Number: ...

    def rescaled(self, a: Known, b: Known) -> tuple[Known, Known, Known]:
        """(a·2^−e, b·2^−e, e), with e chosen so that a recurrence does not overflow: 0 where it cannot."""

    def polynomial(self, coefficients: Sequence[Number]) -> Any:
        """Coefficients, lowest power first, in the form that `polyval` takes."""

    def polyval(self, polynomial: Any, x: Known) -> Number: ...

    def series(self, coefficients: Sequence[Number], x: Number = 1) -> Number:
        """Σ coefficients[k]·x^k, where each k is one of an expansion's `terms`."""

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Iterable[Any]) -> Any:
        """state = step(state, row) for each row. The number of rows is data to a compiled kernel."""


class Enclosing(Backend, Protocol):
    """A backend whose numbers are balls. One that is not finite stands for an unknown number."""

    def minimum(self, a: Number, b: Number) -> Number: ...

    def plus_minus(self, size: Number) -> Number:
        """The ball around 0 that holds every number no larger than `size` in size."""

    def provided(self, margin: Number, value: Number) -> Number:
        """The value where the margin is certainly above 0, and unknown elsewhere: a proof's hypothesis."""


class Machine(Backend, Protocol):
    """A backend on hardware doubles, with what table look-ups and the selector need as well."""

    def number(self, value: Any) -> Known: ...

    def maximum(self, a: Known, b: Known) -> Known: ...

    def where(self, condition: Any, yes: Known, no: Known) -> Known: ...

    def rint(self, x: Known) -> Known: ...

    def take(self, table: Any, index: Known) -> Known:
        """table[index], for a constant numpy table and a whole index, which is clipped to the table."""

    def rank(self, borders: Sequence[Known], x: Known) -> Known:
        """How many of the ascending borders are at most x."""

    def repeat(self, step: Callable[[Any, Known], Any], state: Any, count: Known) -> Any:
        """state = step(state, k) for k = 0, 1, … below each point's own count."""

    def join(self, value: Scaled) -> Known:
        """The double that a scaled value stands for: ±inf or 0 out of range."""


class Loops:
    """The protocol's loops, for every backend that runs them in Python."""

    def polynomial(self, coefficients: Sequence[Number]) -> Any:
        return list(coefficients)

    def polyval(self, polynomial: Any, x: Known) -> Known:
        total = polynomial[-1]
        for coefficient in polynomial[-2::-1]:
            total = total * x + coefficient
        return total

    def series(self, coefficients: Sequence[Number], x: Number = 1) -> Number:
        return self.polyval(self.polynomial(coefficients), x)

    def iterate(self, step: Callable[[Any, Any], Any], state: Any, rows: Iterable[Any]) -> Any:
        for row in rows:
            state = step(state, row)
        return state

    def rescaled(self, a: Known, b: Known) -> tuple[Known, Known, Known]:
        return a, b, 0
