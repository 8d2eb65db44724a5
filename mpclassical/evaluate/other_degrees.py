"""The polynomials in doubles where a degree is negative or not whole: the proven value, rounded."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import exact_double
from mpclassical.certify.references import exact_reference
from mpclassical.evaluate import polynomials
from mpclassical.evaluate.call import Call
from mpclassical.evaluate.single import Single
from mpclassical.families.domain import UndefinedValue
from mpclassical.selection.kernels import joined, logarithm
from mpclassical.selection.plan import outputs


def has_other_degree(call: Call) -> bool:
    n = call.arguments[0]
    return n < 0 or n % 1 > 0 if call.shape is None else bool(_is_other(n).any())


def evaluate(call: Call) -> Any:
    """The value, or the pair of its sign and logarithm."""
    if call.shape is None:
        results = [part[0] for part in _rounded(call, [call.arguments])]
    else:
        n, *others = call.arguments
        whole = polynomials.evaluate(call._replace(arguments=[np.where(_is_other(n), np.nan, n), *others]))
        results = [np.array(part) for part in (whole if call.log else [whole])]
        chosen = np.broadcast_to(_is_other(n), call.shape)
        columns = [np.broadcast_to(argument, call.shape)[chosen].tolist() for argument in call.arguments]
        for result, part in zip(results, _rounded(call, list(zip(*columns)))):
            result[chosen] = part
    return tuple(results) if call.log else results[0]


def explain(call: Call) -> tuple[str, int]:
    evaluate(call)  # for its errors
    return "proven hypergeometric function", 0


class _Continued(Single):
    def _limit(self, x: float | complex) -> Any:
        if x.imag or not hasattr(self.reference, "limit"):  # off the real axis, or at an infinite angle
            raise UndefinedValue
        return self.reference.limit(1 if x.real > 0 else -1)


def _is_other(n: np.ndarray) -> np.ndarray:
    return (n < 0) | (np.floor(n) < n)


def _rounded(call: Call, points: Sequence[Sequence[Any]]) -> Sequence[np.ndarray]:
    finish, is_complex = logarithm if call.log else joined, np.iscomplexobj(call.arguments[-1])
    parts = np.full((outputs(finish, is_complex), len(points)), np.nan)
    for index, (*leading, x) in enumerate(points):
        if not math.isnan(sum(leading)):
            exact: list[fmpq] = [exact_double(number) for number in leading]
            reference = exact_reference(call.function, exact, call.norm, call.derivative)
            try:
                parts[:, index] = _Continued(reference).proven(x, finish)
            except UndefinedValue:
                continue
    result = polynomials.assembled(list(parts), call.log, is_complex)
    return result if call.log else [result]
