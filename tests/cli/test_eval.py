import re
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest

from mpclassical.cli import main
from tests.oracle.exact import jacobi


@pytest.fixture
def evaluate(capsys):
    def run(command):
        assert main(["eval", *command.split()]) == 0
        return capsys.readouterr().out.splitlines()

    return run


@pytest.mark.parametrize("digits", [1, 20, 50, 2000])
def test_every_digit_is_right(evaluate, digits):
    (text,) = evaluate(f"jacobi 40 --dps {digits} -1/2 1/4 -1e-3")
    assert Decimal(text) == Context(digits).divide(*jacobi(40, "-1/2", "1/4", "-1e-3").as_integer_ratio())
    assert len(Decimal(text).as_tuple().digits) == digits


def test_an_enclosure_holds_the_value_as_printed(evaluate):
    (text,) = evaluate("jacobi 40 1/3 1/4 0.3 --dps 50 --enclose")
    middle, radius = map(Fraction, re.fullmatch(r"\[(\S+) \+/- (\S+)\]", text).groups())
    true = jacobi(40, "1/3", "1/4", "0.3")
    assert abs(middle - true) <= radius <= abs(true) / 10**50


@pytest.mark.parametrize(
    "command, expected",
    [
        ("legendre 2 0.3", "-0.36500000000000000000"),
        ("legendre 2 0.3 --dps 2", "-0.36"),
        ("legendre 1 0.3 --inputs double", "0.29999999999999998890"),
        ("legendre 1000001 0", "0"),
        ("legendre 2 0.3 --derivative 1 --dps 3", "0.900"),
        ("legendre 0 0.3 --norm orthonormal --dps 5", "0.70711"),
        ("legendre 0 0.5 --backend float64", "1.0"),
        ("hermite 2 -1+2j --dps 4", "-14.00-16.00j"),
        ("hermite 2 0.1j --dps 4", "-2.040+0j"),
    ],
)
def test_values(evaluate, command, expected):
    assert evaluate(command) == [expected]


def test_bessel(evaluate):
    with mpmath.workdps(40):
        assert evaluate("besselj 1/3 12.5") == [
            mpmath.nstr(mpmath.besselj("1/3", 12.5), 20, strip_zeros=False)
        ]


def test_the_explanation_follows_the_value(evaluate):
    value, explanation = evaluate("jacobi 1000000 1/3 1/4 0.3 --explain")
    assert [value] == evaluate("jacobi 1000000 1/3 1/4 0.3") and "term" in explanation


@pytest.mark.parametrize(
    "command, words",
    [
        ("jacobi 3 0.5", "n, alpha, beta, x"),
        ("jacoby 3 0.5", "family must be one of"),
        ("legendre -10001 0.5", "n must"),
        ("legendre 3 abc", "x must"),
        ("legendre 3 1e999999999", "exponent"),
        ("legendre 3 0.5 --dps 1000000000", "dps must"),
        ("legendre 3 0.5 --dps 30 --backend float64", "dps"),
        ("legendre 3 0.5 --enclose --backend float64", "--enclose"),
    ],
)
def test_mistakes(capsys, command, words):
    assert main(["eval", *command.split()]) == 2
    printed = capsys.readouterr()
    assert not printed.out and words in printed.err


@pytest.mark.parametrize(
    "command, expected",
    [
        ("chebyshev_t 1000000000 1e-9 --angle", lambda: mpmath.cos(1)),
        ("assoc_legendre 1 1 -2 --angle", lambda: -mpmath.sin(2)),
        ("wigner_d 1/2 1/2 -1/2 1", lambda: -mpmath.sin(0.5)),
        ("sph_legendre 5 -2 1", lambda: mpmath.spherharm(5, -2, 1, 0).real),
        ("legendre 11/5 1/8", lambda: mpmath.legendre(mpmath.mpf(11) / 5, 0.125)),
    ],
)
def test_angles_orders_and_other_degrees(evaluate, command, expected):
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(evaluate(f"{command} --dps 40 --explain")[0]) - expected()) < 1e-40
        assert abs(float(evaluate(f"{command} --backend float64")[0]) - expected()) < 1e-15
