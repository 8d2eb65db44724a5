"""A table as a C header (docs/file-formats.md)."""

from __future__ import annotations

import itertools
import json
import tempfile
from collections.abc import Iterable, Iterator, Mapping

from flint import fmpq

from mpclassical.arguments.exact import shown
from mpclassical.oracle.files.formats import Format, Rows
from mpclassical.oracle.files.rows import FORMAT_VERSION
from mpclassical.oracle.files.structured import C_HEADER_START
from mpclassical.oracle.numbers.cells import Scaled, padded, read_exact
from mpclassical.oracle.numbers.dtypes import EXTENDED, FLOAT64, NumberType
from mpclassical.oracle.truth.subject import spelled
from mpclassical.output.c_headers import c_braces, c_double, c_string, guarded
from mpclassical.output.digits import hexadecimal

_LARGEST_C_INTEGER = 2**63 - 1
_LONGEST_NAME = 1000  # characters of a copied column's heading that a macro holds
_WIDE_TYPE = """
#include <float.h>
#if LDBL_MANT_DIG >= {bits}
typedef long double {real};
#elif LDBL_MANT_DIG == 64
__extension__ typedef __float128 {real};
#else
#error "long double is too narrow for this table"
#endif"""


class CHeader(Format):
    @property
    def prefix(self) -> str:
        subject = self.subject
        options = [subject.norm] * (subject.norm != "standard") + [f"d{subject.derivative}"] * bool(
            subject.derivative
        )
        return self.name or "_".join(["mpclassical", subject.family, *options, *list(self.roundings)[1:]])

    def file(self, blocks: Iterable[Rows]) -> Iterator[str]:
        """The rows wait in a file of their own, since the type of the degree depends on them all."""
        with tempfile.TemporaryFile("w+", encoding="ascii", newline="") as waiting:
            fractional: set[str] = set()
            for rows in blocks:
                waiting.write(rows.text)
                fractional |= rows.fractional
            waiting.seek(0)
            yield f"{C_HEADER_START}{json.dumps({**self.description, 'columns': self.columns})} */\n"
            yield from guarded(
                self.prefix, itertools.chain([self._declarations(fractional)], waiting, ["};\n"])
            )

    def _declarations(self, fractional: set[str]) -> str:
        prefix, macro, kind = self.prefix, self.prefix.upper(), self.subject.dtype
        real = f"{prefix}_real" if kind.is_wide else "double" if kind == FLOAT64 else "float"
        whole = set(self.subject.discrete) - fractional
        fields = [f"{'long long' if name in whole else real} {name};" for name in self.subject.names]
        fields += [
            f"{real} {', '.join(('value', 'imaginary')[: self.subject.parts])}; /* correctly rounded */",
            f"{real if kind.is_wide else 'double'} envelope;",
        ]
        fields += [f"struct {{ const char *{', *'.join(self.columns).replace('double', 'rounded')}; }} text;"]
        lines = [f"#define {macro}_VERSION {FORMAT_VERSION}"]
        lines += [f"#define {macro}_COUNT (sizeof {prefix} / sizeof {prefix}[0])"]
        if self.extras:
            fields += [f"const char *extra[{len(self.extras)}];"]
            names = c_braces(c_string(name[:_LONGEST_NAME]) for name in self.extras)
            lines += [f"#define {macro}_EXTRA_NAMES " + names.replace("\n", " \\\n")]
        lines += [_WIDE_TYPE.format(bits=kind.bits, real=real)] * kind.is_wide
        lines += ["", f"struct {prefix}_row {{", *(f"    {field}" for field in fields), "};"]
        return "\n".join([*lines, "", f"static const struct {prefix}_row {prefix}[] = {{", ""])

    def _row(self, cells: Mapping[str, str]) -> str:
        kind = self.subject.dtype
        fields = [self._argument(name, cells[name]) for name in self.subject.names]
        rounded = cells[list(self.roundings)[-1]]
        texts = (
            [rounded] if self.subject.parts == 1 else map(spelled, padded(read_exact(rounded, "value"), 0))
        )
        fields += [self._real(text, kind) for text in texts]
        fields += [self._real(cells["envelope"], kind if kind.is_wide else FLOAT64)]
        groups = [self.columns, self.extras] if self.extras else [self.columns]
        fields += [c_braces(c_string(cells[name]) for name in group) for group in groups]
        return f"    {c_braces(fields)},\n"

    def _argument(self, name: str, text: str) -> str:
        if name not in self.subject.discrete or not text.lstrip("-").isdigit():
            return self._real(text, self.subject.dtype)
        if abs(int(text)) > _LARGEST_C_INTEGER:
            raise ValueError(f"{name} must fit a long long in a C header, got {shown(text)}")
        return text

    def _real(self, text: str, kind: NumberType) -> str:
        """Out of range it is 0 or infinite, where a literal would be an error."""
        number = read_exact(text, "a number")
        number = float(text) if isinstance(number, Scaled) or text == "-0.0" else number
        number = kind.of_rational(number) if isinstance(number, fmpq) else number
        if not isinstance(number, fmpq):
            return c_double(number).replace("HUGE_VAL", "HUGE_VAL" + "F" * (kind.bits < FLOAT64.bits))
        if EXTENDED.of_rational(number) == number:
            return f"{hexadecimal(number)}L"
        # C has no literal for a quad. Two long doubles add up to it, once it is clear of their range's ends.
        scale = fmpq(2) ** (-EXTENDED.bits if abs(number) < 1 else 1)
        high = EXTENDED.of_rational(number / scale)
        terms = map(hexadecimal, (high, number / scale - high, scale))
        return "(({}_real){}L + {}L) * {}L".format(self.prefix, *terms)
