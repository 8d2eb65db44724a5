"""Products of series. Long ones of balls go to flint, which is several times faster."""

from __future__ import annotations

from flint import arb, arb_poly

from mpclassical.backends.protocol import Number
from mpclassical.series.power import Series, product_term

_LONG = 12  # below this length, converting costs more than flint's product saves


def convolution(a: Series, b: Series, powers: range) -> list[Number]:
    """The coefficients of these powers in a·b."""
    if min(len(a), len(b)) < _LONG or not {*map(type, a), *map(type, b)} <= {arb, int}:
        return [product_term(a, b, k) for k in powers]
    full = arb_poly(list(a)) * arb_poly(list(b))
    return [full[k] for k in powers]
