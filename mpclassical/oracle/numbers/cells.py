"""One cell as a number: the spellings of Fortran, C, Mathematica and spreadsheets, with no digit lost."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import Any

from flint import acb, arb, fmpq, fmpz

from mpclassical import limits
from mpclassical.arguments.exact import nearest_double, read_number, shown
from mpclassical.arguments.gaussian import Gaussian
from mpclassical.oracle.numbers.dtypes import FLOAT64, TYPES, NumberType

INPUT_TYPES = {"double" if kind is FLOAT64 else name: kind for name, kind in TYPES.items()}

_MAX_TEXT = 4 * limits.DIGITS
_POWER = r"[+-]?\d{1,40}"  # H_n has an exponent of 32 digits at the largest degree
_MANTISSA = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)"
_PLAIN = re.compile(rf"({_MANTISSA})(?:[eE]({_POWER}))?", re.ASCII)
_SHORT = re.compile(r"(-?\d{1,999})(?:\.(\d{0,999}))?(?:[eE]([+-]?\d{1,4}))?", re.ASCII)
_TEN = fmpq(10)
_DIALECT = re.compile(
    rf"""({_MANTISSA})
    (?:`{{1,2}}[\d.]*)?                          # Mathematica's mark of precision
    (?:(?:[edq]|\*\^|\ ?[*×]\ ?10\^)({_POWER})   # 1.0D-03, 1.0*^-3, 1.0*10^-3
      |(?<=\d)([+-]\d{{3,4}}))?                  # 1.0-100: Fortran drops the letter to fit three digits
    """,
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)
_HEXADECIMAL = re.compile(
    rf"([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p({_POWER}))?", re.ASCII | re.IGNORECASE
)
_INFINITY = re.compile(r"([+-]?)(?:inf|infinity|∞|1\.#inf0*)", re.IGNORECASE)
_NAN = re.compile(r"[+-]?(?:[qs]?nan(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*|indeterminate)", re.IGNORECASE)
_PAIR = re.compile(r"\(([^(),jJ]+)(?<![i ]),([^(),jJ]+)(?<![i ])\)")  # a complex number of C++ and Fortran
_SUM = re.compile(r"([+-]?(?:[^ ()ijJ+-]|(?<=[eEpP])[+-])+)(?<![eEpP])([+-][\d.][^ ()ijJ]*)[ij]")
_MINUS_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")


@dataclass(frozen=True)
class Scaled:
    """mantissa·base^power: a result whose exponent is too large to multiply out."""

    mantissa: fmpq
    base: int
    power: int

    def __neg__(self) -> Scaled:
        return Scaled(-self.mantissa, self.base, self.power)

    def __str__(self) -> str:
        return f"{nearest_double(self.mantissa):.17g}*{self.base}^{self.power}"


def as_ball(number: fmpq | float | Scaled) -> arb:
    """A ball around the number at flint's current precision."""
    if isinstance(number, Scaled):
        return arb(number.mantissa) * arb(number.base) ** fmpz(number.power)
    return arb(number)


def parts(number: Any) -> tuple[Any, ...]:
    """A real number alone, or a complex one's real and imaginary parts."""
    return (number.real, number.imag) if isinstance(number, (Gaussian, acb)) else (number,)


def padded(number: Any, imaginary: Any) -> tuple[Any, ...]:
    """Both parts of a number, with this second one if it is real."""
    return (*parts(number), imaginary)[:2]


def read_exact(cell: Any, name: str) -> Any:
    """A number exactly as written: an fmpq, a Scaled, a float for an infinity or NaN, or a Gaussian of those.

    A ball stands for its midpoint.
    """
    if isinstance(cell, str):
        return _read_text(cell, name)
    if isinstance(cell, Scaled):
        return cell
    if isinstance(cell, arb):
        if not cell.mid().is_finite():
            return float(cell.mid())
        mantissa, power = cell.mid().man_exp()
        return _scaled(mantissa, power, name)
    if hasattr(cell, "_mpf_") and not hasattr(cell, "as_mantissa_exp") and cell._mpf_[1]:
        negative, mantissa, power, _ = cell._mpf_
        return _scaled(-mantissa if negative else mantissa, power, name)
    if isinstance(cell, Gaussian):
        return Gaussian(read_exact(cell.real, name), read_exact(cell.imag, name))
    if isinstance(cell, acb) or hasattr(cell, "_mpc_"):
        return _complex(read_exact(cell.real, name), read_exact(cell.imag, name))
    number = read_number(cell, name)
    return _complex(*parts(number)) if isinstance(number, Gaussian) else number


def is_number(cell: Any) -> bool:
    try:
        read_exact(cell.replace(",", ".") if isinstance(cell, str) else cell, "")
    except (ValueError, TypeError):
        return False
    return True


def read_rounded(cell: Any, name: str, kind: NumberType = FLOAT64) -> Any:
    """The nearest number of the type, where it can hold one; else the number as written."""
    number = _held(cell, name, kind)
    return read_exact(cell, name) if number is None else number


def read_argument(cell: Any, name: str, inputs: str) -> Any:
    """A finite argument, rounded to one of the `INPUT_TYPES`, or else exact. A double stays a float."""
    kind = INPUT_TYPES.get(inputs, FLOAT64 if isinstance(cell, (float, complex)) else None)
    number = None if kind is None else _held(cell, name, kind)
    is_lost = kind is not None and number is None
    number = read_exact(cell, name) if number is None else number
    for part in parts(number):
        if isinstance(part, Scaled):
            raise beyond_limit(cell, name)
        if isinstance(part, float) and not math.isfinite(part):
            raise ValueError(f"{name} must be finite, got {shown(cell)}")
    if is_lost:
        raise ValueError(f"no {inputs} can hold {name}, which is {shown(cell)}; read the inputs as decimal")
    if isinstance(cell, (arb, acb)) and not cell.is_exact():
        raise ValueError(f"{name} must be an exact number, got the ball {shown(cell)}")
    return number


def _held(cell: Any, name: str, kind: NumberType) -> Any:
    """The nearest number of the type; None if that would overflow, or underflow to 0."""
    if isinstance(cell, float) and (kind == FLOAT64 or not math.isfinite(cell)):
        return float(cell)
    number = read_exact(cell, name)
    if isinstance(number, Gaussian):
        real, imag = (_held(part, name, kind) for part in parts(number))
        return None if real is None or imag is None else Gaussian(real, imag)
    if not isinstance(number, fmpq):
        return number if isinstance(number, float) else None
    nearest = kind.of_rational(number)
    is_lost = nearest in (math.inf, -math.inf) or (nearest == 0 and number != 0)
    return None if is_lost else nearest


def beyond_limit(cell: Any, name: str) -> ValueError:
    return ValueError(
        f"{name} must have a decimal exponent within ±{limits.DECIMAL_EXPONENT}, got {shown(cell)}"
    )


def _read_text(cell: str, name: str) -> Any:
    if len(cell) > _MAX_TEXT:
        raise ValueError(f"{name} has more than {limits.DIGITS} digits, the most that is allowed")
    if match := _SHORT.fullmatch(cell):  # most cells, which can pass no limit
        whole, fraction, power = match.groups("")
        return int(whole + fraction) * _TEN ** (int(power or 0) - len(fraction))
    text = cell.strip().translate(_MINUS_SIGNS)
    if (match := _DIALECT.fullmatch(text)) and (not match[3] or "." in match[1]):
        return _scaled(read_number(match[1], name), int(match[2] or match[3] or 0), name, base=10)
    if match := _HEXADECIMAL.fullmatch(text):
        sign, whole, fraction, power = match.groups("")
        return _scaled(int(sign + whole + fraction, 16), int(power or 0) - 4 * len(fraction), name)
    if match := _INFINITY.fullmatch(text):
        return float(f"{match[1]}inf")
    if _NAN.fullmatch(text):
        return math.nan
    if text.count("/") == 1 and all(_PLAIN.fullmatch(part.strip()) for part in text.split("/")):
        return read_number(text, name)
    if match := _PAIR.fullmatch(text) or _SUM.fullmatch(text):
        return _complex(*(_read_text(part, name) for part in match.groups()))
    if text.rstrip(")").endswith(("j", "J")):
        return _complex(*parts(read_number(text, name)))
    if not text:
        raise ValueError(f"{name} is empty; if it stands for NaN, write nan")
    raise ValueError(f"{name} must be a number such as 0.3, 1/3, 1.0D-03 or 0x1.8p-2, got {shown(cell)}")


def _complex(real: Any, imag: Any) -> Any:
    return real if imag == 0 else Gaussian(real, imag)


def _scaled(mantissa: Any, power: Any, name: str, base: int = 2) -> fmpq | Scaled:
    mantissa, power = read_number(mantissa, name), int(power)
    if mantissa == 0:
        return mantissa
    size = math.log10(abs(int(mantissa.p))) - math.log10(int(mantissa.q)) + power * math.log10(base)
    if not -limits.DECIMAL_EXPONENT <= size < limits.DECIMAL_EXPONENT + 1:
        return Scaled(mantissa, base, power)
    return mantissa * fmpq(base) ** power
