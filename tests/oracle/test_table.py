import csv
import io
import json
import math
import subprocess
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np
import pytest

import mpclassical as mc
from tests.oracle.exact import jacobi, legendre
from tests.oracle.programs import compile_and_run

SAMPLES = Path(__file__).parent / "samples"
NASTY = ["=1+2", "@SUM(A1)", "-cmd", 'a"b\\', "*/ ??/", "two\nlines", "Szegő}", "a;=1"]


def labelled_points():
    text = io.StringIO()
    csv.writer(text).writerows([("n", "x", "=label"), *((3, 0.5, label) for label in NASTY)])
    return io.StringIO(text.getvalue())


@pytest.mark.parametrize("inputs, read", [("double", float), ("decimal", Fraction)])
def test_rows_hold_the_exact_values(inputs, read):
    table = mc.oracle.table(
        "jacobi", n="0,7,40", alpha="1/3", beta=-0.25, x="-1:1:7,2.5", dps=30, inputs=inputs
    )
    rows = list(csv.DictReader(io.StringIO(str(table))))
    assert rows == list(table) and len(rows) == table.rows == 24
    assert [read(row["x"]) for row in rows[:3]] == [read(Fraction(k, 3)) for k in (-3, -2, -1)]
    for row in rows:
        true = jacobi(int(row["n"]), read(row["alpha"]), read(row["beta"]), read(row["x"]))
        assert abs(Fraction(row["value"]) - true) <= Fraction(row["radius"]) <= abs(true) / 10**29
        assert float(row["double"]) == float(true)
    assert table.failed == 0 and 0 < table.worst < 1e-13


@pytest.mark.parametrize("name", ["table.csv", "table.json", "table.h"])
@pytest.mark.parametrize(
    "family, grid",
    [
        ("jacobi", {"n": "5,1e6", "alpha": "1/3", "beta": 0.25, "x": "-1,0.3", "inputs": "decimal"}),
        ("hermite", {"n": "3,1e9", "x": "0,0.3"}),
        ("besselj", {"nu": "0,1/3", "x": "0,12.3"}),
    ],
)
def test_what_table_writes_check_reads(tmp_path, name, family, grid):
    mc.oracle.table(family, **grid, output=tmp_path / name)
    for column in (None, "double"):
        report = mc.oracle.check(family, tmp_path / name, column=column)
        assert report.passed and report.rows == 4
    assert str(mc.oracle.table(family, tmp_path / name)) == str(mc.oracle.table(family, **grid))


@pytest.mark.parametrize("name", ["table-1.csv", "table-1.json", "table-1.h"])
def test_the_stored_samples_are_still_read(name):
    report = mc.oracle.check("jacobi", SAMPLES / name)
    assert report.passed and report.rows == 6


def test_the_stored_samples_fields_are_still_written():
    stored = json.loads((SAMPLES / "table-1.json").read_text())
    fresh = json.loads(str(mc.oracle.table("jacobi", SAMPLES / "table-1.json", format="json")))
    assert stored.keys() <= fresh.keys() and stored["rows"][0].keys() <= fresh["rows"][0].keys()
    stored = json.loads((SAMPLES / "report-1.json").read_text())
    fresh = json.loads(mc.oracle.check("jacobi", SAMPLES / "results-1.txt").to_json())
    assert stored.keys() <= fresh.keys() and stored["worst_rows"][0].keys() <= fresh["worst_rows"][0].keys()
    assert (fresh["rows"], fresh["failed"]) == (stored["rows"], stored["failed"]) == (3, 1)


def test_a_table_of_another_function_is_refused(tmp_path):
    mc.oracle.table("legendre", n=3, x=0.5, norm="orthonormal", derivative=1, output=tmp_path / "t.json")
    assert mc.oracle.check("legendre", tmp_path / "t.json", norm="orthonormal", derivative=1).passed
    with pytest.raises(ValueError, match="norm 'orthonormal'"):
        mc.oracle.check("legendre", tmp_path / "t.json")


