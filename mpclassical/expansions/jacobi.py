"""The four expansions of Jacobi polynomials: section 3 of the paper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from mpclassical.backends.protocol import Backend, Number, Scaled
from mpclassical.expansions.base import Expansion
from mpclassical.families import Jacobi
from mpclassical.families.edge import Position
from mpclassical.formulas.jacobi_elementary import jacobi_elementary
from mpclassical.series.laurent_table import LaurentTable, shared
from mpclassical.series.normalisation import shifted_gammas


class JacobiElementary(Expansion):
    name = "jacobi_elementary"
    function = "jacobi"

    def _check(self, *point: Any) -> None:
        n, alpha, beta, x = point
        self._require(-1 < x < 1, "-1 < x < 1", x=x)

    def _sums(self, B: Backend, counts: Sequence[int], *point: Any) -> list[Scaled]:
        n, alpha, beta, x = point
        E, family = B.extended, Jacobi(n, alpha, beta)
        table = shared(E, _end_table, 2 * counts[-1], alpha, beta)
        series = _end_normalisation(E, counts[-1], family)
        position = Position(*map(E.number, family.position(x)))
        return jacobi_elementary(B, family.lifted(E), position, table, series).truncated(counts)


def _end_table(E: Backend, count: int, alpha: fmpq, beta: fmpq) -> LaurentTable:
    """It serves every degree."""
    return LaurentTable.solving(E, Jacobi(0, alpha, beta).lifted(E).end(E, False).equation(E), count)


def _end_normalisation(E: Backend, count: int, family: Jacobi) -> list[Number]:
    _, alpha, beta = family
    return shifted_gammas(E, count, E.number(family.kappa), ((1 + alpha + beta) / 2, (1 + alpha - beta) / 2))
