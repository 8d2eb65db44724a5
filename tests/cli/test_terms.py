import json

import mpmath
import pytest
from flint import arb

import mpclassical as mc
from mpclassical.cli import main


def run(capsys, line, *more):
    status = main(["terms", *line.split(), *map(str, more)])
    return status, *capsys.readouterr()


def as_json(capsys, line):
    status, out, _ = run(capsys, line, "--json")
    assert status == 0
    return json.loads(out)


def test_each_error_holds_the_rest_of_the_power_series(capsys):
    report = as_json(capsys, "bessel_series 1/2 2 --tolerance 1e-10")
    with mpmath.workdps(40):
        terms = [(-1) ** k / (mpmath.factorial(k) * mpmath.gamma(k + 1.5)) for k in range(40)]
        envelope = 1 / mpmath.sqrt(mpmath.pi)  # J_(1/2) is a pure wave
        errors = [sum(terms[k:]) / envelope for k in range(1, 20)]
    assert report["terms_needed"] == next(k for k, error in enumerate(errors, 1) if abs(error) <= 1e-10)
    assert len(report["errors"]) == report["terms_needed"] + 2
    for row, error in zip(report["errors"], errors):
        assert arb(row["error"], row["radius"]).contains(arb(error))
        assert float(row["radius"]) < 1e-5 * abs(error)


def test_text_marks_the_least_count(capsys):
    status, out, _ = run(capsys, "jacobi_elementary 1000 1/3 1/4 -0.3 --list 7")
    rows = [line for line in out.splitlines() if "+/-" in line]
    assert status == 0 and len(rows) == 7 and "enough" in rows[2] and "3 terms" in out and "decimal" in out


def test_a_divergent_series_reports_its_best_count(capsys):
    """Hankel's terms are least at k = 2x, which is the fifth pair."""
    _, out, _ = run(capsys, "bessel_hankel 0 5")
    assert "No count up to 100" in out and "best is 5 terms" in out
    assert as_json(capsys, "bessel_hankel 0 5")["terms_needed"] is None


def test_an_exact_expansion(capsys):
    _, out, _ = run(capsys, "bessel_hankel 1/2 5")
    assert "    1   0 +/- " in out and "1 term." in out


def test_inputs_may_be_doubles(capsys):
    decimal, double = (
        as_json(capsys, f"bessel_hankel 0 10000000000000000.3 --inputs {how}")
        for how in ("decimal", "double")
    )
    assert double["point"]["x"] == "1e+16" and decimal["errors"][0] != double["errors"][0]


def test_a_map_agrees_with_terms_needed(capsys):
    report = as_json(capsys, "jacobi_elementary 20:2000:3 1/3 1/4 -0.9:1:3")
    assert [point["n"] for point in report["points"][::3]] == ["20", "200", "2000"]
    assert (report["outside"], report["unreached"]) == (3, 1)
    assert report["worst"] == {
        "point": {"n": "20", "alpha": "1/3", "beta": "0.25", "x": "-0.9"},
        "terms_needed": None,
    }
    for point in report["points"]:
        count, inside = point.pop("terms_needed"), point.pop("in_domain")
        assert inside == (point["x"] != "1")
        assert count == (mc.expansions.jacobi_elementary.terms_needed(**point) if inside else None)


def test_a_map_names_its_worst_point_and_its_limits(capsys):
    _, out, _ = run(capsys, "bessel_hankel 0 20:100:20")
    count = mc.expansions.bessel_hankel.terms_needed(0, 20)
    assert (
        f"Worst point found: {count} terms, at nu = 0, x = 20." in out and "proven at its points only" in out
    )


@pytest.mark.parametrize("numbers", ["10 30", "1/2 5", "0 0:40:5", "1:100:3 0:60:4", "0:1:2 1:2:2"])
def test_pictures(capsys, tmp_path, numbers):
    pytest.importorskip("matplotlib")
    assert run(capsys, f"bessel_hankel {numbers} --plot", tmp_path / "terms.png")[0] == 0
    assert (tmp_path / "terms.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("jacobi 1 2 3 4", "jacobi_elementary"),
        ("bessel_debye 1", "nu x"),
        ("bessel_debye 1 1", "turning point"),
        ("bessel_debye 1 2j", "x must be real"),
        ("bessel_debye -1 1:2", "no point of the map"),
        ("bessel_debye 1 2 --tolerance 0", "tolerance"),
        ("bessel_debye 1 2 --list 101", "--list"),
        ("bessel_debye 1 2:3 --list 5", "--list"),
        ("jacobi_bessel 1.5:3 1 1 0", "n must be a whole number"),
        ("jacobi_bessel 1:3 1:2 1:2 0", "at most two"),
    ],
)
def test_bad_input(capsys, line, text):
    status, out, err = run(capsys, line)
    assert (status, out) == (2, "") and text in err


def test_a_proof_prints_its_sentence_and_rounds_outwards(capsys):
    line = "laguerre_bessel 100:inf 1/3 0:0.3 --prove --scaled --tolerance 1e-9"
    (status, out, _), report = run(capsys, line), as_json(capsys, line)
    sentence, bound, worst, _ = out.splitlines()
    assert status == 0 and report["proven"] and report["stuck"] is None
    assert sentence == (
        f"{report['terms']} terms of laguerre_bessel are enough for an error of at most 1e-09*E, "
        "for all n >= 100, alpha = 1/3, 0 <= x/(4 kappa) <= 0.3."
    )
    upper, lower = (float(text.split("*E")[0].split()[-1]) for text in (bound, worst))
    assert (
        0.99 * report["lower"] < lower <= report["lower"] < report["upper"] <= upper < 1.01 * report["upper"]
    )
    error = mc.expansions.laguerre_bessel.truncation_error(**report["worst"], terms=report["terms"])
    assert report["lower"] <= abs(error) <= report["upper"] <= 1e-9


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("jacobi_large_parameters 100000 90 75 -0.7:0.7 --budget 50", "<= inf*E"),
        ("jacobi_large_parameters 100000 90 75 -0.7:0.7 --budget 50 --terms 5", "stuck at n = 100000"),
        ("laguerre_simple_bessel 50 0 0:1 --terms 2", "2 terms"),
        ("jacobi_elementary 10 0 0 0.8:0.9", "Worst point"),
    ],
)
def test_what_is_not_proven_is_not_passed_off(capsys, line, said):
    status, out, _ = run(capsys, line, "--prove")
    assert status == 1 and "not proven enough" in out and said in out
    assert (
        json.loads(run(capsys, line, "--prove", "--json")[1], parse_constant=pytest.fail)["proven"] is False
    )


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("laguerre_airy 50 0 1:2:9 --prove", "LOW:HIGH"),
        ("laguerre_airy 50 0 1:inf --prove", "finite"),
        ("laguerre_airy 50 0 1:2 --scaled", "--scaled needs --prove"),
        ("laguerre_airy 50 0 1:2 --prove --list 0", "--list does not go with"),
        ("laguerre_airy 50 0 1:2 --prove --budget 0", "--budget"),
        ("jacobi_large_beta 5:9 0 99 1 --prove", "range of n"),
    ],
)
def test_a_bad_proof(capsys, line, said):
    status, out, err = run(capsys, line)
    assert (status, out) == (2, "") and said in err
