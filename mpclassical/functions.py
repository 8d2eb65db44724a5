"""The public functions: each a signature, a docstring and a row of the table. Normalisations are DLMF's."""

from __future__ import annotations

from typing import Any, NamedTuple

from mpclassical.arguments import containers
from mpclassical.arguments.exact import is_lone
from mpclassical.arguments.options import choose_backend, read_flag
from mpclassical.backends.caller import restoring
from mpclassical.evaluate import dispatch
from mpclassical.evaluate.call import read_call
from mpclassical.evaluate.explanation import Explanation
from mpclassical.evaluate.quick import way_for
from mpclassical.families.table import FUNCTIONS, Function, named


class SignedLog(NamedTuple):
    """A value as sign·exp(log). Zero is (0, −inf), and a complex sign has modulus 1."""

    sign: Any
    log: Any


def _evaluate(
    name: str,
    values: tuple[Any, ...],
    out: Any,
    dps: Any,
    backend: Any,
    norm: Any = "standard",
    derivative: Any = 0,
    log: Any = False,
    angle: Any = False,
) -> Any:
    result = None
    if out is None and dps is None and type(derivative) is int and type(log) is type(angle) is bool:
        try:  # noqa: SIM105 (`suppress` would cost as much as the value)
            result = way_for(name, backend, norm, derivative, log, angle, *map(type, values))(*values)
        except (TypeError, OverflowError):  # a keyword that has no hash, or an int that has no double
            pass
    if result is None:
        result = _in_general(_row(FUNCTIONS[name], angle), values, out, dps, backend, norm, derivative, log)
    return SignedLog(*result) if log else result


def _row(function: Function, angle: Any) -> Function:
    return function.at_angle() if read_flag(angle, "angle") else function


@restoring
def _in_general(
    function: Function, values: tuple[Any, ...], out: Any, dps: Any, backend: Any, *options: Any
) -> Any:
    """The options are norm, derivative and log."""

    def compute(*values: Any) -> Any:
        return dispatch.evaluate(read_call(function, values, dps, backend, *options))

    if out is None and not any(map(containers.is_container, values)):
        return compute(*values)
    backend, results = choose_backend(backend, dps, values), 1 + read_flag(options[-1], "log")
    return containers.like_a_ufunc(compute, function.names, values, backend, results, out)


def jacobi(
    n: Any,
    alpha: Any,
    beta: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The Jacobi polynomial P_n^(α,β)(x), orthogonal for (1 − x)^α (1 + x)^β on [−1, 1].

    Parameters
    ----------
    n : int or array_like
        The degree: a whole number from 0 to 10^15 (10^30 in mpmath and arb). Any other real within
        ±10^4 gives the hypergeometric function that continues the polynomial.
    alpha, beta : real or array_like
        Any reals within ±10^9, at or below −1 too.
    x : real, complex or array_like
        The argument. All positional arguments broadcast. A float means its exact binary value, and a
        str (``"0.3"``, ``"1/3"``), Fraction or Decimal exactly what it says.
    dps : int, optional
        Decimal digits wanted, up to 2000. Left out, mpmath and arb use their library's precision.
    backend : {"float64", "mpmath", "arb", "jit"}, optional
        Left out: arb if an argument is a ball, else mpmath if one is an mpf or `dps` is given, else float64.
    norm : {"standard", "orthonormal", "weighted"}
        The polynomial p, or p/√h with h = ∫p²w, or p·√(w/h), which needs x in the closed interval.
    derivative : int
        The order of the derivative in x; 0 or 1 if weighted.
    log : bool
        Whether to return the named pair ``(sign, log)``, which is finite where a double overflows.
    angle : bool
        Whether the last argument is θ, for x = cos θ with no rounding. A derivative is still in x.
    out : ndarray, optional
        In doubles, the array to fill and return, as for a ufunc; with `log`, a pair of them.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them
        A double is within 16 eps of the local amplitude, an mpf has `dps` correct digits, and a ball
        is proven to hold the value.

    Raises
    ------
    ValueError, TypeError
        For a bad argument, which the message names.
    AccuracyError
        If the promised accuracy cannot be reached.

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.jacobi(2, 1, 1, [0.0, 0.5, 1.0]))
    [-0.75    0.1875  3.    ]
    >>> print(mc.jacobi(10**6, "1/3", "1/4", "0.3", dps=50, backend="arb").str(20, radius=False))
    -0.00079463940250553848502
    """
    return _evaluate("jacobi", (n, alpha, beta, x), out, dps, backend, norm, derivative, log, angle)


def laguerre(
    n: Any,
    alpha: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    out: Any = None,
) -> Any:
    """The Laguerre polynomial L_n^(α)(x), orthogonal for x^α e^(−x) on [0, ∞).

    Parameters
    ----------
    n, alpha, x : number or array_like
        The degree, the parameter and the argument, which broadcast.
    dps, backend, norm, derivative, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.laguerre(2, 0, 3))
    -0.5
    >>> print(mc.laguerre(10**6, 0, 0.0, norm="weighted"))
    1.0
    """
    return _evaluate("laguerre", (n, alpha, x), out, dps, backend, norm, derivative, log)


def gegenbauer(
    n: Any,
    alpha: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The Gegenbauer polynomial C_n^(α)(x), orthogonal for (1 − x²)^(α − 1/2) on [−1, 1].

    It is the coefficient of t^n in (1 − 2xt + t²)^(−α) for every α, so 0 for α = 0 and n ≥ 1.

    Parameters
    ----------
    n, alpha, x : number or array_like
        The degree, the parameter and the argument, which broadcast.
    dps, backend, norm, derivative, log, angle, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.gegenbauer(2, 1.5, 0.5), mc.gegenbauer(2, -1, 7.0))
    0.375 1.0
    """
    return _evaluate("gegenbauer", (n, alpha, x), out, dps, backend, norm, derivative, log, angle)


