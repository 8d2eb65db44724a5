"""Imports point down the layers only, and nothing is imported that is not declared or not used."""

import ast
import collections
import graphlib
import os
import sys
from pathlib import Path

import mpclassical

PACKAGE = Path(mpclassical.__file__).parent
LAYERS = [
    {"__main__"},
    {"cli"},
    {"__init__"},
    {"testing"},
    {"oracle", "study"},
    {"expansions"},
    {"quadrature"},
    {"functions"},
    {"evaluate"},
    {"selection"},
    {"certify"},
    {"formulas"},
    {"special"},
    {"families"},
    {"series"},
    {"backends"},
    {"arguments"},
    {"output"},
    {"limits", "errors"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
REQUIRED = {"cloudpickle", "flint", "gmpy2", "mpmath", "numpy", "tqdm"}
OPTIONAL = {  # and the only modules that may import them
    "distributed": ("oracle.workers.cluster",),
    "matplotlib": ("output.plotting", "study."),
    "pyarrow": ("oracle.files.binary",),
}


def imported_by(path):
    """Dotted names, from the top of the file and from inside its functions."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): set(imported_by(path))
    for path in PACKAGE.rglob("*.py")
}


def part_of(name):
    """The part of the package that holds a name; the package itself is "__init__"."""
    first = name.removeprefix("mpclassical.").split(".")[0]
    return first if first in DEPTH else "__init__"


def test_every_part_has_a_layer():
    assert {module.split(".")[0] for module in IMPORTS} == set(DEPTH)


def test_imports_point_down():
    upward = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names
        if name.startswith("mpclassical")
        and part_of(name) != part_of(module)
        and DEPTH[part_of(name)] <= DEPTH[part_of(module)]
    ]
    assert upward == []


def test_only_declared_libraries_are_imported():
    known = {"mpclassical", *REQUIRED, *sys.stdlib_module_names}
    undeclared = [
        (module, library)
        for module, names in IMPORTS.items()
        for library in {name.split(".")[0] for name in names} - known
        if not module.startswith(OPTIONAL.get(library, ()))
    ]
    assert undeclared == []


def test_no_module_is_dead():
    everything = {f"{name}." for names in IMPORTS.values() for name in names}
    unused = [
        module
        for module in IMPORTS
        if not module.endswith("__")
        and module != "backends.build"  # setup.py runs it
        and not module.startswith("cli.")  # commands are loaded by name, and so are expansions
        and module.removeprefix("formulas.") not in mpclassical.expansions.__all__
        and not any(name.startswith(f"mpclassical.{module}.") for name in everything)
    ]
    assert unused == []


def module_of(name):
    """The module that an imported name comes from, as a list of its folders and its file."""
    parts = name.split(".")[1:]
    while ".".join(parts) not in IMPORTS and ".".join([*parts, "__init__"]) not in IMPORTS:
        parts.pop()
    return parts if ".".join(parts) in IMPORTS else [*parts, "__init__"]


def test_no_folder_has_a_circle_among_its_files_and_folders():
    neighbours = collections.defaultdict(graphlib.TopologicalSorter)
    for module, names in IMPORTS.items():
        for target in (module_of(name) for name in names if name.startswith("mpclassical")):
            source = module.split(".")
            if source != target:
                shared = len(os.path.commonprefix([source, target]))
                neighbours["/".join(source[:shared])].add(source[shared], target[shared])
    circles = {}
    for folder, graph in neighbours.items():
        try:
            graph.prepare()
        except graphlib.CycleError as error:
            circles[folder] = error.args[1]
    assert circles == {}
