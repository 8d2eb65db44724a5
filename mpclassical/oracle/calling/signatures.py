"""The C signature of a function under test, such as "double(int n, double x)"."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import shown
from mpclassical.oracle.numbers.dtypes import NumberType, number_type

C_TYPES: dict[str, Any] = {
    "int": ctypes.c_int,
    "unsigned": ctypes.c_uint,
    "long": ctypes.c_long,
    "unsigned long": ctypes.c_ulong,
    "long long": ctypes.c_longlong,
    "size_t": ctypes.c_size_t,
    "float": ctypes.c_float,
    "double": ctypes.c_double,
    "long double": ctypes.c_longdouble,
}
_SUFFIXES = {"float": "f", "double": "", "long double": "L"}  # of the floating-point types' literals
_FORMATS = {"float": "%.9g", "double": "%.17g", "long double": "%.36Lg"}
_COMPLEX = ("float complex", "double complex")
_KEYWORDS = {"void", "complex", "_Complex", *" ".join(C_TYPES).split()}
_FORM = re.compile(r"([\w\s*]+)\(([\w\s*&,\[\]]*)\)[\s;]*", re.ASCII)
_LONGEST = 1000


@dataclass(frozen=True)
class Declaration:
    type: str
    pointer: bool
    name: str

    @property
    def is_whole(self) -> bool:
        return self.type not in _SUFFIXES

    def require_fit(self, value: fmpq, text: str) -> None:
        if self.is_whole:
            span = np.iinfo(C_TYPES[self.type])
            if value.q != 1 or not span.min <= int(value.p) <= span.max:
                raise ValueError(f"the signature has {self.type} {self.name}, which cannot hold {text}")


@dataclass(frozen=True)
class Signature:
    """`outputs` are the parameters that the function fills; without them it returns its result."""

    returns: str
    parameters: tuple[Declaration, ...]
    outputs: tuple[str, ...]

    @classmethod
    def read(cls, text: Any, names: Sequence[str], outputs: Sequence[str]) -> Signature:
        """`names` are the family's arguments, of which the last is real unless there are several outputs."""
        example = _example(names, outputs)
        if not isinstance(text, str):
            raise TypeError(f"signature must be text such as '{example}', got {type(text).__name__}")
        if len(text) > _LONGEST or not (match := _FORM.fullmatch(text)):
            raise ValueError(f"signature must look like '{example}', got {shown(text)}")
        head, parameters = _declaration(match[1]), tuple(map(_declaration, match[2].split(",")))
        fills = head.type == "void"
        if head.pointer or not (fills or len(outputs) == 1 and head.type in (*_SUFFIXES, *_COMPLEX)):
            allowed = "float, double, long double or void" if len(outputs) == 1 else "void"
            raise ValueError(f"the signature must return {allowed}, as in '{example}', got {shown(text)}")
        wanted = [*names, *(outputs if fills else ())]
        if sorted(each.name for each in parameters) != sorted(wanted):
            raise ValueError(
                f"the signature must name {', '.join(wanted)}, each once and in the function's own order, "
                f"as in '{example}', got {shown(text)}"
            )
        for each in parameters:
            if each.type not in C_TYPES:
                raise ValueError(
                    f"the type of {each.name} must be one of {', '.join(C_TYPES)}, or a pointer to one, "
                    f"got {shown(each.type)}"
                )
            if each.name in outputs and (each.is_whole or not each.pointer):
                raise ValueError(f"{each.name} must be a pointer to float, double or long double")
        return cls(head.type, parameters, tuple(outputs) if fills else ())

    def __getitem__(self, name: str) -> Declaration:
        return next(each for each in self.parameters if each.name == name)

    @property
    def result_type(self) -> str:
        """Of a complex result, that of each part."""
        return self[self.outputs[-1]].type if self.outputs else self.returns.removesuffix(" complex")

    @property
    def dtype(self) -> NumberType:
        return _number_type(self.result_type)

    def narrowest(self, dtype: NumberType) -> NumberType:
        """The type whose numbers are those of `dtype`, and reach the function unrounded."""
        reals = [each for each in self.parameters if not each.is_whole and each.name not in self.outputs]
        return min([dtype, *(_number_type(each.type) for each in reals)], key=lambda kind: kind.bits)

    def line_of_c(self, symbol: str, arguments: Mapping[str, str], dtype: NumberType, index: int = 0) -> str:
        """Statements that print the result; of a rule, its entry at this index."""
        suffix = next((end for name, end in _SUFFIXES.items() if _number_type(name) == dtype), "")
        words = [
            each.name if each.name in self.outputs else _expression(each, arguments[each.name], suffix)
            for each in self.parameters
        ]
        call, form = f"{symbol}({', '.join(words)})", _FORMATS[self.result_type]
        if self.returns in _COMPLEX:
            return f'{self.returns} z = {call}; printf("{form} {form}\\n", creal(z), cimag(z));'
        if not self.outputs:
            return f'printf("{form}\\n", {call});'
        length = arguments["n"] if len(self.outputs) > 1 else 1
        arrays = " ".join(f"static {self[name].type} {name}[{length}];" for name in self.outputs)
        forms = " ".join(_FORMATS[self[name].type] for name in self.outputs)
        entries = ", ".join(f"{name}[{index}]" for name in self.outputs)
        return f'{arrays} {call}; printf("{forms}\\n", {entries});'


def _declaration(text: str) -> Declaration:
    words = [word for word in re.findall(r"\w+|[*&\[]", text) if word not in ("const", "restrict", "extern")]
    marks = [word for word in words if not word[0].isalnum() and word[0] != "_"]
    words = [word.replace("_Complex", "complex") for word in words if word not in marks]
    name = words.pop() if len(words) > 1 and words[-1] not in _KEYWORDS else ""
    if len(words) > 1 and words[-1] == "int":  # unsigned int, long int
        words.pop()
    return Declaration(" ".join(words) + "*" * (len(marks) - 1), bool(marks), name.lower())


def _expression(parameter: Declaration, text: str, suffix: str) -> str:
    if parameter.is_whole:
        literal = text.removesuffix(".0")
    elif "/" in text:  # half a whole number
        literal = text.replace("/", ".0/")
    else:
        literal = text + ("" if text.lstrip("-").isdigit() else suffix)
    return f"&({parameter.type}){{{literal}}}" if parameter.pointer else literal


def _number_type(name: str) -> NumberType:
    return number_type(np.dtype(C_TYPES[name]))


def _example(names: Sequence[str], outputs: Sequence[str]) -> str:
    words = [f"{'int' if name in ('n', 'm') else 'double'} {name}" for name in names]
    if len(outputs) == 1:
        return f"double({', '.join(words)})"
    return f"void({', '.join(words + [f'double *{name}' for name in outputs])})"