def hermite(
    n: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    out: Any = None,
) -> Any:
    """The Hermite polynomial H_n(x), orthogonal for e^(−x²).

    Parameters
    ----------
    n, x : number or array_like
        The degree and the argument, which broadcast.
    dps, backend, norm, derivative, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.hermite(3, 2))
    40.0
    >>> sign, log = mc.hermite(1000, 0.5, log=True)
    >>> print(sign, round(log, 6))
    -1.0 3300.850861
    """
    return _evaluate("hermite", (n, x), out, dps, backend, norm, derivative, log)


def hermite_e(
    n: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    out: Any = None,
) -> Any:
    """The probabilists' Hermite polynomial He_n(x), orthogonal for e^(−x²/2).

    Parameters
    ----------
    n, x : number or array_like
        The degree and the argument, which broadcast.
    dps, backend, norm, derivative, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.hermite_e(3, 2))
    2.0
    """
    return _evaluate("hermite_e", (n, x), out, dps, backend, norm, derivative, log)


def legendre(
    n: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The Legendre polynomial P_n(x), orthogonal for the weight 1 on [−1, 1].

    Parameters
    ----------
    n, x : number or array_like
        The degree and the argument, which broadcast.
    dps, backend, norm, derivative, log, angle, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.legendre([0, 1, 2, 3], 0.5))
    [ 1.      0.5    -0.125  -0.4375]
    """
    return _evaluate("legendre", (n, x), out, dps, backend, norm, derivative, log, angle)


def chebyshev_t(
    n: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The Chebyshev polynomial T_n(cos θ) = cos nθ, orthogonal for (1 − x²)^(−1/2) on [−1, 1].

    Parameters
    ----------
    n, x : number or array_like
        The degree and the argument, which broadcast.
    dps, backend, norm, derivative, log, angle, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.chebyshev_t(10**20, "1/2", dps=15))
    -0.5
    """
    return _evaluate("chebyshev_t", (n, x), out, dps, backend, norm, derivative, log, angle)


