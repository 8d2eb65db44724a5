"""One argument of any accepted type, read without losing a digit."""

from __future__ import annotations

import math
import numbers
import operator
import re
from decimal import Decimal
from typing import Any

import numpy as np
from flint import acb, arb, arf, fmpq, fmpz

from mpclassical import limits
from mpclassical.arguments.gaussian import Gaussian

_BITS_PER_DIGIT = math.log2(10)
_MAX_MANTISSA_BITS = math.ceil(limits.DIGITS * _BITS_PER_DIGIT) + 8  # mpmath's dps carries a few bits more
_MAX_EXPONENT_BITS = math.ceil((limits.DECIMAL_EXPONENT + 1) * _BITS_PER_DIGIT)
_MAX_TEXT = 4 * limits.DIGITS + 64  # a complex number of two fractions

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_NON_FINITE = re.compile(r"[+-]?(?:inf|infinity|nan)", re.IGNORECASE)
_SIGN_BETWEEN_PARTS = re.compile(r"(?<=[^eE/])[+-]")


def read_number(value: Any, name: str) -> Any:
    """The number that `value` means.

    Returns
    -------
    fmpq, or float for an infinity or NaN; a Gaussian of those for a complex type;
    or the arb or acb itself if it has a radius.
    """
    if isinstance(value, (bool, np.bool_, np.timedelta64)):
        raise _wrong_type(value, name)
    if isinstance(value, float):
        return exact_double(value) if math.isfinite(value) else float(value)
    if isinstance(value, str):
        return _read_text(value, name)
    if isinstance(value, (int, fmpz, np.integer)):
        return _sized(fmpq(int(value)), name)
    if isinstance(value, fmpq):
        return _sized(value, name)
    if isinstance(value, (arb, acb, arf)):
        return _read_ball(arb(value) if isinstance(value, arf) else value, name)
    if isinstance(value, Decimal):
        return _read_real_text(str(value), name, str(value)) if not value.is_nan() else math.nan
    if isinstance(value, np.floating):
        return fmpq(*value.as_integer_ratio()) if np.isfinite(value) else float(value)
    if getattr(value, "ndim", None) == 0 and not isinstance(value, np.generic):
        if np.ma.is_masked(value):
            raise _wrong_type(value, name)
        return read_number(np.asarray(value)[()], name)
    return _read_foreign(value, name)


def is_lone(value: Any) -> bool:
    """Whether this is one number (or one bad argument) and not a collection of them."""
    if not hasattr(value, "__len__") or isinstance(value, (str, bytes, dict, set)):
        return True
    if hasattr(value, "ndim"):
        return value.ndim == 0
    return hasattr(value, "__index__")  # gmpy2's integers have a length, which counts their bits


def is_finite(number: Any) -> bool:
    """Whether a result of `read_number` is finite."""
    if isinstance(number, Gaussian):
        return is_finite(number.real) and is_finite(number.imag)
    return number.is_finite() if is_ball(number) else not isinstance(number, float)


def is_ball(number: Any) -> bool:
    return isinstance(number, (arb, acb))


def nearest_double(number: Any) -> float:
    """A rational rounded to the nearest double, with ±inf for overflow."""
    if isinstance(number, float):
        return number
    try:
        return int(number.p) / int(number.q)  # Python rounds this quotient correctly
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def exact_double(number: float) -> fmpq:
    """A finite double as the rational that it is."""
    return fmpq(*number.as_integer_ratio())


def dyadic(ball: arb) -> fmpq:
    """The midpoint of a ball, exactly."""
    return ball.mid().fmpq()


def shown(value: Any) -> str:
    """A value as an error message quotes it: short, however long the number is."""
    if isinstance(value, (numbers.Rational, fmpz, fmpq)) and not isinstance(value, (bool, np.generic)):
        return _shown_fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Gaussian):
        return f"{shown(value.real)}{'' if value.imag < 0 else '+'}{shown(value.imag)}j"
    try:
        text = repr(value) if isinstance(value, (str, bytes)) else str(value)
    except ValueError:  # it holds an integer that Python refuses to print
        return "of too many digits to show"
    return text if len(text) <= 60 else f"{text[:40]}... ({len(text)} characters)"


def _shown_fraction(above: int, below: int) -> str:
    digits = [round(part.bit_length() / _BITS_PER_DIGIT) for part in (above, below)]
    if below == 1:
        return str(above) if digits[0] <= 60 else f"an integer of about {digits[0]} digits"
    if 2**10 < below <= 2**1074 and below & (below - 1) == 0 and above.bit_length() <= 53:
        return repr(above / below)  # a double is quoted as the user wrote it
    return (
        f"{above}/{below}"
        if sum(digits) <= 60
        else f"a fraction of about {digits[0]} over {digits[1]} digits"
    )


def _read_foreign(value: Any, name: str) -> Any:
    """Numbers of mpmath and gmpy2, which are recognised without importing either, and the standard ABCs."""
    if hasattr(value, "as_mantissa_exp"):  # gmpy2's mpfr
        return _from_binary(value.as_mantissa_exp(), name) if value.is_finite() else float(value)
    if hasattr(value, "_mpi_"):
        return _read_ball(_interval_ball(value._mpi_, name), name)
    if hasattr(value, "_mpci_"):
        return _read_ball(acb(*(_interval_ball(part, name) for part in value._mpci_)), name)
    if hasattr(value, "_mpf_"):
        if callable(value):  # pi and its kin, which take the precision of whatever uses them
            raise TypeError(
                f"{name} is an mpmath constant, which has no exact value; round it first, as in +mpmath.pi, "
                "or pass a ball, as in arb.pi()"
            )
        number = _from_mpf(value._mpf_, name)
        return float(value) if number is None else number
    if hasattr(value, "__index__") and is_lone(value) and not isinstance(value, np.generic):  # mpz, xmpz
        return _sized(fmpq(operator.index(value)), name)
    if isinstance(value, numbers.Rational):
        return _sized(fmpq(int(value.numerator), int(value.denominator)), name)
    if type(value).__name__ == "mpc" or isinstance(value, (complex, np.complexfloating)):  # of either library
        return Gaussian(read_number(value.real, name), read_number(value.imag, name))
    raise _wrong_type(value, name)


