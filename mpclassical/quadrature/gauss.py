"""The public Gauss rules."""

from __future__ import annotations

from typing import Any

from mpclassical.backends.caller import restoring
from mpclassical.quadrature.request import Request


@restoring
def gauss_jacobi(
    n: Any,
    alpha: Any,
    beta: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: str | None = None,
    interval: Any = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function (1 − x)^alpha·(1 + x)^beta on [−1, 1].

    Parameters
    ----------
    n : int
        The number of nodes, fixed ends included. At least 1.
    alpha, beta : number or str
        Above −1. A string such as "1/3" is exact, but for "float64" and "jit", which round it.
    dps : int, optional
        Decimal digits wanted. Left out, "mpmath" and "arb" use their library's current precision.
    backend : {"float64", "jit", "mpmath", "arb"}, optional
        Left out: "arb" if an argument is a ball, "mpmath" if one is an mpf or `dps` is given,
        else "float64". With "arb" each node's ball is proven to hold that very zero and no other.
    index : int, slice or array of int, optional
        Only these nodes, as in ``nodes[index]``, at a cost that does not grow with `n`.
    weights : {"standard", "scaled", "probability"}
        "scaled" divides each weight by the weight function at its node, so that none underflows.
        "probability" makes the weights of the whole rule sum to 1.
    ends : {None, "left", "right", "both"}
        Fix a node at −1 or at 1 (Radau), or at both (Lobatto).
    interval : (a, b), optional
        Move the rule to [a, b], for the weight function (b − t)^alpha·(t − a)^beta. The nodes are moved
        before they are rounded, so on (0, 1) the smallest keeps its relative accuracy.

    Returns
    -------
    nodes, weights
        Arrays of floats, mpf or arb, or scalars if `index` is an int. The nodes ascend. A weight
        belongs to the exact node, not to the rounded one.

    Warns
    -----
    RuntimeWarning
        If a weight overflows a double. A weight that underflows is 0.

    Examples
    --------
    >>> import mpclassical as mc
    >>> nodes, weights = mc.gauss_jacobi(3, 1, 0)
    >>> nodes
    array([-0.82282408, -0.18106627,  0.57531892])
    >>> mc.gauss_jacobi(3, 0, 0, ends="both")
    (array([-1.,  0.,  1.]), array([0.33333333, 1.33333333, 0.33333333]))
    >>> node, weight = mc.gauss_jacobi(10**9, "1/3", "1/4", index=0, dps=30, backend="arb")
    >>> node.str(25, radius=False)
    '-0.9999999999999999961333...'
    """
    parameters = {"alpha": alpha, "beta": beta}
    return Request.read("jacobi", n, parameters, dps, backend, index, weights, ends, interval).result()


@restoring
def gauss_legendre(
    n: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: str | None = None,
    interval: Any = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function 1 on [−1, 1].

    Parameters
    ----------
    n : int
        The number of nodes, fixed ends included. At least 1.
    dps, backend, index, weights, ends, interval
        As in `gauss_jacobi`.

    Returns
    -------
    nodes, weights
        As in `gauss_jacobi`. On [−b, b] the rule is exactly symmetric, unless just one end is fixed.

    Examples
    --------
    >>> import numpy as np
    >>> import mpclassical as mc
    >>> nodes, weights = mc.gauss_legendre(10**4)
    >>> print(f"{weights @ np.cos(1000 * nodes):.12f} {np.sin(1000) / 500:.12f}")
    0.001653759081 0.001653759081
    """
    return Request.read("legendre", n, {}, dps, backend, index, weights, ends, interval).result()


@restoring
def gauss_gegenbauer(
    n: Any,
    alpha: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: str | None = None,
    interval: Any = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function (1 − x²)^(alpha − 1/2) on [−1, 1].

    Parameters
    ----------
    n : int
        The number of nodes, fixed ends included. At least 1.
    alpha : number or str
        Above −1/2. With 0 and 1 it is Chebyshev's rule of the first and second kind.
    dps, backend, index, weights, ends, interval
        As in `gauss_jacobi`.

    Returns
    -------
    nodes, weights
        As in `gauss_legendre`.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.gauss_gegenbauer(2, 1, interval=(0, 4), weights="probability")
    (array([1., 3.]), array([0.5, 0.5]))
    """
    parameters = {"alpha": alpha}
    return Request.read("gegenbauer", n, parameters, dps, backend, index, weights, ends, interval).result()


@restoring
def gauss_laguerre(
    n: Any,
    alpha: Any = 0,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: str | None = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function x^alpha·exp(−x) on [0, ∞).

    Parameters
    ----------
    n : int
        The number of nodes, a fixed end included. At least 1.
    alpha : number or str
        Above −1.
    dps, backend, index, weights
        As in `gauss_jacobi`.
    ends : {None, "left"}
        Fix a node at 0 (Radau).

    Returns
    -------
    nodes, weights
        As in `gauss_jacobi`.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.gauss_laguerre(2)
    (array([0.58578644, 3.41421356]), array([0.85355339, 0.14644661]))
    >>> node, weight = mc.gauss_laguerre(200, 1, index=-1, dps=20)
    >>> print(weight)
    1.10414870525686e-330
    """
    return Request.read("laguerre", n, {"alpha": alpha}, dps, backend, index, weights, ends).result()


@restoring
def gauss_hermite(
    n: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: None = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function exp(−x²) on the real line.

    Parameters
    ----------
    n : int
        The number of nodes. At least 1.
    dps, backend, index, weights
        As in `gauss_jacobi`.
    ends : None
        The line has no end to fix.

    Returns
    -------
    nodes, weights
        As in `gauss_jacobi`. The rule is exactly symmetric.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.gauss_hermite(3, weights="probability")
    (array([-1.22474487,  0.        ,  1.22474487]), array([0.16666667, 0.66666667, 0.16666667]))
    """
    return Request.read("hermite", n, {}, dps, backend, index, weights, ends).result()


@restoring
def gauss_hermite_e(
    n: Any,
    *,
    dps: int | None = None,
    backend: str | None = None,
    index: Any = None,
    weights: str = "standard",
    ends: None = None,
) -> tuple[Any, Any]:
    """The Gauss rule for the weight function exp(−x²/2) on the real line.

    Parameters
    ----------
    n, dps, backend, index, weights, ends
        As in `gauss_hermite`. With ``weights="probability"`` the rule is that of the standard normal law.

    Returns
    -------
    nodes, weights
        As in `gauss_hermite`.

    Examples
    --------
    >>> import mpclassical as mc
    >>> mc.gauss_hermite_e(2, weights="probability")
    (array([-1.,  1.]), array([0.5, 0.5]))
    """
    return Request.read("hermite_e", n, {}, dps, backend, index, weights, ends).result()
