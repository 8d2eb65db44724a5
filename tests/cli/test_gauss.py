import csv
import io
import json
import sys
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.cli import main
from mpclassical.output import progress
from tests.quadrature.measures import gauss


@pytest.fixture
def rows(capsys):
    def run(command):
        assert main(["gauss", *command.split()]) == 0
        return list(csv.DictReader(capsys.readouterr().out.splitlines()))

    return run


READERS = {
    "csv": lambda path: np.loadtxt(path, delimiter=",", skiprows=1),
    "json": lambda path: [[row["node"], row["weight"]] for row in json.loads(path.read_text())["rows"]],
    "npy": np.load,
}


@pytest.mark.parametrize("kind", READERS)
def test_files_hold_the_very_doubles(tmp_path, capsys, kind):
    path = tmp_path / f"rule.{kind}"
    assert main(["gauss", "jacobi", "20000", "-1/3", "1/4", "--ends", "left", "-o", str(path)]) == 0
    assert np.array_equal(
        np.transpose(READERS[kind](path)), mc.gauss_jacobi(20000, -1 / 3, 1 / 4, ends="left")
    )
    assert capsys.readouterr() == ("", "inputs read as the nearest doubles\n")


@pytest.mark.parametrize("digits", [1, 30, 500])
def test_every_digit_is_right(rows, digits):
    first, middle, last = rows(f"legendre 3 --dps {digits}")
    assert Decimal(last["node"]) == Context(digits).sqrt(Decimal("0.6"))
    assert Decimal(last["weight"]) == Context(digits).divide(5, 9)
    assert (first["node"], middle["node"]) == ("-" + last["node"], "0")


def test_an_enclosure_holds_the_value_as_printed(rows):
    (row,) = rows("jacobi 1 1/3 1/4 --enclose --dps 40 --weights probability")
    assert abs(Fraction(row["node"]) + Fraction(1, 31)) <= Fraction(row["node_radius"]) < 1e-40
    assert abs(Fraction(row["weight"]) - 1) <= Fraction(row["weight_radius"]) < 1e-39


@pytest.mark.parametrize(("option", "alpha"), [("", "0.3"), ("--inputs double", 0.3)])
def test_inputs(rows, option, alpha):
    (row,) = rows(f"laguerre 1 0.3 --dps 80 {option}")
    assert Fraction(row["node"]) == 1 + Fraction(alpha)


@pytest.mark.parametrize(
    ("text", "indices"), [("-1,0", [6, 0]), ("-2:", [5, 6]), ("::-3", [6, 3, 0]), ("2:2", [])]
)
def test_index(rows, text, indices):
    whole = rows("laguerre 7")
    assert rows(f"laguerre 7 --index {text}") == [{**whole[k], "index": str(k)} for k in indices]


def test_overflow_is_reported_and_is_json_that_every_reader_takes(capsys):
    assert main(["gauss", "laguerre", "300", "200", "--format", "json"]) == 0
    out, err = capsys.readouterr()
    weights = [row["weight"] for row in json.loads(out, parse_constant=pytest.fail)["rows"]]
    assert "1e999" not in out and set(map(type, weights)) == {str} and "inf" in weights
    assert list(map(float, weights)) == gauss("laguerre", 300, 200)[1].tolist()
    assert "--weights probability" in err


@pytest.mark.parametrize("index", ["0,-1", f"::{2**53 + 1}", f"::-{2**53 + 1}"])
def test_json_has_no_integer_that_a_double_would_round(capsys, index):
    assert main(f"gauss legendre {2**53 + 2} --index {index} --dps 5 --format json".split()) == 0
    rule = json.loads(capsys.readouterr().out)
    assert rule["n"] == str(2**53 + 2)
    assert {row["index"] for row in rule["rows"]} == {"0", str(2**53 + 1)}


def test_interval_and_every_family(rows):
    assert rows("legendre 1 --interval -1/3:1 --dps 5") == [{"node": "0.33333", "weight": "1.3333"}]
    assert [row["node"] for row in rows("gegenbauer 2 1 --interval 0:4")] == ["1.0", "3.0"]
    assert [row["node"] for row in rows("hermite_e 2")] == ["-1.0", "1.0"]


def test_a_terminal_gets_a_progress_bar(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert main(["gauss", "hermite", "500", "-o", str(tmp_path / "rule.csv")]) == 0
    assert "/500" in sys.stderr.getvalue() and "nodes" in sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("jacobi 5 1", "n alpha beta"),
        ("hermite 5 1", "takes the numbers n,"),
        ("laguerre 5 -1", "alpha must be above -1"),
        ("laguerre 5 --interval 0:1", "interval must be None"),
        ("legendre 5 --interval 0,1", "A:B"),
        ("legendre 5 --name rule", "--name"),
        ("legendre 5 --format c --name 1st", "identifier"),
        ("legendre 5 --format c --index 2:2", "no node"),
        ("legendre 1e20 --format c --index -1 --dps 5", "long long"),
        ("legendre 0", "n must"),
        ("legendre 1e9", "whole rule"),
        ("hermite 5 --ends left", "no end"),
        ("legendre 5 --index 5", "index must lie"),
        ("legendre 5 --index 1.5", "--index"),
        ("legendre 5 --dps 20 --format npy", "doubles only"),
        ("legendre 5 --enclose --backend float64", "--enclose"),
    ],
)
def test_a_mistake_leaves_the_old_file(tmp_path, capsys, command, message):
    path = tmp_path / "rule.csv"
    path.write_text("old")
    assert main(["gauss", *command.split(), "-o", str(path)]) == 2
    assert message in capsys.readouterr().err and path.read_text() == "old"
