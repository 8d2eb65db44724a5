"""The public names and signatures. A change here that is not an addition breaks somebody's program."""

import doctest
import inspect
import re

import pytest

import mpclassical as mc
from tests.public_calls import EXPANSION_POINTS, public_functions

PRECISION = "dps=None, backend=None"
FUNCTION = "norm='standard', derivative=0"
POLYNOMIAL = f"*, {PRECISION}, {FUNCTION}, log=False, out=None"
ON_SEGMENT = POLYNOMIAL.replace("out=", "angle=False, out=")
PRODUCT = f"*, {PRECISION}, log=False, out=None"
RULE = f"*, {PRECISION}, index=None, weights='standard', ends=None"
LIMIT = "tolerance=16, ulps=None, dtype=None, dps=None"
WORKERS = "jobs=None, executor=None, scheduler=None"

SIGNATURES = {
    "jacobi": f"n, alpha, beta, x, {ON_SEGMENT}",
    "laguerre": f"n, alpha, x, {POLYNOMIAL}",
    "gegenbauer": f"n, alpha, x, {ON_SEGMENT}",
    "hermite": f"n, x, {POLYNOMIAL}",
    "hermite_e": f"n, x, {POLYNOMIAL}",
    "legendre": f"n, x, {ON_SEGMENT}",
    "chebyshev_t": f"n, x, {ON_SEGMENT}",
    "chebyshev_u": f"n, x, {ON_SEGMENT}",
    "besselj": f"nu, x, *, {PRECISION}",
    "assoc_legendre": f"n, m, x, *, {PRECISION}, log=False, angle=False, out=None",
    "sph_legendre": f"n, m, theta, {PRODUCT}",
    "sph_harm": f"n, m, theta, phi, {PRODUCT}",
    "wigner_d": f"j, m1, m2, beta, {PRODUCT}",
    "zernike": f"n, m, r, {PRODUCT}",
    "explain": f"family, *arguments, {PRECISION}, {FUNCTION}, angle=False",
    "gauss_jacobi": f"n, alpha, beta, {RULE}, interval=None",
    "gauss_gegenbauer": f"n, alpha, {RULE}, interval=None",
    "gauss_laguerre": f"n, alpha=0, {RULE}",
    "gauss_hermite": f"n, {RULE}",
    "gauss_hermite_e": f"n, {RULE}",
    "gauss_legendre": f"n, {RULE}, interval=None",
    "jacobi_zero_bounds": f"n, alpha, beta, *, {PRECISION}",
    "oracle.table": f"family, points=None, *, hard=None, seed=0, dps=None, {FUNCTION}, inputs=None, "
    f"dtype=None, output=None, name=None, format=None, encoding=None, {WORKERS}, **grid",
    "oracle.check": f"family, results, *, {LIMIT}, {FUNCTION}, inputs=None, column=None, "
    f"encoding=None, {WORKERS}, **rule",
    "oracle.audit": "family, function, *, signature=None, within=None, samples=300, seed=0, timeout=None, "
    f"{LIMIT}, {FUNCTION}, {WORKERS}, **grid",
    "oracle.rounded": f"family, *arguments, dtype=<class 'numpy.float64'>, {FUNCTION}, rounding='nearest'",
    "testing.assert_accurate": f"values, family, *arguments, {LIMIT}, {FUNCTION}",
    "testing.assert_encloses": f"intervals, family, *arguments, {FUNCTION}",
}
EXPANSION_KEYWORDS = {
    "": {"terms": 4, "dps": None, "backend": None},
    ".truncation_error": {"terms": 4},
    ".enclose": {"terms": 4, "dps": 50},
    ".terms_needed": {"tolerance": 1e-16},
    ".error_bound": {"terms": 4, "scaled": False},
    ".terms_for": {"tolerance": 1e-16, "scaled": False},
}
EXPANSION_ARGUMENTS = {"jacobi": "n alpha beta x", "laguerre": "n alpha x", "bessel": "nu x"}
PUBLIC = public_functions()


def test_the_names():
    expansions = {f"expansions.{name}{method}" for name in EXPANSION_POINTS for method in EXPANSION_KEYWORDS}
    assert set(PUBLIC) == {*SIGNATURES, *expansions}
    others = {"AccuracyError", "expansions", "oracle", "testing"}
    assert set(mc.__all__) == {name for name in SIGNATURES if "." not in name} | others
    assert set(mc.__all__) <= set(dir(mc))


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature(name):
    parameters = inspect.signature(PUBLIC[name]).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(bare) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("name, point", EXPANSION_POINTS.items(), ids=EXPANSION_POINTS)
def test_an_expansion_s_keywords(name, point):
    for method, keywords in EXPANSION_KEYWORDS.items():
        parameters = inspect.signature(PUBLIC[f"expansions.{name}{method}"]).parameters.values()
        assert {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY} == keywords
    expansion, names = PUBLIC[f"expansions.{name}"], EXPANSION_ARGUMENTS[name.split("_")[0]].split()
    assert expansion(**dict(zip(names, point, strict=True))) == expansion(*point)


def test_the_fields_of_results():
    assert mc.legendre(2, 0.5, log=True)._fields == ("sign", "log")
    explanation = mc.explain("legendre", 10**6, 0.5)
    assert isinstance(explanation.method, str) and isinstance(explanation.terms, int)
    for report in (
        mc.oracle.table("legendre", n=1, x=0.5),
        mc.oracle.check("legendre", [(1, 0.5, 0.5)]),
        mc.oracle.audit("legendre", lambda n, x: x, n=1, x=0.5),
    ):
        assert (report.rows, report.failed) == (1, 0) and 0 <= report.worst < 1


def test_every_docstring_has_a_summary_and_an_example():
    for name, function in PUBLIC.items():
        text = inspect.getdoc(function)
        assert text.split("\n\n")[0].endswith("."), name
        examples = doctest.DocTestParser().get_examples(text.partition("\nExamples\n--------\n")[2])
        assert any(f"{name.split('.')[-1]}" in example.source for example in examples), name


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_docstring_describes_each_parameter(name):
    section = re.search(r"\nParameters\n-+\n(.*?)\n\n\w+\n-+\n", inspect.getdoc(PUBLIC[name]), re.DOTALL)[1]
    headings = [line.partition(" : ")[0] for line in section.splitlines() if not line.startswith(" ")]
    assert set(re.findall(r"\w+", " ".join(headings))) == set(inspect.signature(PUBLIC[name]).parameters)
