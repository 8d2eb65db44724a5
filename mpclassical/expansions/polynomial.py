"""What the eight expansions of polynomials share: a weight's parameters, and the form with two sums."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from flint import fmpq

from mpclassical.backends.protocol import Backend, Scaled
from mpclassical.expansions.base import Expansion
from mpclassical.formulas.two_sums import TwoSums
from mpclassical.series.laurent_table import LaurentTable, shared


class PolynomialExpansion(Expansion):
    _family: ClassVar[Any]  # Jacobi or Laguerre

    @abstractmethod
    def _check_point(self, family: Any, x: fmpq) -> None:
        """The conditions of the domain, beyond parameters above −1."""

    @abstractmethod
    def _form(self, B: Backend, count: int, family: Any, x: fmpq) -> TwoSums:
        """The formula with at least `count` terms in each sum, for an exact family."""

    def _check(self, *point: Any) -> None:
        for name, value in zip(self.arguments[1:-1], point[1:-1]):
            self._require(value > -1, f"{name} > -1", **{name: value})
        self._check_point(self._family(*point[:-1]), point[-1])

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        return self._form(B, counts[-1], self._family(*point[:-1]), point[-1]).truncated(counts)


def edge_table(family: Any, E: Backend, count: int) -> LaurentTable:
    """The F_k for large parameters. They depend on the degree."""
    return shared(E, _solved_at_edge, count, family)


def _solved_at_edge(E: Backend, count: int, family: Any) -> LaurentTable:
    return LaurentTable.solving(E, family.lifted(E).edge(E, False).equation(E), count)
