"""The C of every kernel, for setup.py to compile. Kernels are sought in the modules that import `Kernel`."""

from __future__ import annotations

import hashlib
import importlib
import re
import sys
from collections.abc import Hashable, Iterator
from pathlib import Path

from mpclassical.backends.compiled.data import doubles_of, stand_in
from mpclassical.backends.compiled.library import PACKAGE, digest
from mpclassical.backends.compiled.machine import Tracer
from mpclassical.backends.compiled.source import Source
from mpclassical.backends.compiled.structure import split
from mpclassical.backends.compiled.traced import Double
from mpclassical.backends.kernel import DECLARED, Kernel
from mpclassical.backends.scalar import SCALAR

_WIDE_VECTORS = 3
_COLUMNS = 32  # as in stage.h


def write(folder: Path) -> None:
    """A file for each version of each kernel, named after its text, and one with the table of them."""
    rows, symbols = {}, set()
    for kernel, structure in _variants():
        name, versions = kernel.name(structure), []
        if name in rows:
            raise ValueError(f"two kernels have the name {name}")
        for fused in (False, True):
            text, results = traced(kernel, structure, fused)
            symbol = "kernel_" + hashlib.sha256(text.encode()).hexdigest()[:16]
            (folder / f"{symbol}.c").write_text(f"#define KERNEL {symbol}\n{text}")
            versions.append(symbol)
        symbols.update(versions)
        rows[name] = f'{{"{name}", {kernel.inputs}, {results}, {", ".join(versions)}}},'
    lines = [
        '#include "stage.h"',
        *(f"Code {symbol};" for symbol in sorted(symbols)),
        "const Kernel KERNELS[] = {",
        *rows.values(),
        "};",
        f"const int KERNEL_COUNT = {len(rows)};",
        "const char SOURCES[] =",
        *(f'"{digest(path)} {path.relative_to(PACKAGE).as_posix()}\\n"' for path in _sources()),
        ";\n",
    ]
    (folder / "table.c").write_text("\n".join(lines), encoding="utf-8")


def traced(kernel: Kernel, structure: Hashable, fused: bool) -> tuple[str, int]:
    """The C of one version, and the number of its results."""
    B = Tracer(kernel.angle_bits, kernel.log_bits, fused)
    inputs = [Double("input", place) for place in range(kernel.inputs)]
    with SCALAR.scope():
        results = doubles_of(tuple(kernel.function(B, stand_in(structure, B.extended.pair), *inputs)))
    if max(len(inputs), len(results)) > _COLUMNS:
        raise ValueError(f"{kernel.name(structure)} has more than {_COLUMNS} inputs or results")
    source = Source(results, _WIDE_VECTORS if kernel.wide and fused else 1, fused and not kernel.exact)
    return "#define FUSED\n" * fused + str(source), len(results)


def _variants() -> Iterator[tuple[Kernel, Hashable]]:
    for path in sorted(PACKAGE.rglob("*.py")):
        if re.search(rb"backends\.kernel import .*Kernel", path.read_bytes()):
            importlib.import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts))
    for kernel in DECLARED:
        with SCALAR.scope():
            structures = dict.fromkeys(split(data)[0] for data in kernel.examples())
        for structure in structures:
            yield kernel, structure


def _sources() -> list[Path]:
    """All that the kernels depend on: the modules that were imported to trace them, and the C."""
    modules = [module for name, module in sys.modules.items() if name.startswith(f"{PACKAGE.name}.")]
    return sorted(
        {*Path(__file__).parent.glob("compiled/*.[ch]"), *(Path(str(module.__file__)) for module in modules)}
    )
