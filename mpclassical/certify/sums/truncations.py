"""The truncated sums of one expansion at one point, and their proven errors.

A formula knows nothing of precision. It runs here on balls, whose radii show what its coefficients
lose to cancellation, at a working precision that rises until the result is narrow enough.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq

from mpclassical import limits
from mpclassical.backends.balls import plus_minus, precision
from mpclassical.backends.lazy import cached_property
from mpclassical.certify.point.reference import Reference, precision_cap
from mpclassical.certify.references import reference
from mpclassical.certify.sums.backends import BallSums, EachCount, mpf_sums, set_up
from mpclassical.errors import AccuracyError
from mpclassical.formulas.record import Formula

ERROR_BITS = 30  # of a truncation error: nine digits

_NEGLIGIBLE_BITS = 3340  # an error below 10^−1000 is not told from 0
_EXACT_BITS = _NEGLIGIBLE_BITS + 60  # as a rule one attempt at this precision shows that
_GUARD_BITS = 24
_DOUBLE_BITS = 60  # what a float64 sum must keep before it is rounded
_MAX_BITS = 2**16  # 2000 digits with 100 terms next to a turning point need a quarter of this
_MPMATH_BITS = 12288  # beyond this mpmath's gamma function is too slow, and the ball's midpoint serves
_REFERENCE_BITS = 7000  # enough for a tolerance of 10^−2000: more only serves the sum's own cancellation
_ROUGH_BITS = 8  # these tell nearly every error from a tolerance
_TIE_BITS = 100  # an error that agrees with the tolerance this far is not proven to be within it
# The counts up to one of these are tried in one run, whose work grows like its square. They are few, so
# that points share their cached coefficients.
_STAGES = (3, 4, 6, 8, 10, 13, 17, 24, 34, 48, limits.TERMS)


class Truncations:
    def __init__(self, formula: Formula, point: Sequence[Any]) -> None:
        self.formula, self.point = formula, point
        self._known: tuple[int, Any] = (0, None)  # the true value, after its bits
        # Phases and exponents are about as large as the largest argument.
        self.guard = _GUARD_BITS + max(int(abs(value)).bit_length() for value in point)

    @cached_property
    def _reference(self) -> Any:
        return reference(self.formula.function, self.point[:-1])

    @cached_property
    def envelope(self) -> arb:
        return self._reference.envelope(self.point[-1], ERROR_BITS + 4)

    def ball(self, terms: int, bits: int) -> arb:
        """The sum, to `bits` relative bits unless it cannot be told from 0."""
        return self._settled(lambda working: self._sum(BallSums(working), terms), bits)[0]

    def double(self, terms: int, kind: type[BallSums]) -> float:
        value, _ = self._settled(lambda working: self._sum(kind(working), terms), _DOUBLE_BITS)
        return 0.0 if value.contains(0) else float(value)

    def mpf(self, terms: int, bits: int) -> Any:
        """mpf numbers do not show what they lose, so balls find the working precision first."""
        from mpclassical.backends.multiprecision import public_number

        pilot, working = self._settled(lambda working: self._sum(BallSums(working), terms), bits + 4)
        if pilot.contains(0):
            return public_number(arb(0), bits)
        return public_number(pilot if working > _MPMATH_BITS else self._sum(mpf_sums()(working), terms), bits)

    def errors(self, counts: Sequence[int]) -> list[arb]:
        """(true value − sum)/E for each of the ascending counts, each tight or around 0 and negligible."""
        found: dict[int, arb] = {}
        bits = 3 * ERROR_BITS
        while unsettled := [count for count in counts if count not in found]:
            differences = self._differences(unsettled, bits)
            with precision(2 * ERROR_BITS):
                for count, difference in zip(unsettled, differences):
                    error = difference if difference.is_zero() else difference / self.envelope
                    if error.rel_accuracy_bits() >= ERROR_BITS or _is_below(error, _NEGLIGIBLE_BITS):
                        found[count] = error
            bits = min(4 * bits, _EXACT_BITS) if bits < _EXACT_BITS else bits * 3 // 2
        return [found[count] for count in counts]

    def enclosure(self, terms: int, bits: int) -> arb:
        """A ball about the sum that holds the true value, and is hardly wider than that needs."""
        total = self.ball(terms, bits + 2)
        value = self._reference.enclose(self.point[-1], bits + 2)
        with precision(bits + _GUARD_BITS):
            return total + plus_minus(value - total.mid())

    def least_count(self, tolerance: fmpq, likely: int = 4, first: int = 1) -> int | None:
        """Every count from `first` on is tried: terms that grow may fall again.

        `likely`, such as a neighbour's count, only chooses how many counts the first run takes.
        """
        bits = max(0, tolerance.q.bit_length() - tolerance.p.bit_length()) + _ROUGH_BITS
        envelope = self._rough_envelope(bits)
        for last in _stages(likely):
            attempt = bits
            while first <= last:
                differences = self._differences(range(first, last + 1), attempt)
                first, within = _first_not_above(first, differences, tolerance, envelope)
                if within:
                    return first
                if first <= last and attempt > bits:  # undecided twice, so E may be what is too rough
                    envelope = self._reference.envelope(self.point[-1], _TIE_BITS + _GUARD_BITS)
                attempt *= 2
        return None

    def _rough_envelope(self, bits: int) -> arb:
        """A proven E of a few bits, which shares the enclosure of the value."""
        source, x, value = self._reference, self.point[-1], self._true_value(bits)
        if isinstance(source, Reference):
            slope, _ = source.polynomial(1).enclose(x, 2 * _ROUGH_BITS)
            with precision(2 * ERROR_BITS):
                envelope = source.envelope_from(x, value, slope, 0)
        else:
            envelope = self.envelope if x == 0 else source.envelope_beside(x, value, 2 * _ROUGH_BITS)
        return envelope if envelope.rel_accuracy_bits() >= _ROUGH_BITS else self.envelope

    def _differences(self, counts: Sequence[int], bits: int) -> list[arb]:
        """The true value less each sum: one attempt, from one enclosure and one run of the formula."""
        working = _rung(bits + self.guard)
        sums, value = self._balls(counts, working), self._true_value(bits)
        with precision(working):
            return [value - total for total in sums]

    def _true_value(self, bits: int) -> arb:
        bits = min(bits, _REFERENCE_BITS)
        if bits > self._known[0]:
            self._known = bits, self._reference.enclose(self.point[-1], bits)
        return self._known[1]

    def _sum(self, B: Any, terms: int) -> Any:
        with B.scope():
            mantissa, log = self.formula.sum(B, self._form(B, terms), self.point[-1])
            return mantissa * B.exp(B.number(log))

    def _form(self, B: Any, terms: int) -> Any:
        return set_up(B, self.formula, terms, self.point[:-1])

    def _balls(self, counts: Sequence[int], working: int) -> Sequence[arb]:
        """The sum for each count: from one run, if the formula takes its sums with `series`."""
        B, formula = BallSums(working), self.formula
        if len(counts) > 1 and formula.each_count:
            with B.scope():
                each, log = formula.each_count(B, self._form(B, counts[-1]), self.point[-1])
                scale = B.exp(log)
                return [scale * each[count - 1] for count in counts]
        if len(counts) > 1 and isinstance(
            sums := self._sum(EachCount(working, counts), counts[-1]), np.ndarray
        ):
            return sums.tolist()
        return [self._sum(B, count) for count in counts]

    def _settled(self, attempt: Callable[[int], arb], bits: int) -> tuple[arb, int]:
        """The first attempt that has `bits` relative bits or is 0 for all we can tell, and its precision."""
        working = _rung(bits + self.guard)
        zero_bits = precision_cap(bits) + min(self.point[-1].height_bits(), _MAX_BITS // 4)
        while True:
            value = attempt(working)
            reached = value.rel_accuracy_bits()
            if reached >= bits or value.is_zero():
                return value, working
            if working > zero_bits and value.contains(0) and _is_below(value, zero_bits, self.envelope):
                return value, working
            working = _rung(working + (bits - reached + _GUARD_BITS if reached > 0 else working))


def _stages(likely: int) -> tuple[int, ...]:
    """Every third stage, from the first that passes `likely`."""
    return (*[last for last in _STAGES[:-1] if last > likely][::3], limits.TERMS)


def _rung(bits: int) -> int:
    """The next of 128, 192, 256, 384, …, so that neighbouring points share their cached coefficients."""
    if bits > _MAX_BITS:
        raise AccuracyError(
            f"this sum needs a working precision of over {_MAX_BITS} bits; "
            "ask for fewer terms or digits, or use arguments of a more moderate size"
        )
    step = 1 << max(6, bits.bit_length() - 2)
    return -(-bits // step) * step


def _is_below(value: arb, bits: int, unit: Any = 1) -> bool:
    with precision(2 * ERROR_BITS):
        return bool(abs(value) * arb(2) ** bits < unit)


def _first_not_above(
    count: int, differences: Sequence[arb], tolerance: fmpq, envelope: arb
) -> tuple[int, bool]:
    """The first count from `count` on that is not ruled out, and whether it is proven to be within."""
    with precision(_TIE_BITS + _GUARD_BITS):
        bound = envelope * tolerance
        for size in map(abs, differences):
            if size <= bound:
                return count, True
            if not size > bound and (size / bound).rel_accuracy_bits() < _TIE_BITS:
                break
            count += 1
    return count, False