def test_a_c_program_reads_the_header_and_check_reads_the_program(tmp_path):
    mc.oracle.table("legendre", n="2,7", x="-1:1:9", hard=6, output=tmp_path / "table.h")
    printed = compile_and_run(
        tmp_path,
        r"""
        #include <stdio.h>
        #include "table.h"
        int main(void) {
            puts("n x value stored");
            for (size_t i = 0; i < MPCLASSICAL_LEGENDRE_COUNT; i++) {
                const struct mpclassical_legendre_row *row = &mpclassical_legendre[i];
                double before = 0, p = 1;
                for (int k = 0; k < row->n; k++) {
                    double next = ((2 * k + 1) * row->x * p - k * before) / (k + 1);
                    before = p, p = next;
                }
                printf("%lld %a %.17g %a\n", row->n, row->x, i == 4 ? p + 1e-12 : p, row->value);
            }
            return 0;
        }
        """,
    )
    report = mc.oracle.check("legendre", io.BytesIO(printed))
    assert (report.rows, report.failed) == (30, 1) and "line 6:" in str(report)
    assert mc.oracle.check("legendre", io.BytesIO(printed), column="stored", tolerance=0.5).passed


def test_a_user_s_text_stays_text_in_c(tmp_path):
    mc.oracle.table("legendre", labelled_points(), output=tmp_path / "table.h")
    loop = f'for (int i = 0; i < {len(NASTY)}; i++) printf("%s|", mpclassical_legendre[i].extra[0]);'
    printed = compile_and_run(
        tmp_path, f'#include <stdio.h>\n#include "table.h"\nint main(void) {{ {loop} }}\n'
    )
    assert printed.decode().split("|")[:-1] == NASTY
    assert mc.oracle.check("legendre", tmp_path / "table.h").rows == len(NASTY)


def test_two_headers_of_one_family_need_two_names(tmp_path):
    for file, n, name in (("a.h", 2, None), ("b.h", 3, None), ("c.h", 3, "cubic")):
        mc.oracle.table("legendre", n=n, x=0.5, name=name, output=tmp_path / file)
    includes = '#include <stdio.h>\n#include "a.h"\n#include "a.h"\n#include "{}"\n'
    program = (
        'int main(void) { printf("%g %g", mpclassical_legendre[0].value, cubic[CUBIC_COUNT - 1].value); }\n'
    )
    assert compile_and_run(tmp_path, includes.format("c.h") + program) == b"-0.125 -0.4375"
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        compile_and_run(
            tmp_path, includes.format("b.h") + "int main(void) { return !mpclassical_legendre[0].n; }\n"
        )
    assert b"another --name" in refusal.value.stderr


@pytest.mark.parametrize("language", ["c", "c++"])
def test_a_header_holds_numbers_and_text_of_any_length(tmp_path, language):
    x, note = "0." + "123456789" * 500, "it's {é}\\" * 600
    points = io.StringIO(f"n,x,note\n1,{x},{note}\n2,0.5,short\n")
    mc.oracle.table("legendre", points, inputs="decimal", dps=2000, name="t", output=tmp_path / "t.h")
    program = '#include <stdio.h>\n#include "t.h"\n'
    program += 'int main(void) { printf("%s|%s", t[0].text.x, t[0].extra[0]); }\n'
    assert compile_and_run(tmp_path, program, language).decode() == f"{x}|{note}"
    assert max(map(len, (tmp_path / "t.h").read_text().splitlines())) <= 4095
    assert [row["x"] for row in mc.oracle.table("legendre", tmp_path / "t.h")] == [x, "0.5"]


@pytest.mark.parametrize("name", ["t.npz", "t.parquet", "t.XLSX", "t.csv.gz", "t.f90"])
def test_a_format_that_is_not_written_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="cannot write a .* file"):
        mc.oracle.table("legendre", n=1, x=0, output=tmp_path / name)
    assert not list(tmp_path.iterdir())
    assert mc.oracle.table("legendre", n=1, x=0, output=tmp_path / name, format="csv").rows == 1


def test_a_user_s_text_stays_text_in_a_spreadsheet():
    rows = csv.reader(io.StringIO(str(mc.oracle.table("legendre", labelled_points()))))
    assert [row[-1] for row in rows] == ["'=label", "'=1+2", "'@SUM(A1)", "'-cmd", *NASTY[3:]]


def test_hard_points_are_seeded_and_hard():
    def points(seed):
        return [float(row["x"]) for row in mc.oracle.table("legendre", n=50, hard=40, seed=seed)]

    xs = points(0)
    assert len(set(xs)) == 40 and xs == points(0) != points(1)
    assert (xs[0], xs[-1]) == (-1, 1) and sum(0 < 1 - abs(x) < 1e-6 for x in xs) >= 3
    assert sum(legendre(50, x) * legendre(50, math.nextafter(x, 2)) < 0 for x in xs) >= 5


