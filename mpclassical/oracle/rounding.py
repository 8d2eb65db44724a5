"""Correctly rounded binary floats."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import read_choice
from mpclassical.backends.caller import restoring
from mpclassical.certify.arrays import LEAST_POINTS, MOST_BITS, enclose_many
from mpclassical.oracle.files.objects import as_array, broadcast
from mpclassical.oracle.numbers.ball_rounding import round_balls
from mpclassical.oracle.numbers.cells import read_argument
from mpclassical.oracle.numbers.dtypes import FLOAT64, ROUNDINGS, TYPES, NumberType, number_type
from mpclassical.oracle.truth.settling import GUARD_BITS, settle
from mpclassical.oracle.truth.subject import Point, Subject

_NUMPY_TYPES = np.float16, np.float32, np.float64, np.longdouble
_CHUNK = 2**17  # points that are sorted by their other arguments at a time


def settled(
    kind: NumberType, reference: Any, x: fmpq, rounding: str, bits: int = 0, first: arb | None = None
) -> Any:
    """One value, rounded. `first` is an enclosure at `bits` that the caller has already."""
    of_ball, of_rational = (partial(way, rounding=rounding) for way in (kind.of_ball, kind.of_rational))
    return settle(reference, x, bits or kind.bits + GUARD_BITS, of_ball, of_rational, first)


@restoring
def rounded(
    family: str,
    *arguments: Any,
    dtype: Any = np.float64,
    norm: str = "standard",
    derivative: int = 0,
    rounding: str = "nearest",
) -> Any:
    """The true value, correctly rounded as in IEEE 754, with gradual underflow and overflow.

    Parameters
    ----------
    family : str
        The name of a function of this package.
    *arguments
        Those of that function: finite and real, and exact as given. They broadcast.
    dtype : numpy.float64, numpy.float32, numpy.float16 or numpy.longdouble
        The result's type. The arguments are not rounded to it.
    norm, derivative
        As for the function itself.
    rounding : {"nearest", "down", "up"}
        The nearest has ties to even. The other two are the ends of the tightest interval around the value.

    Returns
    -------
    numpy scalar or array of `dtype`
        For `sph_harm` it is complex, with each part rounded.

    Raises
    ------
    AccuracyError
        If the value can neither be told from a border between two results nor be shown to be one.

    Examples
    --------
    >>> import numpy as np
    >>> import mpclassical as mc
    >>> float(mc.oracle.rounded("legendre", 2, "1/3"))
    -0.3333333333333333
    >>> mc.oracle.rounded("hermite", [3, 300], 0.25, dtype=np.float32)
    array([-2.875,    inf], dtype=float32)
    >>> [float(mc.oracle.rounded("legendre", 1, "0.1", rounding=way)) for way in ("down", "up")]
    [0.09999999999999999, 0.1]
    """
    subject = Subject(family, norm, derivative, "decimal")
    numpy_type = _numpy_type(dtype)
    read_choice(rounding, "rounding", ROUNDINGS)
    given = {name: as_array(argument) for name, argument in subject.named(arguments).items()}
    for name in subject.names[:-1]:  # read once, before they are repeated and sorted
        if given[name].dtype == object:
            given[name] = np.frompyfunc(partial(read_argument, name=name, inputs="decimal"), 1, 1)(
                given[name]
            )
    columns = dict(zip(given, broadcast(given)))
    result_type = numpy_type if subject.parts == 1 else np.result_type(numpy_type, np.complex64)
    result = np.empty(columns[subject.names[-1]].shape, result_type)
    for start in range(0, result.size, _CHUNK):
        cells = {name: column.flat[start : start + _CHUNK] for name, column in columns.items()}
        _round_rows(subject, cells, numpy_type, rounding, result.reshape(-1)[start : start + _CHUNK])
    return result[()]


def _round_rows(
    subject: Subject, cells: dict[str, np.ndarray], numpy_type: Any, rounding: str, result: np.ndarray
) -> None:
    """Balls of double-doubles decide nearly all. Arb has the rest, and with them every bad last argument."""
    last = subject.names[-1]
    x, bits = _floats(cells[last]), min(number_type(numpy_type).bits + GUARD_BITS - 1, MOST_BITS)
    for first, rows in subject.points({**cells, last: np.zeros(len(x))}).groups():
        if len(rows) >= LEAST_POINTS:
            balls, _ = enclose_many(first.reference, x[rows], bits=bits)
            result[rows], decided = round_balls(balls, numpy_type, rounding)
            rows = rows[~decided]
        for row in rows.tolist():
            point = subject.point({name: column[row] for name, column in cells.items()})
            result[row] = _rounded_point(point, numpy_type, rounding)


def _rounded_point(point: Point, numpy_type: Any, rounding: str) -> Any:
    x, bits = point.real_x, number_type(numpy_type).bits + GUARD_BITS
    real, *imag = (
        _rounded_part(reference, x, ball, numpy_type, rounding)
        for reference, ball in point.real_parts(point.reference.enclose(x, bits))
    )
    if not imag:
        return real
    value = np.array(real, np.result_type(numpy_type, np.complex64))
    value.imag = imag[0]
    return value


def _rounded_part(reference: Any, x: fmpq, ball: arb, numpy_type: Any, rounding: str) -> Any:
    number = settled(number_type(numpy_type), reference, x, rounding, first=ball)
    if not isinstance(number, fmpq):
        return number
    if not number:  # a rational 0 has no sign, and a double has underflowed too
        return settled(FLOAT64, reference, x, rounding, first=ball)
    above, twos = int(number.p), int(number.q).bit_length() - 1
    zeros = (above & -above).bit_length() - 1
    return np.ldexp(numpy_type(str(above >> zeros)), zeros - twos)


def _floats(column: np.ndarray) -> np.ndarray:
    """The cells that a float holds exactly, and NaN for the others."""
    if column.dtype.kind == "f":
        return column
    cells = column.tolist() if column.dtype.kind in "iuO" else [None] * len(column)
    return np.array(
        [c if isinstance(c, float) or type(c) is int and abs(c) <= 2**53 else np.nan for c in cells]
    )


def _numpy_type(dtype: Any) -> Any:
    bits = number_type(dtype).bits
    is_real = dtype is not None and (str(dtype) in TYPES or np.dtype(dtype).kind == "f")
    for numpy_type in _NUMPY_TYPES:
        if is_real and np.finfo(numpy_type).nmant + 1 == bits:
            return numpy_type
    raise ValueError(f"dtype must be a real floating-point type that numpy has here, got {shown(dtype)}")
