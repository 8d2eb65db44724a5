"""The compiled kernels, if they were built, and from the very sources that are running."""

from __future__ import annotations

import os
from functools import cache
from importlib import import_module
from importlib.util import source_hash
from pathlib import Path
from typing import Any, NamedTuple

PACKAGE = Path(__file__).parents[2]
SETTING = "MPCLASSICAL_KERNELS"  # for tests: it forces a version, and makes its absence an error
VERSIONS = "fma", "baseline", "numpy"


class Library(NamedTuple):
    module: Any
    places: dict[str, int]  # of the kernels, by name
    fused: bool


def digest(path: Path) -> str:
    return source_hash(path.read_bytes()).hex()  # type: ignore[attr-defined]


@cache
def library() -> Library | None:
    wanted = os.environ.get(SETTING)
    if wanted and wanted not in VERSIONS:
        raise ValueError(f"{SETTING} must be one of {', '.join(VERSIONS)}, not {wanted!r}")
    if wanted == "numpy":
        return None
    try:
        return _loaded(wanted)
    except (ImportError, OSError) as error:
        if wanted:
            raise ImportError(f"{SETTING}={wanted} cannot be had: {error}") from error
        return None


def _loaded(wanted: str | None) -> Library:
    module = import_module(f"{__package__}._kernels")
    for line in module.SOURCES.splitlines():
        built_from, path = line.split(" ", 1)
        if digest(PACKAGE / path) != built_from:
            raise ImportError(f"{path} has changed since the kernels were built")
    if wanted == "fma" and not module.HAS_FMA:
        raise ImportError("this processor has no fused multiply-add")
    places = {name: place for place, name in enumerate(module.NAMES)}
    return Library(module, places, module.HAS_FMA and wanted != "baseline")
