"""Audits of a C library, which is compiled here."""

import json
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.cli import main
from mpclassical.oracle.calling.signatures import Signature
from mpclassical.oracle.calling.symbols import Symbol
from mpclassical.oracle.calling.trials import Trial

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="it needs a C compiler")

SOURCE = Path(__file__).parent / "samples" / "library.c"
COMPILE = ["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-O1"]
PLAIN = "double(int n, double x)"
LONG_DOUBLE = {53: "float64", 64: "extended", 113: "quad"}[np.finfo(np.longdouble).nmant + 1]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "libtest.so"
    subprocess.run([*COMPILE, "-shared", "-fPIC", SOURCE, "-o", path, "-lm"], check=True)
    return path


@pytest.fixture
def audit(library, monkeypatch):
    """The facts of an audit. Its symbols do no harm, so it spares the child processes."""
    monkeypatch.setattr(
        "mpclassical.oracle.auditing.bench.Guard", lambda trial, _: Unguarded(trial.code, trial.read)
    )

    def run(symbol, signature, family="legendre", **options):
        report = mc.oracle.audit(family, f"{library}:{symbol}", signature=signature, **options)
        return json.loads(pickle.loads(pickle.dumps(report)).to_json())

    return run


class Unguarded(Trial):
    def close(self):
        pass


def printed_by(lines, folder):
    blocks = "".join(f"{{ {line} }}\n" for line in lines)
    (folder / "main.c").write_text(f'#include "{SOURCE}"\nint main(void) {{\n{blocks}}}\n')
    subprocess.run([*COMPILE, folder / "main.c", "-o", folder / "main", "-lm"], check=True)
    return subprocess.check_output([folder / "main"], text=True).splitlines()


def test_each_type_and_its_reproducer(audit, tmp_path):
    cases = [
        ("plain", "double plain(const int n, double x);", "float64", np.float64),
        ("narrow", "float(float x, long int n)", "float32", np.float32),
        ("mixed", "double(int n, float x)", "float64", np.float64),
        ("wide", "long double(unsigned int n, long double x)", LONG_DOUBLE, np.longdouble),
        ("by_reference_", "double(int *n, const double* x)", "float64", np.float64),
        ("subroutine_", "void(long *n, long double *x, long double *value)", LONG_DOUBLE, np.longdouble),
    ]
    worst = []
    for symbol, signature, dtype, _ in cases:
        found = audit(symbol, signature, n=3, samples=24)
        assert (found["rows"], found["failed"], found["dtype"]) == (24, 0, dtype) and found["worst"] > 0
        worst.append(found["worst_rows"][0])
    texts = printed_by([row["reproducer"] for row in worst], tmp_path)
    for (*_, kind), row, text in zip(cases, worst, texts, strict=True):
        assert kind(text) == kind(row["value"])


@pytest.mark.skipif(LONG_DOUBLE == "float64", reason="a long double is a double here")
def test_no_digit_of_a_long_double_is_lost(audit):
    signature = "long double(unsigned n, long double x)"
    assert audit("wide", signature, n=1, x="0.1,1/3", ulps=0)["passed"]
    assert audit("truncating", signature, n=1, x="0.1,1/3")["failed"] == 2
    assert audit("truncating", signature, n=1, samples=20)["failed"] > 5


def test_a_complex_result(audit, tmp_path):
    found = audit(
        "harmonic", "double complex(int n, int m, double theta, double phi)", "sph_harm", n=1, samples=12
    )
    assert (found["rows"], found["failed"]) == (12, 0)
    row = found["worst_rows"][0]
    assert complex(*map(float, printed_by([row["reproducer"]], tmp_path)[0].split())) == pytest.approx(
        complex(row["value"]), rel=1e-15, abs=0
    )


def test_a_rule(audit, tmp_path):
    signature = "void(int n, double alpha, double node[], double *weight)"
    assert audit("rule", signature, "gauss_gegenbauer", n="4,7", alpha=0)["passed"]
    found = audit("rule", signature, "gauss_gegenbauer", n=5, alpha=1)
    assert found["failed"] == 5
    row = found["worst_rows"][0]
    assert printed_by([row["reproducer"]], tmp_path)[0].split()[1].startswith(row["weight"][:15])


def test_a_library_that_aborts_outside_its_domain(library, capfd, monkeypatch):
    monkeypatch.chdir(library.parent)
    command = ["audit", "legendre", "libtest.so:aborting", "--signature", PLAIN, "--n", "2,9", "--json"]
    assert main([*command, "--samples", "60", "--within", "-1:1"]) == 0
    assert json.loads(capfd.readouterr().out)["rows"] == 120
    assert main([*command, "--x", "-2:2:81"]) == 1
    printed = capfd.readouterr()
    found = json.loads(printed.out)
    assert (found["rows"], found["failed"], found["problems"]["crashed"]) == (162, 80, 80)
    assert all(word in found["worst_rows"][0]["reason"] for word in ("SIGABRT", "domain error"))
    assert printed.err.count("domain error") == 1 and printed.err.count("chatter from C") == 83
    assert [path.name for path in library.parent.iterdir()] == ["libtest.so"]  # and no core dump


def test_a_fault_an_exit_and_a_hang_are_findings_at_their_points(library):
    report = mc.oracle.audit("legendre", f"{library}:erratic", signature=PLAIN, n=2, x="0:1:5", timeout=1)
    rows = json.loads(report.to_json())["worst_rows"]
    assert {row["x"]: (row["problem"], row["reason"]) for row in rows if row["problem"]} == {
        "0.25": ("crashed", "SIGSEGV"),
        "0.5": ("crashed", "exit status 0"),
        "0.75": ("timed out", "no answer in 1 s"),
    }
    assert (report.rows, report.failed) == (5, 3)


@pytest.mark.parametrize(
    "signature, words",
    [
        ("double", "must look like 'double\\(int n, double x\\)'"),
        ("double(int, double)", "must name n, x"),
        ("double(int l, double x)", "must name n, x"),
        ("double(int n, double x, double x)", "each once"),
        ("double(int n, short x)", "type of x"),
        ("double(int n, double **x)", "type of x"),
        ("int(int n, double x)", "must return"),
        ("double *(int n, double x)", "must return"),
        ("void(int n, double x)", "must name n, x, value"),
        ("void(int n, double x, double value)", "value must be a pointer"),
    ],
)
def test_a_bad_signature(signature, words):
    with pytest.raises(ValueError, match=words):
        Signature.read(signature, ("n", "x"), ["value"])


def test_other_mistakes(audit, library):
    with pytest.raises(ValueError, match="no symbol absent"):
        audit("absent", PLAIN)
    with pytest.raises(ValueError, match="cannot load libabsent.so"):
        Trial(Symbol.read("libabsent.so:f", Signature.read(PLAIN, ("n", "x"), ["value"])), None)(None)
    with pytest.raises(ValueError, match="int n, which cannot hold 3000000000"):
        audit("plain", PLAIN, n=3 * 10**9, x=0)
    with pytest.raises(ValueError, match="must give x as float"):
        audit("plain", "double(int n, int x)")
    with pytest.raises(ValueError, match="--signature"):
        mc.oracle.audit("legendre", f"{library}:plain")
    with pytest.raises(ValueError, match="LIBRARY:SYMBOL"):
        mc.oracle.audit("legendre", abs, signature=PLAIN)
