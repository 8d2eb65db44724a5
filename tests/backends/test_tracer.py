"""The contract of the backends on the C that the tracer writes, and its loops, branches and subroutines."""

import ctypes
import shutil
import subprocess
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import arb

from mpclassical.arguments.gaussian import Gaussian
from mpclassical.backends import compiled
from mpclassical.backends.build import traced
from mpclassical.backends.compiled.library import library
from mpclassical.backends.compiled.structure import described, split
from mpclassical.backends.float64 import Float64, adopted
from mpclassical.backends.kernel import Kernel
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag, Scaled

BLOCK = 96  # as in stage.h
FLAGS = ["-shared", "-fPIC", "-O1", "-ffp-contract=off", "-fno-math-errno", "-Wall", "-Wextra", "-Werror"]

MP = mpmath.mp.clone()
MP.prec = 200
RNG = np.random.default_rng(5)
SIZES = np.append(np.exp(RNG.uniform(-600, 600, 100)), RNG.uniform(0.4, 2.5, 200))
MODERATE = np.append(RNG.uniform(-30, 30, 200), RNG.uniform(-1, 1, 100) * 10.0 ** RNG.uniform(-12, 0, 100))

# Each is a function of any backend and of mpmath, its points, and the least size that its error refers to.
FUNCTIONS = {
    "sqrt": (lambda B, x: B.sqrt(x), SIZES, 0),
    "cbrt": (lambda B, x: B.cbrt(x), SIZES, 0),
    "log": (lambda B, x: B.log(x), SIZES, 1),
    "exp": (lambda B, x: B.exp(x / 8), MODERATE, 0),
    "atan2": (lambda B, x: B.atan2(abs(x + 3), x), MODERATE, 1),
    "quotient": (lambda B, x: (x * x + 1) / (x * 3), MODERATE, 0),
}


