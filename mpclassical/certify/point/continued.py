"""The functions that continue the polynomials in the degree (docs/proofs/any-degree.md)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import acb, arb, ctx, fmpq

from mpclassical import limits
from mpclassical.arguments.exact import shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends.balls import ball, precision
from mpclassical.certify.point import costs
from mpclassical.certify.point.constants import factor_ball, guard_bits
from mpclassical.certify.point.hypergeometric import gauss, is_pole, is_whole, kummer, on_ball, tricomi
from mpclassical.certify.point.proven import KNOWN_ZERO, ProvenPolynomial, is_zero
from mpclassical.certify.point.routes import Route
from mpclassical.errors import AccuracyError
from mpclassical.families import Jacobi, Laguerre
from mpclassical.families.domain import InfiniteValue, UndefinedValue
from mpclassical.families.factor import Factor
from mpclassical.families.reduction import HALF, base_family

_ROUTE = Route(0, "hypergeometric function", 0, lambda: None)
_MOST_BITS = 2**17  # of working precision beyond those wanted: the series of degree 10^4 cancel less
_HALF_TURNS = {HALF: fmpq(1, 3), fmpq(0): HALF, -HALF: fmpq(2, 3)}  # θ/π, by cos θ


def continued(name: str, n: Any, parameters: Sequence[fmpq], order: int) -> _Continued:
    """The derivative of this order, with the methods of a `ProvenPolynomial`."""
    family = base_family(name, n, parameters, order)
    if isinstance(family, Jacobi):
        return _Gauss(name, n, family, order)
    return (_Kummer if isinstance(family, Laguerre) else _Hermite)(name, n, family, order)


class _Continued:
    """factor · `_value` · `_polynomial_part`. A derivative's `family` has shifted degree and parameters."""

    def __init__(self, name: str, n: fmpq, family: Any, order: int) -> None:
        self.name, self.n, self.family, self.order = name, n, family, order
        self.factor = self._derivative_factor()
        self.vanishes = self.factor.positive() is None

    def enclose(self, x: Any, bits: int) -> tuple[Any, Route]:
        if self._known_zero(x):
            return ball(0 * x), KNOWN_ZERO
        working = costs.rounded_up(bits + guard_bits(self.n, *self.family.parameters))
        cap = working + _MOST_BITS
        while True:
            with precision(working):
                value = acb(self._value(x) * factor_ball(self.factor, working))
                value = value if isinstance(x, Gaussian) else value.real
                reached = value.rel_accuracy_bits() if value.is_finite() else 0
                if reached >= bits:
                    return value * self._polynomial_part(x, bits), _ROUTE
            if working >= cap:
                raise AccuracyError(
                    f"{self.name} of degree {shown(self.n)} does not reach {bits} bits in {cap} working "
                    "bits: the parameters or x are too large for a degree that is negative or not whole"
                )
            working = min(
                cap, working + bits - reached + 32 if reached > 0 else working * (3 if working < 4096 else 8)
            )

    def exact(self, x: Any) -> Any:
        return 0 * x if self._known_zero(x) else None

    def over(self, x: Any) -> acb:
        """On a ball that misses the cut, at the current precision: a loose enclosure, or NaN."""
        return acb("nan")

    def growth(self, direction: int) -> Any:
        """The power of |x| that the function is like towards direction·∞; ±inf for an exponential."""
        raise NotImplementedError

    def sign_at_infinity(self, far_value: arb) -> int:
        """From a value far out, where the leading term outgrows the rest by a power of x at least."""
        return 1 if far_value > 0 else -1

    def _derivative_factor(self) -> Factor:
        raise NotImplementedError

    def _value(self, x: Any) -> Any:
        """At the current precision."""
        raise NotImplementedError

    def _polynomial_part(self, x: Any, bits: int) -> Any:
        return 1

    def _known_zero(self, x: Any) -> bool:
        return self.vanishes


class _Hermite(_Continued):
    """H_n = 2^n·U(−n/2, 1/2, x²), and He_n(x) = 2^(−n/2)·H_n(x/√2) (DLMF 12.7.2, 12.7.14)."""

    def growth(self, direction: int) -> Any:
        return self.family.n if direction > 0 else math.inf

    def _derivative_factor(self) -> Factor:
        return Factor(((self.family.n + 1, self.order),), twos=self.order * (self.family.spread == 1))

    def _value(self, x: Any) -> Any:
        n, spread = self.family
        root = ball(x) / arb(spread).sqrt()
        return arb(2) ** arb(n / spread) * tricomi(-n / 2, self.family.position(x).y, root)


