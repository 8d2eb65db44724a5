import json
import math
import shlex
import subprocess
import sys

import numpy as np
import pytest

import mpclassical as mc
from tests.oracle.exact import legendre


def right(n, x):
    assert type(n) is int and type(x) is float
    return float(legendre(n, x))


def facts(*arguments, **options):
    return json.loads(mc.oracle.audit(*arguments, **options).to_json())


def test_a_correctly_rounded_function_passes():
    report = mc.oracle.audit("legendre", right, n=[0, 1, 12], samples=41)
    assert (report.rows, report.failed) == (123, 0) and 0 < report.worst <= 0.5


def test_a_fault_is_put_in_its_region():
    found = facts("legendre", lambda n, x: right(n, x) + 1e-9 * (0 < 1 - x < 1e-7), n=12, samples=100)
    assert [region for region, tally in found["regions"].items() if tally["failed"]] == ["near an end point"]
    assert {"next to a zero", "oscillating", "not oscillating"} < found["regions"].keys()


def test_the_search_climbs_to_the_peak():
    found = facts("legendre", lambda n, x: 1 + 1e-12 / (1e-4 + abs(x - 0.4)), n=0, samples=200)
    assert float(found["worst_rows"][0]["x"]) == pytest.approx(0.4, abs=1e-3)


@pytest.mark.parametrize(
    "function, words",
    [
        (lambda n, x: 1 / 0, "ZeroDivisionError"),
        (lambda n, x: sys.exit(3), "SystemExit"),
        (lambda n, x: None, "must be a number"),
        (lambda n, x: math.nan, "NaN"),
    ],
)
def test_misbehaviour_is_a_finding(function, words, tmp_path):
    report = mc.oracle.audit("legendre", function, n=3, x=[0.1, 0.2])
    assert (report.rows, report.failed) == (2, 2)
    assert words in str(report) and "function(3, 0.1)" in str(report)


def test_scipy_loses_accuracy_at_high_degree(tmp_path):
    report = mc.oracle.audit("jacobi", "scipy.special:eval_jacobi", n=[5, 10**4], alpha="1/3", samples=100)
    found = json.loads(report.to_json())["degrees"]
    assert found["10000"]["worst_finite"] > 2e4 > found["5"]["worst"]
    worst = found["10000"]["worst_row"]
    command = [sys.executable, *shlex.split(worst["reproducer"])[1:]]
    assert subprocess.run(command, capture_output=True, text=True).stdout.strip() == worst["value"]
    report.plot(tmp_path / "map.png")
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["scipy.special", "scipy.special:nothing", "no_such_module:f"])
def test_a_function_that_cannot_be_loaded(name):
    with pytest.raises(ValueError, match=name):
        mc.oracle.audit("legendre", name)


@pytest.mark.parametrize("within", [(-1, 1), "0.1:0.3", (2, "inf"), (-math.inf, -0.999), (1e-300, 2e-300)])
def test_the_search_stays_within_its_range(within):
    xs = []
    report = mc.oracle.audit(
        "legendre", lambda n, x: xs.append(x) or right(n, x), n=9, samples=40, within=within
    )
    low, high = map(float, within.split(":") if isinstance(within, str) else within)
    assert report.rows == len(set(xs)) == 40 and low <= min(xs) and max(xs) <= high


def test_a_range_with_few_numbers():
    assert mc.oracle.audit("legendre", right, n=2, within=(0.5, 0.5), samples=8).rows == 1
    assert mc.oracle.audit("legendre", right, n=2, x="-2:2:5", within="-1:1").rows == 3


@pytest.mark.parametrize("within", ["1", "1:0", (0, math.nan), (0, 1j), (math.inf, math.inf), 3, "1/3:1/3"])
def test_a_bad_range(within):
    with pytest.raises(ValueError, match="within"):
        mc.oracle.audit("legendre", right, n=2, within=within, samples=4)


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
def test_a_narrow_type(dtype):
    def rounded(n, x):
        assert type(x) is dtype
        return dtype(right(n, float(x)))

    unaware = mc.oracle.audit("legendre", lambda n, x: rounded(n, dtype(x)), n=7, samples=30, within=(-1, 1))
    assert f"--dtype {dtype.__name__}" in str(unaware)
    options = {"n": 7, "samples": 30, "dtype": dtype, "ulps": 0.5}
    assert mc.oracle.audit("legendre", rounded, **options).passed
    report = mc.oracle.audit("legendre", lambda n, x: np.nextafter(rounded(n, x), dtype(9)), **options)
    assert report.failed == report.rows == 30 and f"np.{dtype.__name__}(" in str(report)