def _from_mpf(parts: tuple[Any, ...], name: str) -> fmpq | None:
    """None for an infinity or NaN."""
    negative, mantissa, exponent, _ = parts
    if not mantissa and exponent:
        return None
    return _from_binary((-mantissa if negative else mantissa, exponent), name)


def _interval_ball(ends: tuple[Any, Any], name: str) -> arb:
    """A ball that holds an interval of mpmath, with the exact midpoint whatever flint's precision is."""
    lower, upper = (_from_mpf(end, name) for end in ends)
    if lower is None or upper is None:
        return arb(0, math.inf)
    return arb(*((part.p, 1 - part.q.bit_length()) for part in ((upper + lower) / 2, (upper - lower) / 2)))


def _read_ball(ball: Any, name: str) -> Any:
    if not ball.is_finite():
        return ball
    parts = (ball.real, ball.imag) if isinstance(ball, acb) else (ball,)
    middles = [_from_binary(part.mid().man_exp(), name) for part in parts]
    if not ball.is_exact():
        for part in parts:
            _from_binary(part.rad().man_exp(), f"the radius of {name}")
        return ball
    return Gaussian(*middles) if isinstance(ball, acb) else middles[0]


def _from_binary(parts: tuple[Any, Any], name: str) -> fmpq:
    mantissa, exponent = map(int, parts)
    if mantissa == 0:
        return fmpq(0)
    if (mantissa // (mantissa & -mantissa)).bit_length() > _MAX_MANTISSA_BITS:
        raise _too_long(name)
    if abs(exponent + mantissa.bit_length()) > _MAX_EXPONENT_BITS:
        raise _out_of_range(name, f"about 2**{shown(exponent + mantissa.bit_length())}")
    return fmpq(mantissa << exponent) if exponent >= 0 else fmpq(mantissa, 1 << -exponent)


def _sized(number: fmpq, name: str) -> fmpq:
    if number.height_bits() > _MAX_MANTISSA_BITS:
        above, below = number.p.bit_length(), number.q.bit_length()
        if abs(above - below) > _MAX_EXPONENT_BITS:
            raise _out_of_range(name, f"about 2**{above - below}")
        if min(above, below) > _MAX_MANTISSA_BITS:
            raise _too_long(name)
    return number


def _read_text(text: str, name: str) -> Any:
    if len(text) > _MAX_TEXT:
        raise _too_long(name)
    body = text.strip().replace("\N{MINUS SIGN}", "-")
    if body.startswith("(") and body.endswith(")"):
        body = body[1:-1].strip()
    if not body.endswith(("j", "J")):
        return _read_fraction(body, name, text)
    body = body[:-1]
    sign = _SIGN_BETWEEN_PARTS.search(body)
    real, imag = (body[: sign.start()], sign[0] + body[sign.end() :].strip()) if sign else ("0", body)
    imag += "1" if imag in ("", "+", "-") else ""
    return Gaussian(_read_fraction(real.strip(), name, text), _read_fraction(imag, name, text))


def _read_fraction(body: str, name: str, text: str) -> Any:
    above, slash, below = body.partition("/")
    numerator = _read_real_text(above.strip(), name, text)
    if not slash:
        return numerator
    denominator = _read_real_text(below.strip(), name, text)
    if isinstance(numerator, float) or isinstance(denominator, float) or denominator == 0:
        raise ValueError(
            f"{name} must be a fraction of finite numbers that does not divide by 0, got {shown(text)}"
        )
    return _sized(numerator / denominator, name)


def _read_real_text(body: str, name: str, text: str) -> Any:
    match = _DECIMAL.fullmatch(body)
    if not match:
        if _NON_FINITE.fullmatch(body):
            return float(body)
        raise ValueError(f"{name} must be a number such as '0.3', '1/3' or '1e-40', got {shown(text)}")
    sign, whole, fraction, exponent = match.groups("")
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return fmpq(0)
    if len(digits.rstrip("0")) > limits.DIGITS:
        raise _too_long(name)
    power = int(fmpz(exponent.lstrip("+") or 0)) - len(fraction)
    if abs(power + len(digits) - 1) > limits.DECIMAL_EXPONENT:
        raise _out_of_range(name, shown(body))
    mantissa = fmpz(sign.strip("+") + digits)  # int() refuses more than 4300 digits
    return fmpq(mantissa * fmpz(10) ** power) if power >= 0 else fmpq(mantissa, fmpz(10) ** -power)


def _wrong_type(value: Any, name: str) -> TypeError:
    return TypeError(
        f"{name} must be a number (int, float, complex, str, Fraction, Decimal, or a type of mpmath, "
        f"gmpy2 or python-flint), got {type(value).__name__} {shown(value)}"
    )


def _too_long(name: str) -> ValueError:
    return ValueError(f"{name} has more than {limits.DIGITS} digits, the most that is allowed")


def _out_of_range(name: str, got: str) -> ValueError:
    return ValueError(f"{name} must have a decimal exponent within ±{limits.DECIMAL_EXPONENT}, got {got}")