def chebyshev_u(
    n: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The Chebyshev polynomial U_n(cos θ) = sin((n + 1)θ)/sin θ, orthogonal for √(1 − x²) on [−1, 1].

    Parameters
    ----------
    n, x : number or array_like
        The degree and the argument, which broadcast.
    dps, backend, norm, derivative, log, angle, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, their complex kinds, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.chebyshev_u(10**6, 1.0))
    1000001.0
    """
    return _evaluate("chebyshev_u", (n, x), out, dps, backend, norm, derivative, log, angle)


def besselj(nu: Any, x: Any, *, dps: int | None = None, backend: str | None = None) -> Any:
    """The Bessel function of the first kind, J_ν(x).

    Parameters
    ----------
    nu : real number or array
        The order, within ±10^9 in float64 and within ±10^4 in mpmath and arb.
    x : number or array
        Real or complex. A real x may be negative only where `nu` is whole.
    dps : int, optional
        Decimal digits wanted.
    backend : {"float64", "mpmath", "arb", "jit"}, optional
        By default arb if an argument is a ball, mpmath if one is an mpf or `dps` is given, else float64.

    Returns
    -------
    A double within 16 eps of the envelope, an mpf with `dps` correct digits, or a ball that holds the
    value; for arrays, an array of them.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.besselj([0, 1, 2], 2.5).round(6).tolist()
    [-0.048384, 0.497094, 0.446059]
    >>> print(mc.besselj("1/3", "1e20", dps=30, backend="arb").str(20, radius=False))
    -3.3952763928100247258e-11
    """
    return _evaluate("besselj", (nu, x), None, dps, backend)


def assoc_legendre(
    n: Any,
    m: Any,
    x: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    log: bool = False,
    angle: bool = False,
    out: Any = None,
) -> Any:
    """The associated Legendre function P_n^m(x) of Ferrers, with the Condon–Shortley phase (−1)^m.

    Parameters
    ----------
    n, m : int or array_like
        The degree, and the order of either sign. An order beyond the degree gives 0.
    x : real or array_like
        Within [−1, 1].
    dps, backend, log, angle, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(round(mc.assoc_legendre(2, 1, 0.6), 12))
    -1.44
    """
    return _evaluate("assoc_legendre", (n, m, x), out, dps, backend, log=log, angle=angle)


def sph_legendre(
    n: Any,
    m: Any,
    theta: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    log: bool = False,
    out: Any = None,
) -> Any:
    """√((2n + 1)(n − m)!/(4π(n + m)!))·P_n^m(cos θ), which stays in range at every degree.

    Parameters
    ----------
    n, m : int or array_like
        The degree, and the order of either sign. An order beyond the degree gives 0.
    theta : real or array_like
        The polar angle.
    dps, backend, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(round(mc.sph_legendre(86, 86, 1.5), 12))
    0.737076351599
    """
    return _evaluate("sph_legendre", (n, m, theta), out, dps, backend, log=log)


def sph_harm(
    n: Any,
    m: Any,
    theta: Any,
    phi: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    log: bool = False,
    out: Any = None,
) -> Any:
    """The spherical harmonic Y_n^m(θ, φ): `sph_legendre` times exp(imφ).

    Parameters
    ----------
    n, m : int or array_like
        The degree, and the order of either sign. An order beyond the degree gives 0.
    theta, phi : real or array_like
        The polar angle and the azimuth.
    dps, backend, log, out
        As for `jacobi`.

    Returns
    -------
    complex, mpc or acb, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(mc.sph_harm(3, 1, 0.7, 0.5).round(6))
    (-0.351704-0.192137j)
    """
    return _evaluate("sph_harm", (n, m, theta, phi), out, dps, backend, log=log)


def wigner_d(
    j: Any,
    m1: Any,
    m2: Any,
    beta: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    log: bool = False,
    out: Any = None,
) -> Any:
    """Wigner's small d^j_(m1,m2)(β), in the convention with d^(1/2)_(1/2,−1/2) = −sin(β/2).

    Parameters
    ----------
    j, m1, m2 : number or array_like
        All three whole, or all three halves of odd numbers. An m beyond j gives 0.
    beta : real or array_like
        The angle of the rotation.
    dps, backend, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(round(mc.wigner_d(64, 3, -5, 1.3), 12))
    -0.012840168922
    """
    return _evaluate("wigner_d", (j, m1, m2, beta), out, dps, backend, log=log)


def zernike(
    n: Any,
    m: Any,
    r: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    log: bool = False,
    out: Any = None,
) -> Any:
    """Zernike's radial polynomial R_n^m(r), which is 1 at r = 1, or 0 everywhere if n − m is odd.

    Parameters
    ----------
    n, m : int or array_like
        The degree, and the order of either sign. An order beyond the degree gives 0.
    r : number or array_like
        The radius.
    dps, backend, log, out
        As for `jacobi`.

    Returns
    -------
    float, mpf or arb, or an array of them

    Examples
    --------
    >>> import mpclassical as mc
    >>> print(round(mc.zernike(4, 2, 0.5), 12))
    -0.5
    """
    return _evaluate("zernike", (n, m, r), out, dps, backend, log=log)


@restoring
def explain(
    family: str,
    *arguments: Any,
    dps: int | None = None,
    backend: str | None = None,
    norm: str = "standard",
    derivative: int = 0,
    angle: bool = False,
) -> Explanation:
    """Say which method serves one point.

    Parameters
    ----------
    family : str
        The name of a public function, such as ``"jacobi"`` or ``"besselj"``.
    *arguments
        That function's positional arguments, each one number.
    dps, backend, norm, derivative, angle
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
    function = _row(named(family), angle)
    function.require_count(len(arguments))
    for name, value in zip(function.names, arguments):
        if not is_lone(value):
            raise TypeError(
                f"{name} must be one number, since explain takes one point, got {type(value).__name__}"
            )
    return dispatch.explain(read_call(function, arguments, dps, backend, norm, derivative))