@pytest.fixture(params=["fma", "baseline"])
def run(request, tmp_path):
    """run(function, x, data) compiles the function as a kernel, and gives its results."""
    fused = request.param == "fma"
    if not (library() and shutil.which("cc")) or fused and not library().module.HAS_FMA:
        pytest.skip("needs a compiler, and a processor for this version")

    def run(function, x, data=None, **options):
        structure, values = split(data)
        text, count = traced(Kernel(function, 1, **options), structure, fused)
        built = tmp_path / f"{hash(text)}.so"
        command = ["cc", *FLAGS, f"-I{Path(compiled.__file__).parent}", "-xc", "-", "-lm", "-o", built]
        if not built.exists():
            subprocess.run(command, input=text, text=True, check=True)
        blocks = np.resize(np.array(x, float), (len(x) // BLOCK + 1, BLOCK))
        results = np.empty((len(blocks), count, BLOCK))
        for block, out in zip(blocks, results):
            ctypes.CDLL(str(built)).KERNEL(ctypes.c_ssize_t(BLOCK), values, block.ctypes, out.ctypes)
        return np.hstack(results)[:, : len(x)]

    return run


def on_numpy(function, x, data=None, **bits):
    with np.errstate(all="ignore"):
        return function(Float64(**bits), adopted(data), np.array(x, float))


def in_doubles(B, function, x):
    return (function(B, x),)


def in_pairs(B, function, x):
    value = function(B.extended, B.extended.number(x))
    return value.hi, value.lo


def worst_error(function, points, parts, floor):
    expected = [function(MP, MP.mpf(x)) for x in points]
    errors = [abs(MP.fsum(got) - true) / max(abs(true), floor) for true, *got in zip(expected, *parts)]
    assert not any(map(MP.isnan, errors))
    return max(errors)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_of_doubles_are_good_to_two_ulp(name, run):
    function, points, floor = FUNCTIONS[name]
    floor = 0 if name == "log" else floor
    assert worst_error(function, points, run(in_doubles, points, function), floor) <= 2 * 2.0**-52


@pytest.mark.parametrize("bits", [(104, 104), (86, 73)], ids=str)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_of_double_doubles(name, bits, run):
    function, points, floor = FUNCTIONS[name]
    parts = run(in_pairs, points, function, angle_bits=bits[0], log_bits=bits[1])
    kept = {"atan2": bits[0], "log": bits[1], "exp": bits[1]}.get(name, 104)
    assert worst_error(function, points, parts, floor) <= 8 * 2.0**-kept


def test_the_plain_logarithm_of_a_double_double(run):
    """Its error is absolute, however large the logarithm."""

    def log_of_third(B, x):
        return B.log(x / 3)

    for runner in (run, on_numpy):
        parts = runner(in_pairs, SIZES, log_of_third, log_bits=53)
        assert (
            max(abs(MP.fsum(got) - log_of_third(MP, MP.mpf(x))) for x, *got in zip(SIZES, *parts)) <= 2.0**-53
        )


def test_log_gamma(run):
    x = np.concatenate(
        [abs(MODERATE), np.arange(1.0, 20, 0.5), 10.0 ** np.arange(-280, 10, 7), [-0.5, -0.999]]
    )
    for runner in (run, on_numpy):
        parts = runner(in_pairs, x, lambda E, x: E.lgamma(x))
        assert max(abs(MP.fsum(got) - MP.loggamma(z).real) for z, *got in zip(x, *parts)) <= 2.0**-59


def test_a_large_extended_angle_keeps_its_digits(run):
    x = np.append(MODERATE * 1e12, MODERATE)
    sines, cosines = run(lambda B, _, x: B.sincos(B.extended.number(x) / 3), x)
    assert worst_error(lambda B, x: B.sin(x / 3), x, [sines], 1) <= 2.0**-52
    assert worst_error(lambda B, x: B.cos(x / 3), x, [cosines], 1) <= 2.0**-52


def test_special_values_are_those_of_numpy(run):
    x = np.array([0.0, -1.0, 5e-324, 1e-310, 709.7, 710.0, -745.0, -746.0, 1.7e308, np.inf, -np.inf, np.nan])
    found = run(lambda B, _, x: (B.exp(x), B.log(x), B.cbrt(x), B.sqrt(x)), x)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, [np.exp(x), np.log(x), np.cbrt(x), np.sqrt(x)], 2.0**-51)


def test_join_leaves_the_range_with_its_sign(run):
    def joined(B, _, log):
        return tuple(B.join(Scaled(m, B.extended.number(log))) for m in (-1.0, B.extended.number(-1)))

    for values in run(joined, [1000, -1000, 1e20, -1e20, 0]):
        assert values.tolist() == [-np.inf, 0, -np.inf, 0, -1] and np.signbit(values).all()


def test_lengths_flags_and_numbers_are_data(run):
    def kernel(B, data, x):
        coefficients, negated, shift = data
        value = B.polyval(coefficients, x)
        return (negated.either(lambda: -value, value) + B.number(shift),)

    x, structures = np.arange(-3.0, 4), set()
    for coefficients, negated, shift in [
        ([2.0], False, 0),
        ([1.0, -2.0], True, 5),
        ([3.0, 0.0, 1.0, 7.0], True, -1),
    ]:
        data = coefficients, Flag(negated), arb(shift)
        assert np.array_equal(
            run(kernel, x, data)[0], (-1) ** negated * np.polyval(coefficients[::-1], x) + shift
        )
        structures.add(split(data)[0])
    assert len(structures) == 1


def test_a_loop_updates_its_variables_all_at_once(run):
    def fibonacci(B, rows, x):
        return B.iterate(lambda state, _: (state[1], state[0] + state[1]), (0.0, x), rows)

    assert np.array_equal(run(fibonacci, [1, 2], [0.0] * 10), [[55, 110], [89, 178]])


def test_rank(run):
    borders = [-np.inf, -1.0, 0.0, 0.0, 2.0]
    for x in (np.arange(-40.0, 40), np.arange(2.0, 99)):
        for runner in (run, on_numpy):
            ranks = runner(lambda B, borders, x: (B.rank(borders, x),), x, borders)[0]
            assert np.array_equal(ranks, np.searchsorted(borders, x, "right"))


def test_each_point_repeats_by_its_own_count(run):
    def rising(B, _, count):
        E = B.extended
        one = Gaussian(E.number(1), E.number(0))
        product = B.repeat(lambda product, k: product * Gaussian(E.number(k), E.number(1)), one, count)
        return product.real.hi, product.imag.hi

    counts = np.append(RNG.integers(-2, 12, 50), np.nan)
    expected = [np.prod(np.arange(count) + 1j) for count in np.nan_to_num(counts)]
    for real, imag in (run(rising, counts), run(rising, counts, wide=True), on_numpy(rising, counts)):
        assert np.array_equal(real + 1j * imag, expected)


def test_a_subroutine_serves_several_calls(run):
    def twice(B, _, x):
        call = B.outlined(lambda a, b: (a - b, a * b))
        return call(*call(x, 3.0))

    x = np.arange(-20.0, 20)
    assert np.array_equal(run(twice, x, wide=True), [-2 * x - 3, (x - 3) * 3 * x])


def test_whole_parts(run):
    x = np.append(np.arange(-4, 4, 0.25), [2.0**51 + 0.5, -(2.0**52) - 1, 2.0**53 + 2, 1e300])
    found = run(lambda B, _, x: (B.rint(x), x // 2, x % 2), x)
    assert np.array_equal(found, [np.rint(x), x // 2, x % 2])


def test_an_exact_kernel_rounds_each_operation(run):
    x = SIZES[100:]
    found = run(lambda B, _, x: (x * x - 1 / x + B.sqrt(x) * 3,), x, exact=True)[0]
    assert np.array_equal(found, x * x - 1 / x + np.sqrt(x) * 3)


@pytest.mark.parametrize(
    "kernel, data, message",
    [
        (lambda B, _, x: (x if x > 0 else -x,), (), "must not branch"),
        (lambda B, rows, x: (sum(rows),), [1.0], "loop over a list with iterate"),
        (lambda B, rows, x: (rows[1],), [1.0, 2.0], "cannot index"),
        (lambda B, rows, x: (B.iterate(lambda s, _: (s, s), x, rows),), [1.0], "state like"),
        (lambda B, _, x: (x,), [1.0, Pair(1.0)], "must be alike"),
    ],
)
def test_what_cannot_be_traced_is_refused(kernel, data, message):
    with pytest.raises(TypeError, match=message):
        traced(Kernel(kernel, 1), split(data)[0], True)


def test_a_function_without_a_name_of_its_own_cannot_be_structure():
    with pytest.raises(TypeError, match="no name tells it from others"):
        described(split((1.0, lambda: 0))[0])
