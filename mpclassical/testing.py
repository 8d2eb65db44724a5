"""Assertions for test suites. A failure's message shows the worst points."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import acb, arb

from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.oracle.checking import check_source
from mpclassical.oracle.files.objects import as_array, broadcast, read_objects
from mpclassical.oracle.files.rows import Wanted
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.truth.subject import Subject
from mpclassical.oracle.workers.jobs import Workers

__all__ = ["assert_accurate", "assert_encloses"]


def assert_accurate(
    values: Any,
    family: str,
    *arguments: Any,
    tolerance: float = 16,
    ulps: float | None = None,
    dtype: Any = None,
    dps: int | None = None,
    norm: str = "standard",
    derivative: int = 0,
) -> None:
    """Assert that each value is within `tolerance`·eps·E of the true one, where E is the envelope.

    Parameters
    ----------
    values : number or array_like
        The results under test, one for each point.
    family : str
        The name of a function of this package.
    *arguments
        Those of that function, exact as given: pass the very floats that the code was fed. They broadcast.
    tolerance : float
        In eps·E, with the eps of `dtype`.
    ulps : float, optional
        Measure in units in the last place instead, and allow so many: 0.5 asks for correct rounding.
    dtype : {"float16", "float32", "float64", "extended", "quad"} or numpy type, optional
        The type that the code works in, float64 if left out. It gives eps, ulps and the range.
    dps : int, optional
        Measure in 10^-dps·E instead, for multiprecision values.
    norm, derivative
        As for the function itself.

    Raises
    ------
    AssertionError
        If a value is off, or is NaN, or is infinite where the true value does not overflow.
    ValueError
        If there are no points, or the shapes do not fit.

    Examples
    --------
    >>> import numpy as np
    >>> import mpclassical as mc
    >>> x = np.linspace(-1, 1, 5)
    >>> mc.testing.assert_accurate((3 * x**2 - 1) / 2, "legendre", 2, x)
    >>> mc.testing.assert_accurate(-0.1251, "legendre", 2, 0.5)
    Traceback (most recent call last):
    AssertionError: FAILED: 1 of 1 values failed, tolerance 16 eps·E...
    """
    __tracebackhide__ = True
    subject = Subject(family, norm, derivative, "decimal", dtype)
    _assert("values", {"value": values}, subject, Judge(tolerance, dps, dtype, ulps), arguments)


def assert_encloses(
    intervals: Any, family: str, *arguments: Any, norm: str = "standard", derivative: int = 0
) -> None:
    """Assert that each interval holds the true value. The ends belong to it.

    Parameters
    ----------
    intervals : arb, mpmath.iv interval, (lower, upper), or array_like of those
        A tuple of two is always (lower, upper), and each may be an array. An array of numbers has the
        ends along its last axis. For a complex function each is an acb, or two corners of a rectangle.
    family : str
        The name of a function of this package.
    *arguments
        Those of that function: real, and exact as given. They broadcast.
    norm, derivative
        As for the function itself.

    Raises
    ------
    AssertionError
        If an interval misses the value or has a NaN, or if an end cannot be told from the value.

    Examples
    --------
    >>> from flint import arb
    >>> import mpclassical as mc
    >>> mc.testing.assert_encloses(arb("0.3").legendre_p(10), "legendre", 10, "0.3")
    >>> mc.testing.assert_encloses((-0.125, 0), "legendre", 2, 0.5)
    """
    __tracebackhide__ = True
    subject = Subject(family, norm, derivative, "decimal")
    _assert("intervals", _interval_columns(intervals), subject, Judge(), arguments)


def _assert(
    name: str, results: Mapping[str, Any], subject: Subject, judge: Judge, arguments: tuple[Any, ...]
) -> None:
    __tracebackhide__ = True
    columns = {**subject.named(arguments), **results}
    shape = broadcast(results)[0].shape
    if (whole := broadcast(columns)[0].shape) != shape and np.prod(whole) != np.prod(shape):
        raise ValueError(f"{name} must have one entry for each point: their shape is {shape}, not {whole}")
    source = read_objects(columns, name, Wanted(subject.names, (tuple(results),)))
    report = check_source(subject, judge, source, Workers(), shares=1)
    if not report.passed:
        raise AssertionError(str(report))


def _interval_columns(intervals: Any) -> dict[str, Any]:
    if isinstance(intervals, tuple) and len(intervals) == 2 and not any(map(_is_interval, intervals)):
        return {"lower": intervals[0], "upper": intervals[1]}
    items = as_array(intervals)
    if items.size and all(isinstance(item, (arb, acb)) for item in items.flat):
        return {"value": items, "radius": np.frompyfunc(_radius, 1, 1)(items)}
    if all(hasattr(item, "_mpi_") for item in items.flat):
        return dict(zip(("lower", "upper"), np.frompyfunc(_mpmath_ends, 1, 2)(items)))
    if items.shape[-1:] == (2,) and not any(map(_is_interval, items.flat)):
        return {"lower": items[..., 0], "upper": items[..., 1]}
    raise TypeError(
        f"intervals must be all arb, all mpmath.iv intervals, or (lower, upper), got {shown(intervals)}"
    )


def _is_interval(item: Any) -> bool:
    return hasattr(item, "_mpi_") or (isinstance(item, (arb, acb)) and not item.is_exact())


def _radius(ball: Any) -> Any:
    return ball.rad() if isinstance(ball, arb) else Gaussian(ball.real.rad(), ball.imag.rad())


def _mpmath_ends(interval: Any) -> tuple[Any, ...]:
    import mpmath

    return tuple(map(mpmath.mp.make_mpf, interval._mpi_))
