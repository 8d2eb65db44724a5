"""The functions on the sphere and the disc as families of the oracle, against closed forms."""

import csv
import io
import json

import mpmath
import numpy as np
import pytest
from flint import acb, arb, ctx

import mpclassical as mc
from mpclassical.cli import main
from tests.oracle.programs import compile_and_run


def y_2_1(theta):
    return -(15 / (8 * arb.pi())).sqrt() * theta.sin() * theta.cos()


CASES = {  # the leading arguments, the last one's name, and the function of it on balls
    "assoc_legendre": ({"n": 2, "m": -1}, "x", lambda x: x * (1 - x * x).sqrt() / 2),
    "sph_legendre": ({"n": 2, "m": 1}, "theta", y_2_1),
    "sph_harm": ({"n": 2, "m": 1, "theta": 0.5}, "phi", lambda phi: y_2_1(arb(0.5)) * acb(0, phi).exp()),
    "wigner_d": ({"j": 0.5, "m1": 0.5, "m2": -0.5}, "beta", lambda beta: -(beta / 2).sin()),
    "zernike": ({"n": 3, "m": 1}, "r", lambda r: 3 * r * r * r - 2 * r),
}
POINTS = np.linspace(0.05, 0.95, 19)
every_family = pytest.mark.parametrize("family", CASES)


def balls(family, points=POINTS):
    with ctx.workprec(150):
        return [CASES[family][2](arb(float(point))) for point in points]


def doubles(family):
    return np.array([complex(ball) if family == "sph_harm" else float(ball) for ball in balls(family)])


@every_family
def test_assertions(family):
    arguments = (family, *CASES[family][0].values(), POINTS)
    mc.testing.assert_accurate(doubles(family), *arguments, ulps=0.5)
    mc.testing.assert_encloses(balls(family), *arguments)
    with pytest.raises(AssertionError, match=f"(?s)19 of 19.* {CASES[family][1]}=0"):
        mc.testing.assert_accurate(doubles(family) + 1e-13, *arguments)
    with pytest.raises(AssertionError, match="19 of 19"):
        mc.testing.assert_encloses(balls(family, POINTS + 1e-15), *arguments)


@every_family
@pytest.mark.parametrize("suffix", [".csv", ".json", ".h"])
def test_the_commands(family, suffix, tmp_path, capsys):
    leading, last, _ = CASES[family]
    flags = [word for name, value in leading.items() for word in (f"--{name}", str(value))]
    path, points = str(tmp_path / f"t{suffix}"), ",".join(map(str, POINTS))
    assert main(["table", family, *flags, f"--{last}", points, "-o", path]) == 0
    assert (
        main(["check", family, path]) == 0 == main(["check", family, path, "--column=double", "--ulps=0.5"])
    )
    capsys.readouterr()
    assert main(["table", family, path]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert list(rows[0])[: len(leading) + 1] == [*leading, last]
    assert [complex(row["double"]) for row in rows] == doubles(family).tolist()


@every_family
def test_hard_points(family):
    table = mc.oracle.table(family, **CASES[family][0], hard=9)
    report = mc.oracle.check(family, list(table), column="double")
    assert (report.rows, report.failed) == (9, 0)


def test_each_part_of_a_complex_interval_must_hold():
    (ball,) = balls("sph_harm", [0.25])
    for wrong in (acb(arb(ball.real, 1), ball.imag.mid()), acb(ball.real.mid(), arb(ball.imag, 1))):
        with pytest.raises(AssertionError, match="missing the true value"):
            mc.testing.assert_encloses(wrong, "sph_harm", 2, 1, 0.5, 0.25)
    mc.testing.assert_encloses((-1 - 1j, 0), "sph_harm", 2, 1, 0.5, 0.25)
    mc.testing.assert_encloses((-1, 0), "sph_harm", 2, 1, 0.5, 0)


def test_complex_values_as_programs_print_them():
    (value,) = map(complex, balls("sph_harm", [0.25]))
    real, imaginary = value.real, value.imag
    texts = [
        f"({real},{imaginary})",
        f"{real:.17e}{imaginary:+.17e}i",
        f"{real.hex()}{imaginary.hex()}j",
        value,
    ]
    text = "n m θ φ value\n" + "".join(f"2 1 0.5 0.25 {cell}\n" for cell in texts)
    assert mc.oracle.check("sph_harm", io.StringIO(text), ulps=0.5).passed


def test_a_table_of_values_far_below_the_doubles():
    table = mc.oracle.table("sph_harm", n=10**6, m="0,1e6", theta=1e-3, phi="0,1", format="json")
    assert mpmath.mpmathify(json.loads(str(table))["rows"][3]["value"]).real != 0
    assert mc.oracle.check("sph_harm", io.StringIO(str(table))).passed


def test_headers_hold_halves_and_imaginary_parts(tmp_path):
    mc.oracle.table("wigner_d", j="1/2", m1="1/2", m2="-1/2", beta=0.5, name="d", output=tmp_path / "d.h")
    mc.oracle.table("sph_harm", n=2, m=1, theta=0.5, phi=0.25, name="y", output=tmp_path / "y.h")
    program = '#include <stdio.h>\n#include "d.h"\n#include "y.h"\nint main(void) { printf("%g %lld %a %a", '
    printed = compile_and_run(tmp_path, program + "d[0].m2, y[0].m, y[0].value, y[0].imaginary); }\n").split()
    (value,) = map(complex, balls("sph_harm", [0.25]))
    assert printed[:2] == [b"-0.5", b"1"]
    assert [float.fromhex(text.decode()) for text in printed[2:]] == [value.real, value.imag]
