"""Boxes and sites from short descriptions, and the quantities of the proofs at a point, from flint."""

import math
from functools import cache

from flint import arb, fmpq

import mpclassical as mc
from mpclassical.certify.regions.asymptotic import Asymptotic
from mpclassical.certify.regions.search import Span
from mpclassical.certify.regions.shapes import SHAPES
from tests.truth import rational

ELEMENTARY, JACOBI, BESSEL, AIRY = "jacobi_elementary", "jacobi_bessel", "laguerre_bessel", "laguerre_airy"
INF = math.inf


def box(degrees, *others):
    """Each argument is a number or a pair."""
    pairs = [value if isinstance(value, tuple) else (value, value) for value in (degrees, *others)]
    return (Span(*pairs[0]), *(Span(*map(rational, pair)) for pair in pairs[1:]))


@cache
def method(name, *region, terms=1, scaled=True):
    return Asymptotic(SHAPES[name], box(*region), terms, scaled and name in (BESSEL, AIRY))


def site(name, *region, **options):
    """The first site of the region. Laguerre's x is scaled."""
    return method(name, *region, **options)._sites(box(*region))[0]


def points(spans, count=3):
    """Corners and inner points. The degrees are the lowest few."""
    (first, last), *others = spans
    for k in range(count**2):
        steps = (k % count, (k // 2) % count, k // count)[-len(others) :]
        values = [low + (high - low) * fmpq(step, count - 1) for (low, high), step in zip(others, steps)]
        yield min(first + (0, 0, 1, 7)[k % 4], last), *values


class At:
    """A point, with Laguerre's x scaled. Its phase and its gamma functions are worked out here."""

    def __init__(self, name, n, *others):
        self.name, self.n, (*self.parameters, x) = name, n, map(rational, others)
        self.alpha, self.kappa = self.parameters[0], n + (sum(self.parameters) + 1) / 2
        self.jacobi = name in (ELEMENTARY, JACOBI)
        self.x, self.h = x if self.jacobi else 4 * self.kappa * x, 1 / arb(self.kappa)
        self.w = (1 - x) / (1 + x) if self.jacobi else 1 / x - 1 if name == AIRY else x / (1 - x)
        self.t = arb(abs(self.w)).sqrt()
        self.forms = method(name, n, *self.parameters, x).store.forms

    def ratio(self, w):
        if not w:
            return arb({BESSEL: 4, AIRY: fmpq(4, 3)}.get(self.name, 2))
        t = arb(abs(w)).sqrt()
        arc = (t.atan() if w > 0 else t.atanh()) / t
        if self.name == AIRY:
            return 2 * (arc - 1 / (1 + w)) / w
        return 2 * arc if self.jacobi else 2 * (arc + 1 / (1 + w))

    def phase(self, w):
        return self.kappa * arb(abs(w)).sqrt() ** (3 if self.name == AIRY else 1) * self.ratio(w)

    def form(self, form, w):
        """A form in which the parameters are numbers."""
        w = w or fmpq(1, 2**24)
        r = 1 / self.ratio(w) if w > -1 else arb(0)
        terms = (c * w ** (int(i) - form.pole) * r ** int(j) for (i, j, _, _), c in form.polynomial.terms())
        return sum(terms, arb(0))

    def term(self, k, w=None):
        first, second = (self.form(form, self.w if w is None else w) for form in self.forms.pair(k))
        return first * self.h ** (2 * k), second * self.h ** (2 * k + 1)

    def pair(self):
        """v and C, but for a common factor."""
        eta, alpha = self.phase(self.w), self.alpha
        if self.name == AIRY:
            z = (3 * self.kappa * self.ratio(self.w) / 2).root(3)
            ai, ai_prime, *_ = (-self.w * z * z).airy()
            return ai, ai_prime / z
        if self.name == ELEMENTARY:
            sin, cos = (eta - (2 * alpha + 1) * arb.pi() / 4).sin_cos()
            return cos, self.t * sin
        if self.w > 0:
            return eta.bessel_j(alpha), self.t * eta.bessel_j(alpha + 1)
        return (eta.bessel_i(alpha), -self.t * eta.bessel_i(alpha + 1)) if self.w else (arb(1), arb(0))

    def sum(self, terms):
        v, c = self.pair()
        return sum(first * v + second * c for first, second in map(self.term, range(terms)))

    def public_sum(self, terms):
        return getattr(mc.expansions, self.name)(
            self.n, *self.parameters, self.x, terms=terms, backend="arb", dps=50
        )

    def solution(self):
        """u and t·(u′ − γu)."""
        function, x = getattr(mc, self.name.split("_")[0]), self.x
        value, slope = (
            function(self.n, *self.parameters, x, derivative=k, backend="arb", dps=50) for k in (0, 1)
        )
        if self.jacobi:
            slope += value * ((self.parameters[1] + 1) / (1 + x) - (self.alpha + 1) / (1 - x)) / 2
            slope *= (x - 1) / self.kappa
        else:
            slope = (slope + value * ((self.alpha + 1) / x - 1) / 2) * (
                -2 if self.name == AIRY else 2 * self.w
            )
        front = self.public_sum(1) / self.sum(1)
        return value / front, slope / front

    def constant(self, order):
        """𝒯/𝒢."""
        n, alpha, kappa = self.n, self.alpha, arb(self.kappa)
        if self.name in (JACOBI, BESSEL):
            total = sum(self.term(k, fmpq(1, 2**60))[0] for k in range(order))
            return total if self.jacobi else total * arb.fac_ui(n) * kappa**alpha / arb(n + alpha + 1).gamma()
        sign = 1 if self.jacobi else -1
        total = (
            sum(a + sign * b for a, b in (self.term(k, fmpq(-1)) for k in range(order)))
            / arb.fac_ui(n) ** sign
        )
        if self.jacobi:
            gammas = kappa.gamma() * (kappa + 0.5).gamma() / arb(n + self.parameters[1] + 1).gamma()
            return total * gammas * kappa ** (0.5 - arb(alpha))
        return total * kappa.exp() * kappa ** (alpha / 2 - kappa) / (2 * arb.pi()).sqrt()
