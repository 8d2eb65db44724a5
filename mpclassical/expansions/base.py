"""The public face that all expansions share: three backends, and proofs at a point and over a region."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from mpclassical.arguments import arrays, options
from mpclassical.arguments.containers import like_a_ufunc
from mpclassical.arguments.exact import is_lone
from mpclassical.backends.caller import restoring, wanted_bits
from mpclassical.backends.lazy import cached_property
from mpclassical.certify.sums.truncations import Truncations
from mpclassical.expansions.doubles import LoneDoubles, array_sums
from mpclassical.expansions.reading import kind_of, read_exact, read_terms, read_tolerance
from mpclassical.families.table import FUNCTIONS
from mpclassical.formulas.record import Formula, OutsideDomain

_TERMS = 4
_FEW_POINTS = 16  # with the same parameters: below this, lone points are faster


@dataclass(frozen=True)
class Expansion:
    """One of the paper's expansions. Call it for the truncated sum; its methods prove how wrong that is.

    The positional arguments are those of the function that it approximates, and they broadcast.

    Examples
    --------
    >>> import mpclassical as mc
    >>> e = mc.expansions.jacobi_elementary
    >>> e.function, e.arguments
    ('jacobi', ('n', 'alpha', 'beta', 'x'))
    """

    formula: Formula

    def __post_init__(self) -> None:
        object.__setattr__(self, "__doc__", self.formula.doc or self.__doc__)

    @classmethod
    def from_file(cls, name: str) -> Expansion:
        """The record that ends this file of `formulas/`."""
        return cls(import_module(f"mpclassical.formulas.{name}").FORMULA)

    @property
    def name(self) -> str:
        return self.formula.name

    @property
    def function(self) -> str:
        """The name of the public function that it approximates."""
        return self.formula.function

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        """The names of the positional arguments."""
        return FUNCTIONS[self.function].names

    @restoring
    def __call__(
        self,
        *point: Any,
        terms: int = _TERMS,
        dps: int | None = None,
        backend: str | None = None,
        **named: Any,
    ) -> Any:
        """The truncated sum.

        Parameters
        ----------
        *point
            `n, alpha, beta, x`, or `n, alpha, x`, or `nu, x`: real numbers or arrays of them.
        terms : int
            How many terms of each of the paper's sums to keep, from 1 to 100.
        dps : int, optional
            Decimal digits of the sum, for mpmath and arb.
        backend : {"float64", "mpmath", "arb", "jit"}, optional
            Chosen as for `mpclassical.jacobi` if left out. Here jit means float64.

        Returns
        -------
        float, mpf, arb or an array of them
            An arb is a ball around the sum: it need not hold the function's value.

        Raises
        ------
        ValueError
            Outside the expansion's domain.

        Examples
        --------
        >>> import mpclassical as mc
        >>> round(mc.expansions.jacobi_elementary(1000, 1 / 3, 1 / 4, 0.3, terms=2), 12)
        -0.031329361085
        """
        values, terms = self._bound(point, named), read_terms(terms)
        backend = options.choose_backend(backend, dps, values)
        if backend in options.DOUBLE_BACKENDS:
            if all(map(is_lone, values)):
                return self._lone_double(terms, values)
            return like_a_ufunc(partial(self._in_doubles, terms), self.arguments, values, backend, 1, None)
        bits = wanted_bits(backend, dps)
        if backend == "arb":
            return self._each(values, lambda at: at.ball(terms, bits))
        return self._each(values, lambda at: at.mpf(terms, bits))

    @restoring
    def truncation_error(self, *point: Any, terms: int = _TERMS, **named: Any) -> Any:
        """A proven ball for (true value − truncated sum)/E, where E is the function's envelope.

        Returns
        -------
        arb or an array of them
            Good to nine digits. Only an error below 1e-1000 may come as a ball around 0 of that size.

        Examples
        --------
        >>> import mpclassical as mc
        >>> error = mc.expansions.jacobi_elementary.truncation_error(1000, "1/3", "1/4", "0.3", terms=2)
        >>> f"{float(error):.3e}"
        '-3.171e-14'
        """
        values, counts = self._bound(point, named), [read_terms(terms)]
        return self._each(values, lambda at: at.errors(counts)[0])

    @restoring
    def enclose(self, *point: Any, terms: int = _TERMS, dps: int | None = 50, **named: Any) -> Any:
        """The truncated sum to `dps` digits, widened until it is proven to hold the true value.

        Returns
        -------
        arb or an array of them
            The midpoint is the sum, and the radius is its error, rounded up.

        Examples
        --------
        >>> import mpclassical as mc
        >>> print(mc.expansions.jacobi_elementary.enclose(1000, "1/3", "1/4", "0.3", terms=2))
        [-0.03132936108469 +/- 4.85e-15]
        """
        values, terms = self._bound(point, named), read_terms(terms)
        bits = wanted_bits(options.choose_backend("arb", dps, ()), dps)
        return self._each(values, lambda at: at.enclosure(terms, bits))

    @restoring
    def terms_needed(self, *point: Any, tolerance: Any = 1e-16, **named: Any) -> Any:
        """The least number of terms, up to 100, whose error is proven to be at most `tolerance`·E.

        Returns
        -------
        int, None or an array of them
            None if no count reaches the tolerance: most of these series diverge.

        Examples
        --------
        >>> import mpclassical as mc
        >>> mc.expansions.jacobi_elementary.terms_needed(1000, "1/3", "1/4", ["0.3", "0.99999"])
        array([3, None], dtype=object)
        """
        values, bound = self._bound(point, named), read_tolerance(tolerance)
        return self._each(values, lambda at: at.least_count(bound))

    @restoring
    def error_bound(self, *region: Any, terms: int = _TERMS, scaled: bool = False, **named: Any) -> Any:
        """A proven bound on the error at every point of a region.

        Each argument is a number or a closed range (low, high), and the degree's may end at `math.inf`.
        For Laguerre, `scaled=True` reads the last argument as x/(4κ), where κ = n + (α + 1)/2.

        Returns
        -------
        ErrorBound
            |true value − sum| ≤ `upper`·E everywhere, and ≥ `lower`·E at the exact arguments `worst`.
            If the two are not within a factor of 4, `stuck` says where and why; `upper` may then be inf.

        Examples
        --------
        >>> import mpclassical as mc
        >>> bound = mc.expansions.laguerre_simple_bessel.error_bound(200, "1/3", (0, 1), terms=5)
        >>> 1e-15 < bound.lower <= bound.upper < 1e-14
        True
        """
        return self._region(self._bound(region, named), scaled).bound(read_terms(terms))

    @restoring
    def terms_for(
        self, *region: Any, tolerance: Any = 1e-16, scaled: bool = False, **named: Any
    ) -> int | None:
        """The least number of terms whose `error_bound` is at most the tolerance, or None if none is found.

        Examples
        --------
        >>> import mpclassical as mc
        >>> mc.expansions.laguerre_simple_bessel.terms_for(200, "1/3", (0, 1), tolerance=1e-10)
        4
        """
        return self._region(self._bound(region, named), scaled).least_count(read_tolerance(tolerance))[0]

    def _region(self, values: Sequence[Any], scaled: Any, **budget: int) -> Any:
        from mpclassical.expansions.regions import Region  # slow to import

        return Region(self, values, options.read_flag(scaled, "scaled"), **budget)

    def __repr__(self) -> str:
        return f"<expansion {self.name}({', '.join(self.arguments)})>"

    def _at(self, *values: Any) -> Truncations:
        """The sums and errors at one point, which is read and checked here."""
        point = list(map(read_exact, values, self.arguments))
        try:
            self.formula.domain(*point)
        except OutsideDomain as error:
            raise ValueError(f"{self.name} {error}") from None
        return Truncations(self.formula, point)

    def _bound(self, point: Sequence[Any], named: dict[str, Any]) -> Sequence[Any]:
        if not named and len(point) == len(self.arguments):
            return point
        signature = Signature([Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in self.arguments])
        try:
            return signature.bind(*point, **named).args
        except TypeError as error:
            raise TypeError(f"{self.name} takes the arguments {', '.join(self.arguments)}: {error}") from None

    def _each(self, values: Sequence[Any], result: Callable[[Truncations], Any]) -> Any:
        return arrays.map_objects(lambda *point: result(self._at(*point)), self.arguments, values)

    def _lone_double(self, terms: int, values: Sequence[Any]) -> float:
        point = [kind_of(name).double(value) for name, value in zip(self.arguments, values)]
        if any(value != value for value in point):
            return math.nan
        return self._at(*point).double(terms, LoneDoubles)

    def _in_doubles(self, terms: int, *values: Any) -> Any:
        doubles = [kind_of(name).doubles(value) for name, value in zip(self.arguments, values)]
        shape = arrays.common_shape(self.arguments, doubles)
        if not shape:
            return self._lone_double(terms, [array.item() for array in doubles])
        results, x = np.full(shape, math.nan), np.broadcast_to(doubles[-1], shape).reshape(-1)
        for leading, index in _by_parameters(doubles[:-1], shape):
            index = index[~np.isnan(x[index])]
            results.reshape(-1)[index] = self._along(leading, x[index], terms)
        return results

    def _along(self, leading: Sequence[float], x: np.ndarray, terms: int) -> np.ndarray:
        """A domain is an interval, but for points at which the sum is NaN. Those are tried alone."""
        sums = np.full(len(x), math.nan)
        if len(x) >= _FEW_POINTS and x.dtype == float:
            _, at = (self._at(*leading, end.item()) for end in (x.min(), x.max()))
            sums = array_sums(self.formula, terms, at.point[:-1], x)
        points, where = np.unique(x[np.isnan(sums)], return_inverse=True)
        sums[np.isnan(sums)] = np.array(
            [self._at(*leading, p).double(terms, LoneDoubles) for p in points.tolist()]
        )[where]
        return sums


def _by_parameters(leading: Sequence[np.ndarray], shape: tuple[int, ...]) -> Iterator[tuple[Any, np.ndarray]]:
    """Each tuple of leading arguments that has no NaN, with the flat indices of its points."""
    columns = np.broadcast_arrays(*leading)
    rows, labels = np.unique(np.stack([c.reshape(-1) for c in columns], 1), axis=0, return_inverse=True)
    labels = np.broadcast_to(labels.reshape(columns[0].shape), shape).reshape(-1)
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return ((row.tolist(), index) for row, index in zip(rows, groups) if not np.isnan(row).any())
