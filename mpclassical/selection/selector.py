"""The regions and methods of one target, or of an array of targets of one kind, at high degree."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from mpclassical.backends.lazy import cached_property
from mpclassical.backends.protocol import Machine, Number
from mpclassical.families import Family, Jacobi
from mpclassical.formulas import airy_type, elementary
from mpclassical.formulas.end_series import EndSeries, end_series
from mpclassical.selection import regions
from mpclassical.selection.kernels import Method
from mpclassical.selection.regions import (
    AIRY,
    EXPONENTIAL,
    OSCILLATING,
    PROVEN,
    SERIES,
    TERMS,
    UPPER,
    Regions,
)
from mpclassical.selection.target import Target
from mpclassical.series.liouville_green import Equation, Laurent, Sums, laurent_terms
from mpclassical.series.term_sizes import least_phase
from mpclassical.special.airy_table import airy_ai

LEAST_DEGREE = 32  # from here on the two edges' Airy regions lie well apart; below, the recurrence is as fast
SMALL_PARAMETER = 5  # up to here the expansion about the end points needs no more terms than the general one
_JACOBI_LIMIT = 1e100  # products of three such numbers stay finite
_LAGUERRE_LIMIT = 2.0**44  # two exponents as large as y cancel, and a double-double keeps 104 bits of them
_NEAR_TERMS = 13  # (3·NEAR_PHASE/SMALL_ORDER)^(2k/3) is below 2^−60 from here on
_LEAST_SERIES = 2.0**-26  # Γ(α + 1)(2/Y)^α·J_α(Y) has a larger amplitude at every Y ≤ SERIES_ARGUMENT
_STRETCHES = (airy_type.stretch_exponential, airy_type.stretch_near, airy_type.stretch_oscillating)


def has_small_parameters(family: Family) -> Any:
    """For a family in plain doubles: whether the expansion about the end points serves it."""
    return isinstance(family, Jacobi) and (abs(family.alpha) <= SMALL_PARAMETER) & (
        abs(family.beta) <= SMALL_PARAMETER
    )


class Selector:
    """Everything is made on first use. Call it within `B.scope()`."""

    def __init__(self, B: Machine, target: Target) -> None:
        self.B, self.target = B, target
        self.family: Any = target.reduction.family.lifted(B.extended)
        self.plain: Any = self.family.lifted(B)
        self.from_ends = bool(np.all(has_small_parameters(self.plain)))
        self._edges: dict[bool, Any] = {}
        self._forms: dict[Any, Any] = {}

    @cached_property
    def regions(self) -> Regions:
        B, family, variable = self.B, self.plain, self.target.reduction.variable
        if self.from_ends:
            largest = math.ceil(2 * max(_largest(abs(p)) for p in family.parameters)) / 2
            lower, upper = (regions.side_of_end(B, family, order, largest) for order in family.parameters)
            return Regions(variable, 1.0, _JACOBI_LIMIT, lower, upper)
        (lower, middle), (upper, _) = (
            regions.side_of_edge(B, family, self._plain_edge(side), self.order(side))
            for side in (False, True)
        )
        limit = _JACOBI_LIMIT if variable.jacobi else B.maximum(_LAGUERRE_LIMIT, 16 * family.kappa)
        return Regions(variable, middle, limit, lower, upper)

    def canonical(self, code: int) -> int:
        """The code of the method that serves a region: two regions may share one."""
        if code % UPPER == PROVEN or self.from_ends and code % UPPER in OSCILLATING:
            return code % UPPER
        return code

    def describe(self, code: int) -> tuple[str, int]:
        """The method's name and its number of terms."""
        upper, place = divmod(code, UPPER)
        if place == SERIES:
            return "finite series", self._series_terms(bool(upper))
        if place in AIRY:
            return "Airy-type expansion", self._airy_size(bool(upper))[0]
        return "elementary expansion" if place in OSCILLATING else "exponential expansion", _terms(place)

    def method(self, code: int) -> Method:
        upper, place = code >= UPPER, code % UPPER
        formula: Any
        data: Any
        if place == SERIES:
            formula, (data, log_scale) = end_series, self._series(upper)
        elif place in AIRY:
            formula, log_scale = airy_type.airy_type, self._log_root_norm
            data = self._airy_form(upper)._replace(stretch=_STRETCHES[place - AIRY.start])
        else:
            formula = elementary.oscillating if place in OSCILLATING else elementary.exponential
            data, log_scale = self._elementary(upper, _terms(place)), self._log_root_norm
        gauge = self.target.gauge(self.B, self._log_constant + log_scale, place != SERIES, upper)
        return Method(formula, data, self.target.reduction.variable, self.target.reduction.odd, gauge)

    def extended_bits(self, code: int) -> tuple[float, float]:
        """The bits that a method's angles and logarithms need: a double's, and their multipliers'."""
        parameters = 1 + sum(_largest(abs(p)) for p in self.plain.parameters)
        large = 53 + math.log2(2 * _largest(self.plain.n) + 2 * parameters)
        if code % UPPER in AIRY:
            large -= math.log2(regions.NEAR_PHASE)
        return large + 2, 2 + (53 + math.log2(parameters) if code % UPPER >= OSCILLATING.start else large)

    @cached_property
    def _log_constant(self) -> Number:
        return self.target.log_constant(self.B.extended)

    @cached_property
    def _log_root_norm(self) -> Number:
        return self.family.log_norm(self.B.extended) / 2

    def order(self, upper: bool) -> Number | None:
        """The parameter that belongs to the end point beyond this edge, if there is one."""
        return (*self.plain.parameters, None)[upper]

    def edge(self, upper: bool) -> Any:
        if upper not in self._edges:
            self._edges[upper] = (self.family.end if self.from_ends else self.family.edge)(
                self.B.extended, upper
            )
        return self._edges[upper]

    def _plain_edge(self, upper: bool) -> Any:
        edge = self.edge(upper)
        return edge._make((*map(self.B.number, edge[:-1]), upper))

    def _elementary(self, upper: bool, terms: int) -> elementary.Elementary:
        if (upper, terms) not in self._forms:
            B, edge = self.B, self.edge(upper)
            equation = edge.equation(B).balanced(B)
            shared = self.from_ends and all(isinstance(c, float) for c in equation.h.coefficients)
            coefficients = (_kept_terms if shared else _first_terms)(equation, terms)
            sums = Sums.of(B, coefficients, equation.unit, self.plain.kappa if self.from_ends else None)
            self._forms[upper, terms] = elementary.Elementary(edge, sums)
        return self._forms[upper, terms]

    def _airy_form(self, upper: bool) -> airy_type.AiryForm:
        if upper not in self._forms:
            B, edge = self.B, self.edge(upper)
            equation = edge.equation(B).balanced(B)
            self._forms[upper] = airy_type.AiryForm.of(
                B, edge, equation, airy_ai, *self._airy_size(upper), _NEAR_TERMS
            )
        return self._forms[upper]

    def _airy_size(self, upper: bool) -> tuple[int, int]:
        """The pairs of orders and the powers of T, from the phase to the next turning point or its image."""
        order = self.order(upper)
        distance = _least(self._plain_edge(upper).unsigned().total_phase(self.B))
        distance = distance if order is None else min(distance, math.pi * _least(order))
        pairs = 1
        while least_phase(2 * pairs, regions.TRUNCATION_BITS) > distance - regions.INNER_PHASE / 2:
            pairs += 1
        bits = regions.TRUNCATION_BITS - math.log2(distance)  # A − 1 and B are below 1/distance themselves
        return pairs, max(2, math.ceil(bits / (2 / 3 * math.log2(distance / regions.INNER_PHASE))))

    def _series(self, upper: bool) -> tuple[EndSeries, Number]:
        E, exact = self.B.extended, self.target.reduction.family
        family = self.family.mirrored() if upper else self.family
        series = EndSeries.of(E, family, self._series_terms(upper), family.stiffness(), upper)
        return series, (exact.mirrored() if upper else exact).at_end().log(E)  # type: ignore[union-attr]

    def _series_terms(self, upper: bool) -> int:
        """Enough for the whole region: terms must fall below the sum, which is above 1/(the largest)²."""
        side = self.regions.upper if upper else self.regions.lower
        size = _largest(self.B.maximum(-side.series_from, side.series_to) * self.plain.stiffness())
        order = max(0.0, _least(self.order(upper)))
        terms, term, largest = 1, 1.0, 1.0
        while term * min(largest * largest, 1 / _LEAST_SERIES) > 2.0**-regions.TRUNCATION_BITS:
            term *= size / (terms * (terms + order))
            terms, largest = terms + 1, max(largest, term)
        return int(min(terms, _largest(self.plain.n) + 1))


def _terms(place: int) -> int:
    return TERMS[place] if place in EXPONENTIAL else TERMS[OSCILLATING[-1] - place]


def _first_terms(equation: Equation, count: int) -> list[Laurent]:
    return list(islice(laurent_terms(equation, 1.0), count))


_kept_terms = lru_cache(maxsize=128)(_first_terms)  # about the end points they do not depend on the degree


def _largest(value: Any) -> float:
    return value if isinstance(value, float) else float(np.max(value))


def _least(value: Any) -> float:
    return -_largest(-value)
