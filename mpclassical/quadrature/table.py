"""The public Gauss rules, one row each: the functions, the command and the oracle read them here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from flint import fmpq

from mpclassical.families import Family, Jacobi, Laguerre

_HALF = fmpq(1, 2)


class Row(NamedTuple):
    measure: Callable[..., Family]  # from the parameters to the family of degree 0 with this weight function
    parameters: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()  # what the keyword may be, besides None
    least: fmpq = fmpq(-1)  # each parameter lies above it
    defaults: Mapping[str, int] = {}
    spread: int = 0  # if not 0, the measure's variable is x²/spread

    @property
    def takes_interval(self) -> bool:
        return "both" in self.ends


ALL_ENDS = ("left", "right", "both")

RULES = {
    "jacobi": Row(lambda alpha, beta: Jacobi(0, alpha, beta), ("alpha", "beta"), ALL_ENDS),
    "legendre": Row(lambda: Jacobi(0, fmpq(0), fmpq(0)), (), ALL_ENDS),
    "gegenbauer": Row(lambda alpha: Jacobi(0, alpha - _HALF, alpha - _HALF), ("alpha",), ALL_ENDS, -_HALF),
    "laguerre": Row(lambda alpha: Laguerre(0, alpha), ("alpha",), ("left",), defaults={"alpha": 0}),
    "hermite": Row(lambda: Laguerre(0, -_HALF), spread=1),
    "hermite_e": Row(lambda: Laguerre(0, -_HALF), spread=2),
}
