"""mypy holds a formula to what every number type can do."""

import re
from pathlib import Path

import pytest

import mpclassical

FORMULA = """
from mpclassical.backends.protocol import Backend, Number

def formula(B: Backend, x: Number) -> object:
    y = abs(1 - x) * B.sqrt(-x / 2) + 3 / B.number(x)
    x < y  # refused
    B.log(y) > 0  # refused
    x**2  # refused
    float(y)  # refused
    x % 2  # refused
    return y
"""


def test_mypy_refuses_a_comparison_a_power_and_a_float(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "formula.py").write_text(FORMULA)
    protocol = Path(mpclassical.__file__).parent / "backends" / "protocol.py"
    (tmp_path / "mpclassical" / "backends").mkdir(parents=True)  # the protocol alone, which is quicker
    (tmp_path / "mpclassical" / "backends" / "protocol.py").write_bytes(protocol.read_bytes())
    monkeypatch.chdir(tmp_path)
    report, _, _ = api.run(["--ignore-missing-imports", "--no-site-packages", "formula.py"])
    refused = {number for number, line in enumerate(FORMULA.splitlines(), 1) if "refused" in line}
    assert set(map(int, re.findall(r"formula.py:(\d+): error", report))) == refused