class _Series(_Continued):
    """Γ(n + 1 + shift)/Γ(n + 1) times a hypergeometric series over Γ(α + 1).

    That may be elementary: then `closed` is the family of the polynomial in it.
    """

    def __init__(self, name: str, n: fmpq, family: Any, order: int) -> None:
        super().__init__(name, n, family, order)
        self.alpha = family.alpha - order
        self.shift = 0 if name == "chebyshev_t" else self.alpha * (1 if name in ("jacobi", "laguerre") else 2)
        if is_pole(n + 1 + self.shift) and not is_whole(n):
            raise UndefinedValue(f"{name} has a pole at the degree n = {shown(n)} for these parameters")
        self.vanishes |= is_whole(n) and not is_pole(n + 1 + self.shift)
        self.closed = self._closed_form()
        if self.closed:
            self.vanishes |= is_pole(self.closed.n + family.alpha + 1)
            kind = "jacobi" if isinstance(family, Jacobi) else "laguerre"
            self.polynomial = ProvenPolynomial(kind, self.closed.n, self.closed.parameters, 0)

    def exact(self, x: Any) -> Any:
        if self._known_zero(x):
            return 0 * x
        series = 1 + 0 * x if is_zero(self.family.position(x).y) else self._exact_series(x)
        if series is None or is_zero(series):
            return series
        shift = fmpq(self.shift)
        if not (is_whole(shift) and 0 <= shift <= limits.OTHER_DEGREE) or is_pole(self.alpha + 1):
            return None
        binomial = Factor(((self.n + 1, int(shift)),), ((1, int(shift)), (self.alpha + 1, self.order)))
        return series * binomial.times(self.factor).rational()

    def over(self, x: Any) -> acb:
        if self.vanishes:
            return acb(0)
        series = on_ball(self.family, self.family.position(x).y)
        return self._constant() * factor_ball(self.factor, ctx.prec) * series

    def _closed_form(self) -> Any:
        raise NotImplementedError

    def _exact_series(self, x: Any) -> Any:
        """The series, which is 1 at y = 0, if it is known to be rational."""
        raise NotImplementedError

    def _constant(self) -> arb:
        top, bottom = self.n + 1 + self.shift, self.n + 1
        if is_pole(top):  # the limit in the degree of a ratio of two poles
            return arb(1 - bottom).gamma() * arb(1 - top).rgamma() * (-1) ** int((top - bottom).p % 2)
        return arb(top).gamma() * arb(bottom).rgamma()

    def _closed_constant(self) -> arb:
        """The constant in front of the polynomial."""
        m = self.closed.n
        return self._constant() * arb(m + 1).gamma() * arb(m + self.family.alpha + 1).rgamma()


class _Kummer(_Series):
    """DLMF 18.5.12. By Kummer's transformation, 13.2.39, it may be e^x times a polynomial in −x."""

    def growth(self, direction: int) -> Any:
        return math.inf if direction > 0 else -math.inf if self.closed else self.family.n

    def _derivative_factor(self) -> Factor:
        return Factor(((-self.n, self.order),))

    def _closed_form(self) -> Any:
        n, alpha = self.family
        return Laguerre(int(-n - alpha - 1), alpha) if is_pole(n + alpha + 1) else None

    def _value(self, x: Any) -> Any:
        return (
            self._closed_constant() * ball(x).exp()
            if self.closed
            else self._constant() * kummer(self.family, x)
        )

    def _polynomial_part(self, x: Any, bits: int) -> Any:
        return self.polynomial.enclose(-x, bits)[0] if self.closed else 1

    def _exact_series(self, x: Any) -> Any:
        value = self.polynomial.exact(-x) if self.closed else None
        return value if value is not None and is_zero(value) else None


