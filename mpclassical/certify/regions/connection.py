"""The constant 𝒯/𝒢 between the polynomial and the solution that a sum stands for.

𝒢 is a ratio of gamma functions, and 𝒯 is the sum at the base point (docs/proofs/regions.md).
"""

from __future__ import annotations

import itertools
from functools import partial
from math import comb

from flint import arb, arb_poly, fmpq, fmpq_poly

from mpclassical.certify.regions.forms import EXACT, Form, W
from mpclassical.certify.regions.sites import Site
from mpclassical.certify.regions.store import Store


def mismatch(site: Site, order: int) -> arb:
    """A bound μ on |𝒯/𝒢 − 1| for the sum of `order` terms, or NaN."""
    store, h = site.store, site.most_h
    forms = store.made(("connection", order), lambda: _series(store, order))
    exponent, defect = (_majorant(site, form)(h) for form in forms)
    rest = sum((_stirling_rest(site, s, 2 * order + 2) for s in _shift_ranges(site)), arb(0))
    return defect * (exponent + rest).exp() + rest.expm1()


def _series(store: Store, order: int) -> tuple[Form, Form]:
    """Stirling's P, and the integral of 𝒯′ − P′·𝒯, with w standing for h."""
    store.pair(order - 1)
    shifts = store.shape.connection(*store.forms.parameters)
    exponent = [EXACT.number(0)]
    for j in range(2, 2 * order + 2):
        bernoulli = fmpq_poly.bernoulli_poly(j).coeffs()
        total = sum(sign * EXACT.polyval(bernoulli, s + fmpq(1, 2)) for sign, s in shifts)
        exponent.append(EXACT.number(total) * fmpq((-1) ** j, j * (j - 1)))
    limits = [c for k in range(order) for c in store.made(("base", k), partial(store.forms.at_base, k))]
    stirling, at_base = EXACT.polyval(exponent, W), EXACT.polyval(limits, W)
    defect = at_base.derivative("w") - stirling.derivative("w") * at_base
    return Form(stirling), Form(defect.integral("w"))


def _majorant(site: Site, form: Form) -> arb_poly:
    def make() -> arb_poly:
        sizes = {i: size for i, _, size in site.store.sizes(form, site.windows)}
        return arb_poly([sizes.get(i, 0) for i in range(max(sizes) + 1)])

    return site.store.made((form, "majorant", site.windows), make)


def _shift_ranges(site: Site) -> list[tuple[fmpq, fmpq]]:
    """Each s is linear in the parameters, and so has its extremes at their corners."""
    corners = [
        [s for _, s in site.shape.connection(*corner)] for corner in itertools.product(*site.parameters)
    ]
    return [(min(values), max(values)) for values in zip(*corners)]


def _stirling_rest(site: Site, shift: tuple[fmpq, fmpq], m: int) -> arb:
    """What the powers of h from m − 1 on add to Λ(s), for an even m."""
    base = site.kappa.low + min(shift[0], 0)
    if base <= 0:
        return arb("nan")
    moments = site.store.made(("moments", m), lambda: _moments(m // 2))
    return moments(arb(max(map(abs, shift))) ** 2) / (m * (m - 1) * arb(base) ** (m - 1))


def _moments(half: int) -> arb_poly:
    """The mean of (s² + τ²)^half in powers of s², where the mean of τ^2j is |B_2j(1/2)|."""
    means = [abs(fmpq_poly.bernoulli_poly(2 * j)(fmpq(1, 2))) for j in range(half + 1)]
    return arb_poly([comb(half, j) * mean for j, mean in enumerate(reversed(means))])