def test_hard_points_reach_the_turning_point():
    xs = [float(row["x"]) for row in mc.oracle.table("hermite", n=10**6, hard=30)]
    assert sum(abs(abs(x) - math.sqrt(2e6 + 1)) < 1 for x in xs) >= 3


@pytest.mark.parametrize(
    "options, message",
    [
        ({"n": 3}, "needs points"),
        ({"x": 0}, "needs values of n"),
        ({"n": 3, "x": 0, "alpha": 1}, "no alpha"),
        ({"n": 3, "x": "0:1"}, "START:STOP:COUNT"),
        ({"n": 3, "x": []}, "no values"),
        ({"n": 3, "x": "0:1:1e12"}, "10,000,000"),
        ({"n": range(10**4), "x": "0:1:1001"}, "10,010,000 rows"),
        ({"n": "1e100", "x": 0}, "n must"),
        ({"n": 3, "x": "1e999999999"}, "exponent"),
        ({"n": 3, "x": 0, "dps": 10**9}, "dps"),
        ({"n": 3, "x": 1j}, "real"),
        ({"n": 3, "points": [(3, 0)]}, "not both"),
        ({"n": 3, "x": 0, "format": "c", "name": "a-b"}, "identifier"),
        ({"n": 3, "x": 0, "format": "c", "name": "double"}, "no keyword"),
        ({"n": 3, "x": 0, "name": "a"}, "no C header"),
        ({"n": 3, "x": 1e30, "dtype": "float16"}, "no float16 can hold x"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(ValueError, match=message):
        mc.oracle.table("legendre", **options)


def test_bessel_functions_against_flint():
    (row,) = mc.oracle.table("besselj", nu=np.float32(2.5), x=7, dps=40)
    with flint.ctx.workprec(300):
        assert flint.arb(row["value"], row["radius"]).contains(flint.arb(7).bessel_j(2.5))


def test_each_row_of_json_may_say_how_its_inputs_are_read():
    row = {"n": 1, "x": "0.3", "lower": "0.3", "upper": "0.3"}
    report = mc.oracle.check("legendre", io.StringIO(json.dumps([row, row | {"inputs": "decimal"}])))
    assert (report.rows, report.failed) == (2, 1)


def test_a_json_table_may_have_its_keys_in_any_order():
    written = json.loads(str(mc.oracle.table("legendre", n=3, x="0.3", derivative=1, format="json")))
    text = json.dumps(dict(reversed(written.items())) | {"version": 1.0})
    assert mc.oracle.check("legendre", io.StringIO(text), derivative=1).passed
    with pytest.raises(ValueError, match="is a table for derivative '1', not '0'"):
        mc.oracle.check("legendre", io.StringIO(text))


@pytest.mark.parametrize("inputs, read", [("double", float), ("decimal", str)])
def test_a_degree_that_is_not_whole_is_an_input_like_the_others(tmp_path, inputs, read):
    degrees = ["1000.3", "-2.5", "3"]
    with flint.ctx.workprec(200):
        balls = [(flint.arb(read(n)) * flint.arb(0.25).acos()).cos() for n in degrees]  # T_n(1/4)
    path = tmp_path / "t.h"
    mc.oracle.table("chebyshev_t", n=degrees, x=0.25, inputs=inputs, name="t", output=path)
    assert mc.oracle.check("chebyshev_t", path).passed
    program = '#include <stdio.h>\n#include "t.h"\nint main(void) { puts("n x value");\n'
    program += 'for (int i = 0; i < 3; i++) printf("%g %g %a\\n", t[i].n, t[i].x, t[i].value); }\n'
    printed = compile_and_run(tmp_path, program).decode()
    assert [float.fromhex(text) for text in printed.split()[5::3]] == list(map(float, balls))
    for way in ("double", "decimal"):
        assert mc.oracle.check("chebyshev_t", io.StringIO(printed), inputs=way).failed == (way != inputs)
    mc.testing.assert_accurate(
        list(map(float, balls)), "chebyshev_t", list(map(read, degrees)), 0.25, ulps=0.5
    )
    mc.testing.assert_encloses(balls, "chebyshev_t", list(map(read, degrees)), 0.25)
