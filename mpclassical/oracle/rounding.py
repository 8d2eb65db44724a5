"""Correctly rounded binary floats."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.objects import broadcast
from mpclassical.oracle.numbers.cells import read_argument
from mpclassical.oracle.numbers.dtypes import NumberType, number_type
from mpclassical.oracle.truth.settling import GUARD_BITS, settle
from mpclassical.oracle.truth.subject import Subject

_DTYPES = (np.float16, np.float32, np.float64)


def nearest(kind: NumberType, reference: Any, x: fmpq, bits: int = 0, first: arb | None = None) -> Any:
    return settle(reference, x, bits or kind.bits + GUARD_BITS, kind.of_ball, kind.of_rational, first)


@restoring
def rounded(
    family: str, *arguments: Any, dtype: Any = np.float64, norm: str = "standard", derivative: int = 0
) -> Any:
    """The float nearest to the true value, with ties to even, gradual underflow, and ±inf for overflow.

    Parameters
    ----------
    family : str
        The name of a polynomial of this package, or "besselj".
    *arguments
        Those of that function: finite and real, and exact as given. They broadcast.
    dtype : numpy.float64, numpy.float32 or numpy.float16
        The result's type. The arguments are not rounded to it.
    norm, derivative
        As for the function itself.

    Returns
    -------
    numpy scalar or array of `dtype`

    Raises
    ------
    AccuracyError
        If the value can neither be told from a tie nor be shown to be one.

    Examples
    --------
    >>> import numpy as np
    >>> import mpclassical as mc
    >>> float(mc.oracle.rounded("legendre", 2, "1/3"))
    -0.3333333333333333
    >>> mc.oracle.rounded("hermite", [3, 300], 0.25, dtype=np.float32)
    array([-2.875,    inf], dtype=float32)
    """
    subject = Subject(family, norm, derivative, "decimal")
    if dtype is None or np.dtype(dtype) not in _DTYPES:
        raise ValueError(f"dtype must be float64, float32 or float16, got {dtype}")
    target = number_type(dtype)
    columns = broadcast(subject.named(arguments))
    result = np.empty(columns[0].shape, dtype)
    for index in np.ndindex(result.shape):
        point = subject.point(
            {
                name: read_argument(column[index], name, "decimal")
                for name, column in zip(subject.names, columns)
            }
        )
        result[index] = nearest(target, point.reference, point.real_x)
    return result[()]
