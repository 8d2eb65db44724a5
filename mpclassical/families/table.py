"""The table of public functions, which they, `explain`, the command line and the oracle all read."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.kinds import Argument, Degree, Parameter
from mpclassical.arguments.options import NORMS, read_choice, read_count
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.bessel_function import Bessel
from mpclassical.families.factor import Factor
from mpclassical.families.hermite import Hermite

HALF = fmpq(1, 2)


@dataclass(frozen=True, eq=False)
class Function:
    """A row. The last argument is the point, and those before it are the *leading* ones."""

    name: str
    arguments: tuple[Argument, ...]
    family: Callable[..., Any]  # from the leading arguments, the family with its weight and its equation

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.arguments)

    def require_count(self, count: int) -> None:
        if count != len(self.arguments):
            raise TypeError(f"{self.name} takes the arguments {', '.join(self.names)}, got {count} arguments")

    def read_options(self, norm: Any, derivative: Any) -> tuple[str, int]:
        read_choice(norm, "norm", NORMS)
        derivative = read_count(derivative, "derivative", 0, limits.DEGREE)
        if not isinstance(self, Polynomial) and (norm != "standard" or derivative):
            raise ValueError(
                f"{self.name} takes neither norm nor derivative, got norm={norm!r}, derivative={derivative}"
            )
        if norm == "weighted" and derivative > 1:
            raise ValueError(f"derivative must be 0 or 1 with norm='weighted', got {derivative}")
        return str(norm), derivative


@dataclass(frozen=True, eq=False)
class Polynomial(Function):
    """A classical polynomial, with its norms and derivatives. See `reduction.reduce`."""

    interval: tuple[float, float]  # of orthogonality
    # Its constant where it has a parity, from the family, the derivative's order, m and odd.
    halved: Callable[[Any, int, Any, int], Factor] | None = None
    least: Any = -1  # the norm exists for parameters above this


def _jacobi(base: Jacobi, order: int, m: Any, odd: int) -> Factor:
    slope, shifted = base.derivative(order) if order else (Factor(), base)
    return slope.times(Factor(((shifted.alpha + m + 1, m + odd),), ((m + 1, m + odd),)))


def _gegenbauer(base: Jacobi, order: int, m: Any, odd: int) -> Factor:
    """The derivative is 2^k (λ)_k C_(n−k)^(λ+k)."""
    return Factor(((base.alpha + HALF, m + odd + order),), ((HALF, m + odd),), order)


def _legendre(base: Jacobi, order: int, m: Any, odd: int) -> Factor:
    return _gegenbauer(base, order, m, odd) if order else Factor()


def _chebyshev_t(base: Jacobi, order: int, m: Any, odd: int) -> Factor:
    if order:  # T_n′ = n·C_(n−1)^(1)
        return Factor(((base.n, 1), (1, m + odd + order - 1)), ((HALF, m + odd),), order - 1)
    return Factor(((1, m),), ((HALF, m),))


def _hermite(base: Hermite, order: int, m: Any, odd: int) -> Factor:
    slope = ((base.n - order + 1, order),) if order else ()
    return Factor(((1, m), *slope), twos=m if base.spread == 2 else base.n, flips=m)


def _ultraspherical(n: Any, alpha: Any) -> Jacobi:
    return Jacobi(n, alpha - HALF, alpha - HALF)


_N, _ALPHA, _BETA, _X = Degree("n"), Parameter("alpha"), Parameter("beta"), Argument("x")
_SEGMENT, _RAY, _LINE = (-1, 1), (0, math.inf), (-math.inf, math.inf)

_ROWS = (
    Polynomial("jacobi", (_N, _ALPHA, _BETA, _X), Jacobi, _SEGMENT, _jacobi),
    Polynomial("laguerre", (_N, _ALPHA, _X), Laguerre, _RAY),
    Polynomial("gegenbauer", (_N, _ALPHA, _X), _ultraspherical, _SEGMENT, _gegenbauer, -HALF),
    Polynomial("hermite", (_N, _X), lambda n: Hermite(n, 1), _LINE, _hermite),
    Polynomial("hermite_e", (_N, _X), lambda n: Hermite(n, 2), _LINE, _hermite),
    Polynomial("legendre", (_N, _X), lambda n: _ultraspherical(n, HALF), _SEGMENT, _legendre),
    Polynomial("chebyshev_t", (_N, _X), lambda n: _ultraspherical(n, 0), _SEGMENT, _chebyshev_t),
    Polynomial("chebyshev_u", (_N, _X), lambda n: _ultraspherical(n, 1), _SEGMENT, _gegenbauer),
    Function("besselj", (Parameter("nu", limits.BESSEL_ORDER), _X), Bessel),
)
FUNCTIONS: dict[str, Function] = {row.name: row for row in _ROWS}
ARGUMENT_NAMES = tuple(dict.fromkeys(name for row in _ROWS for name in row.names))
POLYNOMIALS = {row.name: row for row in _ROWS if isinstance(row, Polynomial)}


def named(family: Any) -> Function:
    """The row that a user asks for."""
    return FUNCTIONS[read_choice(family, "family", tuple(FUNCTIONS))]
