"""The proven routes for one polynomial, tried cheapest first."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.bulk import Bulk
from mpclassical.certify.point.constants import guard_bits, log_weight
from mpclassical.certify.point.finite_series import FiniteSeries
from mpclassical.certify.point.liouville_green import LiouvilleGreen, serves
from mpclassical.certify.point.off_axis import OffAxis
from mpclassical.certify.point.taylor import TaylorPatch
from mpclassical.errors import AccuracyError
from mpclassical.families import Family, Jacobi
from mpclassical.families.edge import Position

_CHEAP = 60  # microseconds: a series this short beats even planning the other routes
_BULK_DEGREE = 200  # below it the series is about as quick at every point
_EXPANSION = "Liouville–Green expansion"


class Route(NamedTuple):
    cost: float
    method: str
    terms: int
    run: Callable[[], Any]  # a ball, or None if the route turns out not to serve


class Prover:
    """Encloses one Jacobi or Laguerre polynomial, none of whose parameters is an integer in [−n, −1]."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._series = [FiniteSeries(family)]
        if isinstance(family, Jacobi):
            self._series.append(FiniteSeries(family.mirrored()))
        self._asymptotic = serves(family)
        self._has_bulk = self._asymptotic and family.n >= _BULK_DEGREE
        self._recent = costs.Recent()

    def enclose(self, position: Position, bits: int) -> tuple[Any, Route]:
        """A ball whose radius is about 2^−bits of the local amplitude, and the route that gave it."""
        if (
            self._has_bulk
            and not isinstance(position.y, Gaussian)
            and (found := self._in_bulk(position, bits))
        ):
            return found
        with precision(bits + 16):
            for route in sorted(self.routes(position, bits), key=lambda route: route.cost):
                value = route.run() if route.cost < costs.BUDGET else None
                if value is not None and value.is_finite():
                    return value, route
        raise AccuracyError(
            f"no proven method reaches {bits} bits in reasonable time at degree {self.family.n}: "
            "too many of the degree, the parameters, x and the precision are extreme at once"
        )

    def routes(self, position: Position, bits: int) -> list[Route]:
        """Every route that may serve this point. Call it, and run them, under flint's lock."""
        routes = [self._by_series(position, bits)]
        if routes[0].cost > _CHEAP and self._asymptotic:
            routes += self._by_asymptotics(position, bits)
        routes.append(
            Route(costs.contour(bits), "contour integral", 0, lambda: self._by_contour(position, bits))
        )
        return routes

    def _in_bulk(self, position: Position, bits: int) -> tuple[Any, Route] | None:
        """The quick way for most real points at high degree."""
        if (bulk := self._recent.get(bits)) is None:
            with precision(bits), (outer := self._outer(bits, 0)).backend.scope():
                bulk = Bulk(outer, lambda position: self._by_series(position, bits).cost)
                self._recent.made(bits, lambda: bulk)
        with bulk.outer.backend.scope():
            cut = bulk.slice_at(position)
            if cut and (value := bulk.enclose(position, cut)).is_finite():
                return value, Route(0, _EXPANSION, cut.terms, lambda: value)
        return None

    def _outer(self, bits: int, extra: int) -> LiouvilleGreen:
        return self._recent.made((bits, extra), lambda: LiouvilleGreen(self.family, bits, extra))

    def _by_series(self, position: Position, bits: int) -> Route:
        upper = position.z is not None and _real(position.z) < _real(position.y)
        series, y = self._series[upper], position.seen_from(upper).y
        plan = series.plan(y, bits)

        def run() -> Any:
            value = series.enclose(y, bits, plan)
            return -value if value is not None and upper and self.family.n % 2 else value

        return Route(plan.cost, "finite series", plan.terms, run)

    def _by_asymptotics(self, position: Position, bits: int) -> list[Route]:
        key = (bits, self._extra_bits(position))
        outer = self._outer(*key)

        def unweighted(enclose: Callable[[], Any]) -> Any:
            with outer.backend.scope():
                weighted = enclose()
                if weighted is None:
                    return None
                return weighted * ((outer.log_norm - log_weight(self.family, position)) / 2).exp()

        routes = []
        with outer.backend.scope():
            form = outer
            if isinstance(position.y, Gaussian):
                form = self._recent.made((key, "complex"), lambda: OffAxis(outer))
            if plan := form.plan(position):
                run = partial(unweighted, partial(form.enclose, position, plan))
                routes.append(Route(plan.cost, _EXPANSION, plan.terms, run))
                if plan.terms <= bits // 4:
                    return routes
            upper = outer.nearer_edge(position)[0]
            patch = self._recent.made((key, upper), lambda: TaylorPatch(outer, upper))
        if patch.covers(position):
            run = partial(unweighted, partial(patch.enclose, position))
            routes.append(Route(patch.cost, f"Taylor step from the {_EXPANSION}", patch.terms, run))
        return routes

    def _extra_bits(self, position: Position) -> int:
        """Laguerre's exponent is as large as y. At a complex point, the phase cancels as y or 1/y grows."""
        y, width = position.y, 8 * self.family.n if position.z is None else 8
        if isinstance(y, Gaussian):
            sizes = [abs(part.real) + abs(part.imag) for part in position if part is not None]
            size = max(sizes[0] / width, 1 / (min(sizes) * self.family.n**2))
            return 0 if size < 1 else costs.rounded_up(2 * guard_bits(size), 64)
        return 0 if position.z is not None or abs(y) < width else costs.rounded_up(guard_bits(y), 64)

    def _by_contour(self, position: Position, bits: int) -> Any:
        from mpclassical.certify.point.contour import enclose_by_contour  # rarely needed, and slow to import

        return enclose_by_contour(self.family, self.family.argument(position), bits)


def _real(number: Any) -> fmpq:
    return number.real if isinstance(number, Gaussian) else number
