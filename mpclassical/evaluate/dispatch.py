"""From a public call to the backend that serves it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from mpclassical.arguments.arrays import is_lone
from mpclassical.arguments.options import DOUBLE_BACKENDS, choose_backend, read_choice, read_flag
from mpclassical.backends.caller import restoring
from mpclassical.evaluate.doubles import evaluate_doubles, explain_doubles
from mpclassical.evaluate.explanation import Explanation
from mpclassical.evaluate.precise import evaluate_precisely, explain_precisely
from mpclassical.families.domain import SIGNATURES, read_norm_and_derivative


class SignedLog(NamedTuple):
    """A value as sign·exp(log). Zero is (0, −inf), and a complex sign has modulus 1."""

    sign: Any
    log: Any


@restoring
def evaluate(
    name: str, arguments: Sequence[Any], dps: Any, backend: Any, norm: Any, derivative: Any, log: Any
) -> Any:
    backend = choose_backend(backend, dps, arguments)
    norm, derivative = read_norm_and_derivative(name, norm, derivative)
    log = read_flag(log, "log")
    if backend in DOUBLE_BACKENDS:
        result = evaluate_doubles(name, arguments, norm, derivative, log, backend)
    else:
        result = evaluate_precisely(name, arguments, norm, derivative, log, backend, dps)
    return SignedLog(*result) if log else result


@restoring
def explain(
    family: str,
    *arguments: Any,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
) -> Explanation:
    """Say which method serves one point.

    Parameters
    ----------
    family : str
        The name of a public function, such as ``"jacobi"`` or ``"besselj"``.
    *arguments
        That function's positional arguments, each one number.
    dps, backend, norm, derivative
        As for `jacobi`.

    Returns
    -------
    Explanation
        It has ``method``, a name that may change between releases, and ``terms``, and prints as a sentence.

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.explain("jacobi", 10**6, 1/3, 1/4, 0.3))
    On float64, this point is served by the elementary expansion with 4 terms.
    """
    names = SIGNATURES[read_choice(family, "family", tuple(SIGNATURES))]
    if len(arguments) != len(names):
        raise TypeError(f"{family} takes the arguments {', '.join(names)}, got {len(arguments)} arguments")
    for name, value in zip(names, arguments):
        if not is_lone(value):
            raise TypeError(
                f"{name} must be one number, since explain takes one point, got {type(value).__name__}"
            )
    norm, derivative = read_norm_and_derivative(family, norm, derivative)
    if family == "besselj":
        from mpclassical.evaluate.bessel import explain_besselj

        return explain_besselj(arguments[0], arguments[1], dps, backend)
    backend = choose_backend(backend, dps, arguments)
    if backend in DOUBLE_BACKENDS:
        return explain_doubles(family, arguments, norm, derivative, backend)
    return explain_precisely(family, arguments, norm, derivative, backend, dps)
