"""Products of long series, by the backend's own polynomials where those can be multiplied."""

from __future__ import annotations

from mpclassical.backends.protocol import Backend, Number
from mpclassical.series.power import Series, product_term

_LONG = 12  # measured: below this length, converting costs more than flint's product saves


def convolution(E: Backend, a: Series, b: Series, powers: range) -> list[Number]:
    """The coefficients of these powers in a·b."""
    if min(len(a), len(b)) < _LONG or isinstance(left := E.polynomial(a), list):
        return [product_term(a, b, k) for k in powers]
    full = left * E.polynomial(b)
    return [full[k] for k in powers]
