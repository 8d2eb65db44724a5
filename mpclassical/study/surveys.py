"""The paper's numerical experiments, each with the proven error beside the paper's own test."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from mpclassical import expansions
from mpclassical.expansions.base import Expansion
from mpclassical.study.relations import jacobi_residuals, laguerre_residual

_DIGITS = 25  # of the sums in a test, so that it shows truncation and not rounding


class Sample(NamedTuple):
    """A point's place in its figure, the paper's ε and the proven |error|/E: NaN outside the domain."""

    abscissa: float
    n: int
    test: float
    proven: float


class JacobiSurvey(NamedTuple):
    """Figures 3 to 6: random points, on θ ∈ (0, π) unless `x_range` is given."""

    expansion: Expansion
    terms: int
    threshold: float
    parameters: tuple[tuple[str, str], ...]
    degrees: tuple[int, int] = (10, 1000)
    x_range: tuple[float, float] | None = None
    reflected: bool = False  # whether x < 0 goes through the symmetry relation

    def samples(self, alpha: str, beta: str, count: int, seed: int) -> Iterable[Sample]:
        random = np.random.default_rng(seed)
        degrees = random.integers(*self.degrees, size=count, endpoint=True)
        low, high = self.x_range or (0, math.pi)
        abscissas = random.uniform(low, high, count)
        for n, abscissa in zip(degrees.tolist(), abscissas.tolist()):
            x = abscissa if self.x_range else math.cos(abscissa)
            point = (n, beta, alpha, -x) if self.reflected and x < 0 else (n, alpha, beta, x)
            yield Sample(abscissa, n, *self._errors(point))

    def _errors(self, point: tuple[Any, ...]) -> tuple[float, float]:
        try:
            forms = jacobi_residuals(self.expansion, *point, terms=self.terms, dps=_DIGITS, backend="arb")
            proven = self.expansion.truncation_error(*point, terms=self.terms)
        except ValueError:
            return math.nan, math.nan
        return min(map(float, forms)), abs(float(proven))


# The paper's text gives no parameters for figure 4, no α for figure 5, and no region for figures 4 and 6.
# Those of figure 3 stand in.
_BOUNDED = (("1/3", "1/5"), ("4.2", "3.8"))
JACOBI_SURVEYS = {
    3: JacobiSurvey(expansions.jacobi_elementary, 4, 1e-12, _BOUNDED),
    4: JacobiSurvey(expansions.jacobi_bessel, 3, 1e-12, _BOUNDED, reflected=True),
    5: JacobiSurvey(
        expansions.jacobi_large_beta, 5, 1e-8, (("1/3", "250"), ("1/3", "500")), (10, 110), (0.994, 1)
    ),
    6: JacobiSurvey(expansions.jacobi_large_parameters, 4, 1e-8, (("10", "20"),)),
}

LAGUERRE_DEGREE, LAGUERRE_ALPHAS, LAGUERRE_TERMS, LAGUERRE_CLAIM = 340, ("198.5", "20.6"), 3, 1e-10
_LAGUERRE_REACH = 0.9  # of the upper turning point, towards which the expansion fails


def laguerre_samples(alpha: str, count: int) -> Iterable[Sample]:
    """Figure 2: the paper's x = z/4κ, evenly from the lower turning point."""
    n, expansion = LAGUERRE_DEGREE, expansions.laguerre_large_alpha
    kappa = n + (float(alpha) + 1) / 2
    half_width = math.sqrt(1 - (float(alpha) / (2 * kappa)) ** 2) / 2
    for x in np.linspace(0.5 - half_width, _LAGUERRE_REACH * (0.5 + half_width), count + 1)[1:].tolist():
        point = (n, alpha, fmpq(round(4 * kappa * x * 1024), 1024))
        test = laguerre_residual(expansion, *point, terms=LAGUERRE_TERMS, dps=_DIGITS, backend="arb")
        yield Sample(x, n, float(test), abs(float(expansion.truncation_error(*point, terms=LAGUERRE_TERMS))))
