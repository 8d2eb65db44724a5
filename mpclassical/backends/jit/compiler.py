"""From a kernel's assembly to machine code, by numba, and through its cache where there is a safe one."""

from __future__ import annotations

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic

from mpclassical.backends.jit.cache import private_directory, write_once

_SOURCE = '''"""A kernel that mpclassical generated. It may be deleted."""

def run(start, stop, addresses):
    call(start, stop, addresses)

ASSEMBLY = """
{assembly}"""
'''
_SIGNATURE = numba.void(numba.int64, numba.int64, numba.types.CPointer(numba.uintp))


def compiled(assembly: str, arrays: int) -> Any:
    """A C function of (start, stop, the addresses of the kernel's arrays). Calling it releases the GIL."""
    name = "mpclassical_" + hashlib.sha256((_SOURCE + assembly).encode()).hexdigest()[:32]
    assembly = assembly.replace("@kernel", f"@{name}")  # numba keeps all symbols in one table
    source = _SOURCE.format(assembly=assembly)
    module = sys.modules[name] = ModuleType(name)  # numba's cache looks it up by name
    module.call = _linked(assembly, name, arrays)  # type: ignore[attr-defined]
    if directory := private_directory():
        path = directory / f"{name}.py"
        try:
            write_once(path, source)
            return _c_function(module, source, path)
        except Exception:  # a full disk or a damaged file; any other fault will come again below
            for damaged in directory.glob(f"__pycache__/{name}.*"):
                with suppress(OSError):
                    os.remove(damaged)
    return _c_function(module, source, None)


def _c_function(module: ModuleType, source: str, path: Path | None) -> Any:
    """The file only tells numba where its cache is: the source that runs is the one in memory."""
    exec(compile(source, str(path or "<kernel>"), "exec"), vars(module))
    del module.ASSEMBLY
    return numba.cfunc(_SIGNATURE, cache=path is not None)(module.run)


def _linked(assembly: str, name: str, arrays: int) -> Any:
    """A function for numba's code that calls the kernel, and links it in."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start, stop, addresses = arguments
        module = binding.parse_assembly(assembly)
        module.triple, module.data_layout = builder.module.triple, builder.module.data_layout
        context.active_code_library.add_llvm_module(module)
        array = ir.DoubleType().as_pointer()
        places = (builder.gep(addresses, [start.type(place)]) for place in range(arrays))
        pointers = [builder.inttoptr(builder.load(place), array) for place in places]
        kind = ir.FunctionType(ir.VoidType(), [start.type, stop.type, *[array] * arrays])
        builder.call(get_or_insert_function(builder.module, kind, name), [start, stop, *pointers])
        return context.get_dummy_value()

    return intrinsic(lambda context, start, stop, addresses: (_SIGNATURE, generate))
