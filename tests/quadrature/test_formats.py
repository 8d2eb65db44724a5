"""Files of version 1 are stored in samples/. Every later release must write files that read like them."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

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