class _Gauss(_Series):
    """DLMF 18.5.7 and 18.5.9. It may be a polynomial times ((1 + x)/2)^power (15.8.1)."""

    def __init__(self, name: str, n: fmpq, family: Any, order: int) -> None:
        super().__init__(name, n, family, order)
        self.vanishes |= name == "gegenbauer" and is_pole(self.alpha + HALF)

    def growth(self, direction: int) -> Any:
        n, alpha, beta = self.family
        return self.closed.n + self._power if self.closed else max(n, -(n + alpha + beta + 1))

    def sign_at_infinity(self, far_value: arb) -> int:
        """Two powers of x may be too close for any value to show which wins (DLMF 15.8.2, 15.8.8)."""
        if self.closed:
            return super().sign_at_infinity(far_value)
        a, b = sorted((-self.family.n, sum(self.family) + 1))
        return self._sign_over_gammas(b, self.family.alpha + 1 - a)

    @property
    def _power(self) -> fmpq:
        return (self.closed.beta - self.family.beta) / 2

    def _derivative_factor(self) -> Factor:
        k, second = self.order, sum(self.family) + 1 - self.order
        return Factor(((-self.n, k), (second, k)), twos=-k, flips=k)

    def _closed_form(self) -> Any:
        n, alpha, beta = self.family
        for parameter, sign in ((n + alpha + beta + 1, 1), (n + alpha + 1, -1), (-n - beta, -1)):
            if is_pole(parameter):
                return Jacobi(int(-parameter), alpha, sign * beta)
        return None

    def _known_zero(self, x: Any) -> bool:
        if self.vanishes:
            return True
        n, alpha, beta = self.family
        if isinstance(x, fmpq) and x < -1 and not (self.closed and is_whole(self._power)):
            raise UndefinedValue(
                f"x must not be real and below -1, where {self.name} of degree {shown(self.n)} has its "
                f"branch cut; got x = {shown(x)}"
            )
        if is_zero(x + 1) and beta >= 0 and not (self.closed and self._power == 0):
            sign = self._sign_over_gammas(-n, n + alpha + beta + 1)  # DLMF 15.4.21 to 15.4.23
            raise InfiniteValue(f"{self.name} of degree {shown(self.n)} is infinite at x = -1", sign)
        if abs(alpha) == abs(beta) == HALF and self.family.kappa and not self.closed:
            # It is a multiple of cos κθ for α = −1/2, and of sin(κθ)/κ for α = 1/2.
            angles = (angle for cosine, angle in _HALF_TURNS.items() if is_zero(x - cosine))
            return any(is_whole(self.family.kappa * angle + (alpha - HALF) / 2) for angle in angles)
        return False

    def _sign_over_gammas(self, first: fmpq, second: fmpq) -> int:
        """The function's sign where its series is like a positive function over Γ(first)·Γ(second)."""
        with precision(64 + 2 * sum(fmpq(number).height_bits() for number in self.family)):
            value = self._constant() * factor_ball(self.factor, 64)
            value *= arb(first).rgamma() * arb(second).rgamma()
            return 1 if value > 0 else -1

    def _constant(self) -> arb:
        ratio = super()._constant()
        if self.name == "jacobi":
            return ratio
        if self.name != "chebyshev_t":  # Γ(λ + 1/2)/Γ(2λ), by the duplication formula
            ratio *= arb(4) ** arb(-self.alpha) * arb(self.alpha + HALF).rgamma()
        return ratio * arb.pi().sqrt()

    def _value(self, x: Any) -> Any:
        n, alpha, beta = self.family
        if self.closed and (self._power == 0 or not is_zero(x + 1)):
            return self._closed_constant() * (acb(ball((1 + x) / 2)) ** self._power if self._power else 1)
        if is_zero(x + 1):  # DLMF 15.4.20
            return (
                self._constant() * arb(-beta).gamma() * arb(n + alpha + 1).rgamma() * arb(-n - beta).rgamma()
            )
        return self._constant() * gauss(self.family, 1 - x)

    def _polynomial_part(self, x: Any, bits: int) -> Any:
        return self.polynomial.enclose(x, bits)[0] if self.closed else 1

    def _exact_series(self, x: Any) -> Any:
        value = self.polynomial.exact(x) if self.closed else None
        if value is None or is_zero(value):
            return value
        at_end = self.closed.at_end().rational()
        return value / at_end if at_end and self._power == 0 else None
