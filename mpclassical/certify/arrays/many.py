"""The way into the array routes: from any reference and an array of floats to plain arrays of balls."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from mpclassical.backends.ball_arrays import BITS, Floating, arithmetic_is_standard, ball_arrays
from mpclassical.backends.balls import precision
from mpclassical.certify.angles import AngleReference
from mpclassical.certify.arrays.charted import ArrayAngle, ArrayProduct
from mpclassical.certify.arrays.values import ArrayReference
from mpclassical.certify.point.reference import Reference
from mpclassical.certify.products import ProductReference

_DEFAULT_BITS = 72  # all but about one double in 10^5 can then be rounded
MOST_BITS = 80  # that it is worth asking for
LEAST_POINTS = 16  # fewer are faster in arb
_BLOCK = 2**15  # points at a time: long enough to hide the calls, short enough for the cache
_KEPT_BYTES = 2**24
_KINDS: dict[type, Any] = {
    Reference: ArrayReference,
    AngleReference: ArrayAngle,
    ProductReference: ArrayProduct,
}


class Enclosures(NamedTuple):
    """Balls (hi + lo ± radius)·2^exponent, with |hi| about 1/2 to 1. An unknown one is 0 ± ∞."""

    hi: np.ndarray
    lo: np.ndarray
    radius: np.ndarray
    exponent: np.ndarray

    @classmethod
    def unknown(cls, count: int) -> Enclosures:
        return cls(np.zeros(count), np.zeros(count), np.full(count, np.inf), np.zeros(count, np.int64))

    def ball(self, index: int) -> arb:
        hi, lo, radius, exponent = (part[index].item() for part in self)
        with precision(2 * BITS):
            return (arb(hi, radius) + lo) * arb((1, exponent))


def enclose_many(
    reference: Any, x: np.ndarray, envelope: bool = False, bits: int = _DEFAULT_BITS
) -> tuple[Enclosures, Enclosures | None]:
    """The values at a one-dimensional array of floats, and if asked for, E to 20 bits.

    A value's radius is about 2^−bits·E. What is left unknown is for `reference` itself.
    """
    values, envelopes = Enclosures.unknown(len(x)), Enclosures.unknown(len(x)) if envelope else None
    if len(x) < LEAST_POINTS or not (type(reference) in _KINDS and arithmetic_is_standard()):
        return values, envelopes
    function, B = _over_arrays(reference), ball_arrays()
    blocks = max(1, round(len(x) / _BLOCK)) if function.serves else 0
    np.empty(_KEPT_BYTES, np.uint8)  # having freed this, glibc keeps temporaries and spares page faults
    with B.scope():
        for index in range(blocks):
            block = slice(index * len(x) // blocks, (index + 1) * len(x) // blocks)
            found = function.enclose(B.number(x[block]), envelope, bits)
            for whole, part in zip((values, envelopes), found):
                _store(whole, block, part)
    return values, envelopes


def _store(whole: Any, block: slice, part: Floating) -> None:
    mantissa, exponent = part.normalised()
    known = np.isfinite(mantissa.radius)
    for column, numbers in zip(whole, (*mantissa.parts, exponent)):
        np.copyto(column[block], numbers, where=known)


@lru_cache(maxsize=32)
def _over_arrays(reference: Any) -> Any:
    return _KINDS[type(reference)](reference)
