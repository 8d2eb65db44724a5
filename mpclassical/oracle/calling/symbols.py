"""A symbol of a shared library as a Python function. Numbers cross as bytes, so a long double stays whole."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpclassical.arguments.exact import shown
from mpclassical.oracle.calling.signatures import C_TYPES, Declaration, Signature
from mpclassical.oracle.numbers.dtypes import NumberType


@dataclass(frozen=True)
class Symbol:
    title: str
    library: str
    name: str
    signature: Signature

    @classmethod
    def read(cls, function: Any, signature: Signature) -> Symbol:
        library, _, name = function.rpartition(":") if isinstance(function, str) else ("", "", "")
        if not library or not name:
            raise ValueError(
                "with a signature, function must be named as LIBRARY:SYMBOL, such as "
                f"libgsl.so:gsl_sf_legendre_Pl, got {shown(function)}"
            )
        library = os.path.expanduser(library)
        # The system's loader does not look in the current folder.
        return cls(
            function, os.path.abspath(library) if os.path.isfile(library) else library, name, signature
        )

    def load(self) -> Callable[[Mapping[str, Any]], Any]:
        library, signature = ctypes.CDLL(self.library), self.signature
        try:
            function = library[self.name]
        except AttributeError:
            raise LookupError(
                f'there is no symbol {self.name}; C++ needs extern "C", and Fortran adds an underscore'
            ) from None
        function.restype = None if signature.outputs else _raw_type(signature)

        def call(arguments: Mapping[str, Any]) -> Any:
            length = arguments["n"] if len(signature.outputs) > 1 else 1
            arrays = {
                name: np.full(length, np.nan, C_TYPES[signature[name].type]) for name in signature.outputs
            }
            for name, value in arguments.items():
                arrays[name] = np.array([value], C_TYPES[signature[name].type])
            returned = function(*(_passed(each, arrays[each.name]) for each in signature.parameters))
            if signature.outputs:
                filled = [arrays[name] for name in signature.outputs]
                return filled if len(filled) > 1 else filled[0]
            parts = np.frombuffer(bytes(returned), C_TYPES[signature.result_type])
            return parts[0] if len(parts) == 1 else complex(*parts)

        return call

    def reproducer(self, arguments: Mapping[str, str], dtype: NumberType, index: int | None = None) -> str:
        return self.signature.line_of_c(self.name, arguments, dtype, index or 0)


def _raw_type(signature: Signature) -> Any:
    """ctypes rounds a result to a Python float, unless its type is derived.

    A complex number is returned as a structure of its two parts is.
    """
    part = C_TYPES[signature.result_type]
    if signature.returns == signature.result_type:
        return type("Real", (part,), {})
    return type("Complex", (ctypes.Structure,), {"_fields_": [("real", part), ("imag", part)]})


def _passed(parameter: Declaration, array: np.ndarray) -> Any:
    first = C_TYPES[parameter.type].from_buffer(array)
    return ctypes.byref(first) if parameter.pointer else first
