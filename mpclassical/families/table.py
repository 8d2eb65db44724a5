"""The table of public functions, which they, `explain`, the command line and the oracle all read."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from flint import fmpq

from mpclassical import limits
from mpclassical.arguments.kinds import Argument, Degree, Index, Parameter, Real
from mpclassical.arguments.options import NORMS, read_choice, read_count
from mpclassical.families import Jacobi, Laguerre, products
from mpclassical.families.bessel_function import Bessel
from mpclassical.families.charts import Chart
from mpclassical.families.factor import Factor
from mpclassical.families.hermite import Hermite

HALF = fmpq(1, 2)


@dataclass(frozen=True, eq=False)
class Function:
    """A row. The last argument is the point, and those before it are the *leading* ones."""

    name: str
    arguments: tuple[Argument, ...]
    family: Callable[..., Any]  # from the leading arguments, the family with its equation, or a `Product`
    interval: tuple[float, float]  # of orthogonality, or where the last argument mostly lies
    chart: Chart = Chart.PLAIN

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.arguments)

    def require_count(self, count: int) -> None:
        if count != len(self.arguments):
            raise TypeError(f"{self.name} takes the arguments {', '.join(self.names)}, got {count} arguments")

    def at_angle(self) -> Function:
        """The same function of θ, where x = cos θ."""
        if self.interval != _SEGMENT:
            raise ValueError(f"angle=True needs a function on [-1, 1], but {self.name} is none")
        return self.on(Chart.ANGLE)

    @cache  # noqa: B019 (the rows live for ever)
    def on(self, chart: Chart) -> Function:
        """The same function of another real variable."""
        return replace(self, arguments=(*self.arguments[:-1], Real(self.names[-1])), chart=chart)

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

    # Its constant where it has a parity, from the family, the derivative's order, m and odd.
    halved: Callable[[Any, int, Any, int], Factor] | None = None
    least: Any = -1  # the norm exists for parameters above this


@dataclass(frozen=True, eq=False)
class Composite(Function):
    """A function on the sphere or the disc, whose family is a `Product`."""

    turned: bool = False  # then the chart's variable is the last but one, and the last is φ, in exp(imφ)

    @property
    def indices(self) -> int:
        """How many of the arguments are its degree and orders."""
        return len(self.arguments) - 1 - self.turned

    @property
    def has_halves(self) -> bool:
        return self.arguments[0] in _SPINS

    def product(self, arguments: Sequence[Any]) -> products.Product:
        if self.has_halves:
            products.require_alike(*arguments[: self.indices])
        return self.family(*arguments[: self.indices])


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
_NM = Index("n"), Index("m", signed=True)
_SPINS = Index("j", halves=True), Index("m1", True, True), Index("m2", True, True)
_SEGMENT, _RAY, _LINE, _ARC = (-1, 1), (0, math.inf), (-math.inf, math.inf), (0, math.pi)

_ROWS = (
    Polynomial("jacobi", (_N, _ALPHA, _BETA, _X), Jacobi, _SEGMENT, halved=_jacobi),
    Polynomial("laguerre", (_N, _ALPHA, _X), Laguerre, _RAY),
    Polynomial("gegenbauer", (_N, _ALPHA, _X), _ultraspherical, _SEGMENT, halved=_gegenbauer, least=-HALF),
    Polynomial("hermite", (_N, _X), lambda n: Hermite(n, 1), _LINE, halved=_hermite),
    Polynomial("hermite_e", (_N, _X), lambda n: Hermite(n, 2), _LINE, halved=_hermite),
    Polynomial("legendre", (_N, _X), lambda n: _ultraspherical(n, HALF), _SEGMENT, halved=_legendre),
    Polynomial("chebyshev_t", (_N, _X), lambda n: _ultraspherical(n, 0), _SEGMENT, halved=_chebyshev_t),
    Polynomial("chebyshev_u", (_N, _X), lambda n: _ultraspherical(n, 1), _SEGMENT, halved=_gegenbauer),
    Function("besselj", (Parameter("nu", limits.BESSEL_ORDER), _X), Bessel, _RAY),
    Composite("assoc_legendre", (*_NM, Real("x")), products.assoc_legendre, _SEGMENT),
    Composite("sph_legendre", (*_NM, Real("theta")), products.sph_legendre, _ARC, Chart.ANGLE),
    Composite(
        "sph_harm",
        (*_NM, Real("theta"), Real("phi")),
        products.sph_legendre,
        (0, 2 * math.pi),
        Chart.ANGLE,
        turned=True,
    ),
    Composite("wigner_d", (*_SPINS, Real("beta")), products.wigner_d, _ARC, Chart.ROTATION),
    Composite("zernike", (*_NM, Argument("r")), products.zernike, (0, 1), Chart.RADIUS),
)
FUNCTIONS: dict[str, Function] = {row.name: row for row in _ROWS}
ARGUMENT_NAMES = tuple(dict.fromkeys(name for row in _ROWS for name in row.names))
POLYNOMIALS = {row.name: row for row in _ROWS if isinstance(row, Polynomial)}
COMPOSITES = {row.name: row for row in _ROWS if isinstance(row, Composite)}


def named(family: Any) -> Function:
    """The row that a user asks for."""
    return FUNCTIONS[read_choice(family, "family", tuple(FUNCTIONS))]
