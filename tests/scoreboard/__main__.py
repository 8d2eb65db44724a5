"""`python -m tests.scoreboard` audits other libraries, and rewrites the table in docs/scoreboard.md.

The findings, with a reproducer for each figure, go to standard output.
"""

import ctypes
import json
import platform
import re
import subprocess
import tempfile
from importlib import metadata
from pathlib import Path

import mpclassical as mc
from mpclassical.families.table import FUNCTIONS
from tests.scoreboard.peers import CASES, IN_CPP, IN_PYTHON, degrees

PAGE = Path(__file__).parents[2] / "docs" / "scoreboard.md"
SOURCE = Path(__file__).with_name("peers.cpp")
SAMPLES = 200


def signature(family):
    if family in FUNCTIONS:
        names, outputs = FUNCTIONS[family].names, []
    else:
        names, outputs = ("n", *CASES[family][0]), ["double *node", "double *weight"]
    parameters = [f"{'int' if name in ('n', 'm') else 'double'} {name}" for name in names]
    return f"{'void' if outputs else 'double'}({', '.join(parameters + outputs)})"


def contestants(library):
    """For each its version, and for each family its function with the options that call it."""
    for peer, functions in IN_PYTHON.items():
        yield peer, metadata.version(peer), {family: (function, {}) for family, function in functions.items()}
    symbols = ctypes.CDLL(library)
    for peer, prefix in IN_CPP.items():
        release = symbols[f"{prefix}_release"]
        release.restype = ctypes.c_char_p
        functions = {
            family: (f"{library}:{prefix}_{family}", {"signature": signature(family)})
            for family in CASES
            if hasattr(symbols, f"{prefix}_{family}")
        }
        yield peer, release().decode().replace("_", "."), functions
    yield "mpclassical", mc.__version__, {family: (getattr(mc, family), {}) for family in CASES}


def cell(peer, family, function, options):
    parameters, within = CASES[family]
    grid = {"nu" if family == "besselj" else "n": degrees(peer, family), **parameters}
    report = mc.oracle.audit(family, function, within=within, samples=SAMPLES, **grid, **options)
    found = json.loads(report.to_json())["degrees"]
    for group in found.values():
        print(peer, family, group["worst_row"], flush=True)
    return ", ".join(figure(group) for group in found.values())


def figure(group):
    worst = float(f"{group['worst_finite']:.2g}")
    text = f"{worst:g}" if worst < 1e4 else re.sub(r"e\+0?", "e", f"{worst:.0e}")
    return (text if worst else "") + "†" if group["worst"] > group["worst_finite"] else text


def table(library):
    headings, columns = [], []
    for peer, version, functions in contestants(library):
        headings.append(f"{peer} {version}")
        columns.append([cell(peer, name, *functions[name]) if name in functions else "" for name in CASES])
    labels = [
        f"`{family}`" + "".join(f" {name}={value}" for name, value in parameters.items())
        for family, (parameters, _) in CASES.items()
    ]
    rows = [[platform.machine(), *headings], ["---"] * (1 + len(headings)), *zip(labels, *columns)]
    return "".join(f"|{'|'.join(row)}|\n" for row in rows).replace("alpha", "α").replace("beta", "β")


def main():
    with tempfile.TemporaryDirectory() as folder:
        library = str(Path(folder, "peers.so"))
        flags = ["-std=c++17", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
        subprocess.run(["g++", *flags, SOURCE, "-lgsl", "-o", library], check=True)
        text = table(library)
    head, _, rest = PAGE.read_text(encoding="utf-8").partition("<!-- generated -->")
    PAGE.write_text(
        f"{head}<!-- generated -->\n\n{text}\n{rest[rest.index('<!-- end -->') :]}", encoding="utf-8"
    )


if __name__ == "__main__":
    main()
