"""Classical orthogonal polynomials at any degree: fast doubles, any precision, proven enclosures.

The names in `__all__` are the public interface; every other module and name is internal.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from mpclassical.errors import AccuracyError
from mpclassical.functions import (
    assoc_legendre,
    besselj,
    chebyshev_t,
    chebyshev_u,
    explain,
    gegenbauer,
    hermite,
    hermite_e,
    jacobi,
    laguerre,
    legendre,
    sph_harm,
    sph_legendre,
    wigner_d,
    zernike,
)

if TYPE_CHECKING:
    from mpclassical import expansions, oracle, testing
    from mpclassical.quadrature import (
        gauss_gegenbauer,
        gauss_hermite,
        gauss_hermite_e,
        gauss_jacobi,
        gauss_laguerre,
        gauss_legendre,
        jacobi_zero_bounds,
    )

__version__ = "0.1.0"

__all__ = [
    "AccuracyError",
    "assoc_legendre",
    "besselj",
    "chebyshev_t",
    "chebyshev_u",
    "expansions",
    "explain",
    "gauss_gegenbauer",
    "gauss_hermite",
    "gauss_hermite_e",
    "gauss_jacobi",
    "gauss_laguerre",
    "gauss_legendre",
    "gegenbauer",
    "hermite",
    "hermite_e",
    "jacobi",
    "jacobi_zero_bounds",
    "laguerre",
    "legendre",
    "oracle",
    "sph_harm",
    "sph_legendre",
    "testing",
    "wigner_d",
    "zernike",
]


def __getattr__(name: str) -> Any:
    """Import the larger parts on first use, which keeps `import mpclassical` quick."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name in ("expansions", "oracle", "testing"):
        return importlib.import_module(f"{__name__}.{name}")
    globals()[name] = getattr(importlib.import_module(f"{__name__}.quadrature"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
