"""The settings of the caller's own libraries: what they ask for, and that they are left as found."""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, TypeVar, cast

import numpy as np

from mpclassical.arguments.options import bits_for
from mpclassical.backends.balls import callers_precision, close_blocks, holds_lock

Function = TypeVar("Function", bound=Callable[..., Any])

_OLD_NUMPY = np.__version__.startswith("1.")  # its error settings are not in a context variable


def restoring(function: Function) -> Function:
    """For each way into the library: the caller's settings survive Ctrl-C at any moment.

    A `with` block alone does not ensure that, as Python may raise KeyboardInterrupt on entering `__exit__`.
    """

    @functools.wraps(function)
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        nested, errors = holds_lock(), np.geterr() if _OLD_NUMPY else None
        try:
            return copy_context().run(function, *arguments, **keywords)  # numpy's and gmpy2's settings
        except BaseException:
            if not nested:
                close_blocks()
            if errors:
                np.seterr(**errors)
            raise

    return cast(Function, guarded)


def wanted_bits(backend: str, dps: Any) -> int:
    """The relative accuracy, in bits, that a call on "mpmath" or "arb" asks for."""
    if dps is not None:
        return bits_for(dps, 0)
    if backend == "arb":
        return bits_for(None, callers_precision())
    import mpmath

    return bits_for(None, mpmath.mp.prec)
