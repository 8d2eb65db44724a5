"""From a kernel's assembly to a function that can be called, by numba's code generator."""

from __future__ import annotations

import ctypes
import hashlib
from typing import Any, NamedTuple

import numba
from llvmlite import binding

from mpclassical.backends.jit import cache
from mpclassical.backends.jit.processor import generator


class Compiled(NamedTuple):
    function: Any  # of the number of points and the addresses of the arrays; it releases the GIL
    is_new: bool  # rather than read from the cache
    library: Any  # owns the function's memory


def compiled(assembly: str, arrays: int) -> Compiled:
    """Only one thread may be in here at a time."""
    identity = repr((numba.__version__, binding.llvm_version_info, generator().magic_tuple(), assembly))
    name = "kernel_" + hashlib.sha256(identity.encode()).hexdigest()[:32]
    found = cache.load(name)
    code = found or _machine_code(assembly.replace("@kernel", f"@{name}"))
    if not found:
        cache.save(name, code)
    symbols = binding.parse_assembly(f"define void @{name}() {{ ret void }}").as_bitcode()
    library = generator().unserialize_library((name, "object", (code, symbols)))
    signature = ctypes.CFUNCTYPE(None, ctypes.c_int64, *[ctypes.c_void_p] * arrays)
    return Compiled(signature(library.get_pointer_to_function(name)), not found, library)


def _machine_code(assembly: str) -> bytes:
    """numba's optimising passes are left out: they double the time, and find nothing to do in a kernel."""
    module, target = binding.parse_assembly(assembly), generator()._tm
    module.triple, module.data_layout = binding.get_process_triple(), str(target.target_data)
    module.verify()
    return target.emit_object(module)
