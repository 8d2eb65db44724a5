"""A public function in doubles, for one degree and one set of parameters."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from mpclassical.arguments.exact import exact_double
from mpclassical.backends.float64 import Float64
from mpclassical.backends.lazy import cached_property
from mpclassical.backends.scalar import SCALAR
from mpclassical.certify.point.proven import reduce_exactly
from mpclassical.certify.point.reference import Reference
from mpclassical.certify.references import on_chart
from mpclassical.evaluate.rounded import proven_method, proven_parts
from mpclassical.families.charts import Chart
from mpclassical.families.reduction import Reduction
from mpclassical.selection.kernels import Finish, apart, joined, with_weight_slope
from mpclassical.selection.monomials import MONOMIAL_DEGREE, by_monomials
from mpclassical.selection.plan import Plan, outputs
from mpclassical.selection.short import COMPLEX, Job
from mpclassical.selection.short_arrays import before_proofs
from mpclassical.selection.target import Target

_MANY_POINTS = 32  # fewer are proven in less time than the coefficients take


@lru_cache(maxsize=128)
def single(name: str, norm: str, derivative: int, chart: Chart, n: float, *parameters: float) -> Single:
    """For arguments that have been checked, and hold no NaN."""
    exact = [exact_double(parameter) for parameter in parameters]
    return Single(Reference(name, int(n), exact, norm, derivative), chart)


class Single:
    """The fast methods, and under them the proven path. Results are the parts that a `Finish` gives."""

    def __init__(self, reference: Reference, chart: Chart) -> None:
        self.reference, self._chart = reference, chart
        self._with_slope = reference.norm == "weighted" and reference.derivative == 1

    def at(self, x: float | complex, finish: Finish) -> Sequence[float]:
        """The fast methods at one point; NaN where they do not serve."""
        if isinstance(x, complex):
            return [part.item() for part in self.over(np.array([x]), finish, "float64")]
        if not self._with_slope:
            return self._plan.at(x, finish) if self._plan else _zeros(0.0 * x, finish)
        derivative = self._plan.at(x, apart) if self._plan else _zeros(0.0, apart)
        value = self._weighted_plan.at(x, apart)
        with SCALAR.scope():
            slope = self._chart.weight_slope(SCALAR, self.reference.base, x)
            return finish(SCALAR, with_weight_slope(SCALAR, slope, value, derivative))

    def over(self, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        """The same over a one-dimensional array."""
        B = Float64()
        with B.scope():
            if not self._with_slope:
                return self._plan.over(x, finish, backend) if self._plan else _zeros(0.0 * x, finish)
            derivative = self._plan.over(x, apart, backend) if self._plan else _zeros(0.0 * x, apart)
            slope = self._chart.weight_slope(B, self.reference.base, x)
            return finish(
                B, with_weight_slope(B, slope, self._weighted_plan.over(x, apart, backend), derivative)
            )

    def everywhere(self, x: np.ndarray, finish: Finish, backend: str) -> Sequence[np.ndarray]:
        """The fast methods, and the proven path for the points that they leave."""
        parts = self.over(x, finish, backend)
        if math.isnan(parts[0].min()):  # faster than a look at each point
            left = np.flatnonzero(np.isnan(parts[0]))
            for part, values in zip(parts, self.unserved(x[left], finish)):
                part[left] = values
        return parts

    def unserved(self, x: np.ndarray, finish: Finish) -> np.ndarray:
        """The parts at the points, real or complex, that the fast methods left."""
        x, places = np.unique(x, return_inverse=True)
        reference = self.reference
        parts = np.full((outputs(finish, x.dtype.kind == "c"), len(x)), np.nan)
        plain = reference.norm == "standard" and self._chart is Chart.PLAIN
        if x.dtype.kind == "c" and (recurred := self._recurred(x, finish)):
            parts = np.array(recurred)
        elif plain and len(x) >= _MANY_POINTS and reference.n <= MONOMIAL_DEGREE:
            parts = by_monomials(reference.polynomial(reference.derivative).coefficients(), x, finish)
        for index in np.flatnonzero(np.isnan(parts).any(axis=0)):
            parts[:, index] = self.proven(x[index].item(), finish)
        return parts[:, places]

    def proven(self, x: float | complex, finish: Finish) -> Sequence[float]:
        """The proven path, rounded: slow, but it serves every point, with infinities and NaN."""
        if finish is apart or self._chart.is_angle and math.isinf(x.real):  # who adds to it has its own proof
            return [math.nan] * outputs(finish)
        return proven_parts(self._proof, x, finish, isinstance(x, complex))

    def explain(self, x: float | complex) -> tuple[str, int]:
        if self._plan is None and not self._with_slope or not cmath.isfinite(x):
            return "closed form", 0
        if not math.isnan(self.at(x, joined)[0]):
            fast = (self._plan or self._weighted_plan).describe(x)
            assert fast is not None
            return fast
        return proven_method(self._proof, x)

    @cached_property
    def _proof(self) -> Any:
        return on_chart(self.reference, self._chart)

    def _recurred(self, x: np.ndarray, finish: Finish) -> Any:
        reference = self.reference
        job = Job(reference.name, reference.norm, reference.derivative, finish, COMPLEX)
        return before_proofs(job, [float(each) for each in (reference.n, *reference.parameters)], x)

    @cached_property
    def _plan(self) -> Plan | None:
        """For the derivative of the polynomial, with the norm and the weight; None if it is 0."""
        return self._planned(self.reference.derivative)

    @cached_property
    def _weighted_plan(self) -> Any:
        return self._planned(0)

    def _planned(self, order: int) -> Plan | None:
        reference = self.reference
        reduction = self._reduced(order) if order <= reference.n else None
        if reduction is None:
            return None
        normed = None if reference.norm == "standard" else self._reduced(0) if order else reduction
        return Plan(Target(reduction, normed, reference.norm == "weighted"))

    def _reduced(self, order: int) -> Reduction | None:
        reduction = reduce_exactly(self.reference.name, self.reference.n, self.reference.parameters, order)
        factor = reduction.factor.positive()
        return None if factor is None else reduction._replace(factor=factor).on(self._chart)


def _zeros(zero: Any, finish: Callable[..., Any]) -> Sequence[Any]:
    """The parts of the zero polynomial. `zero` is 0·x, which is NaN where x is not finite."""
    parts = [abs(zero), abs(zero) - 1e300, abs(zero)][: outputs(finish)]
    return [abs(zero), *parts] if np.iscomplexobj(zero) else parts
