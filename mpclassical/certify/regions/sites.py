"""A box in the variables of the proofs, and balls for the terms on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any

from flint import arb, fmpq

from mpclassical.backends.balls import plus_minus
from mpclassical.certify.regions.forms import Form
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.store import Piece, Store
from mpclassical.certify.regions.tensors import window


class Site:
    """Ranges of κ, of the parameters, and of a w that keeps to one side of 0."""

    def __init__(self, store: Store, kappa: Span, parameters: Sequence[Span], w: Span) -> None:
        self.store, self.shape, self.kappa, self.parameters, self.w = store, store.shape, kappa, parameters, w
        self.windows = tuple(window(*span, *axis) for span, axis in zip(parameters, store.forms.axes))
        self.most_h = 1 / arb(kappa.low)
        self.least_h = arb(0) if kappa.high == math.inf else 1 / arb(kappa.high)
        self.oscillating = w.low >= 0
        self.near, self.far = w if self.oscillating else w[::-1]  # the w of least and of most size
        self.least_t, self.most_t = (arb(abs(value)).sqrt() for value in (self.near, self.far))

    @cached_property
    def _pieces(self) -> list[Piece]:
        return self.store.pieces(self.w)

    def on(self, form: Form, slope: bool = False) -> arb:
        """The form on the site, or its derivative in w."""
        return reduce(
            arb.union, (self.store.on(form, piece, self.windows, slope).values for piece in self._pieces)
        )

    def h(self, power: int) -> arb:
        return (self.least_h**power).union(self.most_h**power) if power else arb(1)

    def term(self, k: int, slope: bool = False) -> tuple[arb, arb]:
        """A_k·h^2k and b_k·h^(2k+1), or their derivatives in w."""
        first, second = self.store.pair(k)
        return self.on(first, slope) * self.h(2 * k), self.on(second, slope) * self.h(2 * k + 1)

    def further(self, form: Form, shift: int, degree: fmpq) -> arb:
        """A bound on the variation of t^shift·form past `w`. Only a `FarSite` reaches there."""
        return arb(0)

    def phase(self, w: fmpq) -> arb:
        """|η|/κ."""
        return arb(abs(w)).sqrt() ** self.shape.end.power * self.store.ratio(w) if w else arb(0)


class FarSite(Site):
    """Every w ≥ W ≥ 1 with h²·w ≤ `most`, for the Airy form. By scaling it is the point W, at a larger h."""

    def __init__(self, store: Store, kappa: Span, parameters: Sequence[Span], w: fmpq, most: fmpq) -> None:
        super().__init__(store, kappa, parameters, Span(w, w))
        self.most_h = arb(most / w).sqrt()

    def on(self, form: Form, slope: bool = False) -> arb:
        if form.polynomial.is_one() and not form.pole:
            return arb(int(not slope))
        return plus_minus(self._majorant(form, 0) / self.far if slope else self._majorant(form))

    def further(self, form: Form, shift: int, degree: fmpq) -> arb:
        return self._majorant(form, shift) * self.most_t**shift / degree

    def _majorant(self, form: Form, shift: int | None = None) -> arb:
        """Of the form or, with a shift, of w·(t^shift·form)′/t^shift."""
        w, r = arb(self.far), 1 / self.store.ratio(self.far)
        terms = (
            size * w**i * r**j * (1 if shift is None else fmpq(abs(2 * i + shift) + 3 * j, 2))
            for i, j, size in self.store.sizes(form, self.windows)
        )
        return sum(terms, arb(0))


def hull(span: Sequence[Any]) -> arb:
    return arb(span[0]).union(arb(span[1]))
