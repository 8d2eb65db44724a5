"""Files of version 1 are stored in samples/. Every later release must write files that read like them."""

import csv
import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.cli import main

SAMPLES = Path(__file__).with_name("samples")
COMMANDS = {
    "doubles": "jacobi 3 -1/2 1/4",
    "digits": "laguerre 200 1 --index 0,-1 --dps 25",
    "enclosed": "legendre 5 --ends both --enclose --index 2:",
}


def written(folder, name):
    assert main(["gauss", *COMMANDS[name.partition("-")[0]].split(), "-o", str(folder / name)]) == 0
    return folder / name


def assert_same_rows(old_rows, new_rows, kind):
    """Columns may be added. A double's last bits and a radius may change."""
    tolerance = {"doubles": 1e-14, "digits": 0, "enclosed": 1e-19}[kind]
    for old, new in zip(old_rows, new_rows, strict=True):
        assert list(new)[: len(old)] == list(old)
        for column, cell in old.items():
            assert type(new[column]) is type(cell)
            allowed = 1e-19 if column.endswith("radius") else tolerance * abs(Fraction(cell))
            assert abs(Fraction(new[column]) - Fraction(cell)) <= allowed


@pytest.mark.parametrize("kind", COMMANDS)
def test_csv(tmp_path, kind):
    paths = SAMPLES / f"{kind}-1.csv", written(tmp_path, f"{kind}-1.csv")
    assert_same_rows(*(csv.DictReader(path.read_text().splitlines()) for path in paths), kind)


@pytest.mark.parametrize("kind", COMMANDS)
def test_json(tmp_path, kind):
    paths = SAMPLES / f"{kind}-1.json", written(tmp_path, f"{kind}-1.json")
    old, new = (json.loads(path.read_text()) for path in paths)
    assert_same_rows(old.pop("rows"), new.pop("rows"), kind)
    assert old.items() <= new.items()


def test_npy(tmp_path):
    old, new = np.load(SAMPLES / "doubles-1.npy"), np.load(written(tmp_path, "doubles-1.npy"))
    assert (new.shape, new.dtype.str) == (old.shape, "<f8")
    np.testing.assert_allclose(new, old, rtol=1e-14)


@pytest.mark.parametrize("name", ["rule.npz", "rule.parquet", "rule.f90", "rule.csv.gz"])
def test_a_format_that_is_not_written_is_refused(tmp_path, capsys, name):
    assert main(["gauss", "legendre", "3", "-o", str(tmp_path / name)]) == 2
    assert "cannot write" in capsys.readouterr().err and not any(tmp_path.iterdir())


def run_c(folder, commands, body):
    """What a program prints that includes the header of each command, or the compiler's complaint."""
    for place, command in enumerate(commands):
        assert main(["gauss", *command.split(), "-o", str(folder / f"{place}.h")]) == 0
        assert max(map(len, (folder / f"{place}.h").read_text().splitlines())) <= 4095
    includes = "".join(f'#include "{place}.h"\n' for place in range(len(commands)))
    (folder / "main.c").write_text(f"#include <stdio.h>\n{includes}int main(void) {{ {body} return 0; }}\n")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    built = subprocess.run(["cc", *flags, "main.c", "-o", "main"], cwd=folder, capture_output=True, text=True)
    return built.stderr if built.returncode else subprocess.check_output([folder / "main"], text=True)


needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


@needs_compiler
def test_headers_hold_the_very_doubles_and_every_digit(tmp_path):
    long_alpha = "0." + "0" * 5000 + "1"
    commands = [
        "jacobi 3 1/3 1/4",
        "jacobi 3 1/3 1/4",
        "jacobi 1 1/3 1/4 --dps 2000 --enclose --weights probability --name digits",
        "laguerre 2 200 --index 1 --dps 3",
        f"gegenbauer 1 {long_alpha}",
    ]
    body = """
        for (int k = 0; k < MPCLASSICAL_GAUSS_JACOBI_COUNT; k++)
            printf("%a %a ", mpclassical_gauss_jacobi_nodes[k], mpclassical_gauss_jacobi_weights[k]);
        printf("%a %s ", digits_nodes[0], digits_text[0].node);
        printf("%f %lld", mpclassical_gauss_laguerre_weights[0], mpclassical_gauss_laguerre_indices[0]);
    """
    *doubles, digits, weight, index = run_c(tmp_path, commands, body).split()
    assert list(map(float.fromhex, doubles)) == [*np.ravel(mc.gauss_jacobi(3, 1 / 3, 1 / 4), "F"), -1 / 31]
    assert abs(Fraction(digits) + Fraction(1, 31)) * 10**2000 < 1 and (weight, index) == ("inf", "1")


@needs_compiler
def test_two_headers_of_one_prefix_do_not_compile(tmp_path):
    assert "another --name" in run_c(tmp_path, ["legendre 3", "legendre 4"], "")
