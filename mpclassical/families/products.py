"""The functions on the sphere and the disc, each as a constant times a weighted Jacobi function.

The degrees and orders here are exact, or doubles, or arrays of them: nothing branches on their values.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import shown
from mpclassical.families import Jacobi
from mpclassical.families.factor import Factor


class Product(NamedTuple):
    """(−1)^flips · √(square/π^pis) · √y^α·√z^β·P/√h, for a Jacobi polynomial P with the norm h.

    It is 0 where the degree of P is negative, and then nothing else counts.
    """

    jacobi: Jacobi
    flips: Any
    square: Factor
    pis: int = 0


def sph_legendre(n: Any, m: Any) -> Product:
    """DLMF 14.30.1: the weighted function has the norm 1 on [−1, 1], and this one on the sphere."""
    k = abs(m)
    return Product(Jacobi(n - k, k, k), _positive_part(m), Factor(twos=-1), pis=1)


def assoc_legendre(n: Any, m: Any) -> Product:
    """Its norm is 2(n + m)!/((2n + 1)(n − m)!) (DLMF 14.17.6)."""
    norm = Factor(((1, n + m),), ((1, n - m), (2 * n + 1, 1)), twos=1)
    return sph_legendre(n, m)._replace(square=norm, pis=0)


def wigner_d(j: Any, m1: Any, m2: Any) -> Product:
    """Its norm in cos β is 2/(2j + 1)."""
    difference, b, twice_j = _whole(m1 - m2), abs(_whole(m1 + m2)), _whole(2 * j)
    a = abs(difference)
    norm = Factor(below=((twice_j + 1, 1),), twos=1)
    return Product(Jacobi((twice_j - a - b) // 2, a, b), _positive_part(difference), norm)


def zernike(n: Any, m: Any) -> Product:
    """Its norm in 2r² − 1 is 2/(n + 1)."""
    k = abs(m)
    degree = (n - k) // 2 - (n - k) % 2 * (n + 1)  # negative for an odd n − m
    return Product(Jacobi(degree, 0 * k, k), 0, Factor(below=((n + 1, 1),), twos=1))


def _positive_part(m: Any) -> Any:
    return (m + abs(m)) // 2


def _whole(number: Any) -> Any:
    return int(number) if isinstance(number, fmpq) else number


def outside_segment(name: str, x: Any) -> ValueError:
    return ValueError(f"x must lie in [-1, 1] for {name}, got {shown(x)}")


def require_alike(*numbers: Any) -> None:
    """The j, m1 and m2 of `wigner_d`."""
    halves = [_whole(2 * number) % 2 for number in numbers]
    unlike = (sum(halves) == 1) | (sum(halves) == 2)
    if np.any(unlike):
        j, m1, m2 = (
            shown(np.broadcast_to(number, np.shape(unlike)).flat[np.argmax(unlike)]) for number in numbers
        )
        raise ValueError(
            f"j, m1 and m2 must be all whole, or all halves of odd numbers; got j = {j}, m1 = {m1}, m2 = {m2}"
        )
