"""Rationals and balls as decimal text, with no digit that is not known."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import arb, fmpq, fmpz

_RADIUS_DIGITS = 2
_TEN = fmpq(10)
_POSITIONAL_FROM = -4  # smaller numbers get an exponent, as in Python and C


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """The two ends of a finite ball, exactly."""
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def decimal_ball(ball: arb, digits: int) -> tuple[str, str]:
    """A midpoint of so many digits, and a radius around that very text which holds the whole ball."""
    middle, radius, power = ball.mid_rad_10exp(digits + 10)
    if middle == 0:
        return "0", _upper_bound(radius, power)
    dropped = max(len(str(abs(middle))) - digits, 0)
    unit = fmpz(10) ** dropped
    kept = _nearest(middle, unit)
    return spell(kept, power + dropped, digits), _upper_bound(radius + abs(middle - kept * unit), power)


def rounded_ball(ball: arb, digits: int) -> str | None:
    """The text that every point of the ball rounds to, or None if they differ."""
    middle, radius, power = ball.mid_rad_10exp(max(ball.bits() // 3, digits) + 10)
    lower, upper = (rounded_rational(fmpq(middle + side), digits, power) for side in (-radius, radius))
    return lower if lower == upper else None


def rounded_rational(number: fmpq, digits: int, power: int = 0) -> str:
    """number·10^power to so many significant digits; a tie goes to the even digit."""
    if number == 0:
        return "0"
    leading = math.floor((number.p.bit_length() - number.q.bit_length() - 1) * math.log10(2)) - 1
    while abs(number) >= _TEN ** (leading + 1):
        leading += 1
    scaled = number * _TEN ** (digits - 1 - leading)
    return spell(_nearest(scaled.p, scaled.q), power + leading + 1 - digits, digits, digits)


def exact_text(number: fmpq) -> str:
    """A decimal where one is exact, else a fraction."""
    twos = (int(number.q) & -int(number.q)).bit_length() - 1
    fives = round(math.log(int(number.q) >> twos, 5))
    if number.q != fmpz(5) ** fives << twos:
        return str(number)
    places = max(twos, fives)
    return spell((number * _TEN**places).p, -places, 31)  # every allowed degree is written out


def hexadecimal(number: fmpq) -> str:
    """A binary fraction as C writes it."""
    twos = max((int(number.p) & -int(number.p)).bit_length() - 1, 0)
    return f"{int(number.p) >> twos:#x}p{twos + 1 - number.q.bit_length():+d}"


def joined(parts: Sequence[str]) -> str:
    """A real number's text as it is, or a real and an imaginary part as Python writes them."""
    return "+".join(parts).replace("+-", "-") + "j" * (len(parts) - 1)


def spell(mantissa: fmpz, power: int, width: int, least_digits: int = 1) -> str:
    """mantissa·10^power, with an exponent if it is tiny or has more than `width` digits before the point."""
    if mantissa == 0:
        return "0"
    sign, text = "-" if mantissa < 0 else "", str(abs(mantissa))
    leading = int(power) + len(text) - 1
    text = text.rstrip("0").ljust(least_digits, "0")
    if not _POSITIONAL_FROM <= leading < width:
        return f"{sign}{text[0]}.{text[1:]}".rstrip(".") + f"e{leading:+03d}"
    if leading < 0:
        return f"{sign}0.{'0' * (-leading - 1)}{text}"
    return f"{sign}{text[: leading + 1].ljust(leading + 1, '0')}.{text[leading + 1 :]}".rstrip(".")


def _nearest(above: fmpz, below: fmpz) -> fmpz:
    whole, rest = divmod(above, below)
    return whole + 1 if 2 * rest > below or (2 * rest == below and whole % 2 == 1) else whole


def _upper_bound(mantissa: fmpz, power: int) -> str:
    dropped = max(len(str(mantissa)) - _RADIUS_DIGITS, 0)
    return spell(-(-mantissa // fmpz(10) ** dropped), power + dropped, _RADIUS_DIGITS)
