"""The contract of the backends, on compiled kernels, and the tracer's loops and branches."""

import mpmath
import numpy as np
import pytest
from flint import arb

from mpclassical.backends.machines import machine
from mpclassical.backends.pair import Pair
from mpclassical.backends.protocol import Flag, Scaled

pytest.importorskip("numba")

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


def run(kernel, x, data=(), B=None):
    return (B or machine("jit")).bind(kernel, data)(np.array(x, float))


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
def test_functions_of_doubles_are_good_to_two_ulp(name):
    function, points, floor = FUNCTIONS[name]
    floor = 0 if name == "log" else floor
    assert worst_error(function, points, run(in_doubles, points, function), floor) <= 2 * 2.0**-52


@pytest.mark.parametrize("bits", [(104, 104), (86, 73)], ids=str)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_of_double_doubles(name, bits):
    function, points, floor = FUNCTIONS[name]
    parts = run(in_pairs, points, function, machine("jit", *bits))
    kept = {"atan2": bits[0], "log": bits[1], "exp": bits[1]}.get(name, 104)
    assert worst_error(function, points, parts, floor) <= 8 * 2.0**-kept


@pytest.mark.parametrize("backend", ["float64", "jit"])
def test_the_plain_logarithm_of_a_double_double(backend):
    """Its error is absolute, however large the logarithm."""

    def log_of_third(B, x):
        return B.log(x / 3)

    parts = run(in_pairs, SIZES, log_of_third, machine(backend, 86, 53))
    assert max(abs(MP.fsum(got) - log_of_third(MP, MP.mpf(x))) for x, *got in zip(SIZES, *parts)) <= 2.0**-53


def test_a_large_extended_angle_keeps_its_digits():
    x = np.append(MODERATE * 1e12, MODERATE)
    sines, cosines = run(lambda B, _, x: B.sincos(B.extended.number(x) / 3), x)
    assert worst_error(lambda B, x: B.sin(x / 3), x, [sines], 1) <= 2.0**-52
    assert worst_error(lambda B, x: B.cos(x / 3), x, [cosines], 1) <= 2.0**-52


def test_special_values_are_those_of_numpy():
    x = np.array([0.0, -1.0, 5e-324, 1e-310, 709.7, 710.0, -745.0, -746.0, 1.7e308, np.inf, -np.inf, np.nan])
    found = run(lambda B, _, x: (B.exp(x), B.log(x), B.cbrt(x), B.sqrt(x)), x)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, [np.exp(x), np.log(x), np.cbrt(x), np.sqrt(x)], 2.0**-51)


def test_join_leaves_the_range_with_its_sign():
    def joined(B, _, log):
        return tuple(B.join(Scaled(m, B.extended.number(log))) for m in (-1.0, B.extended.number(-1)))

    for values in run(joined, [1000, -1000, 1e20, -1e20, 0]):
        assert values.tolist() == [-np.inf, 0, -np.inf, 0, -1] and np.signbit(values).all()


def test_lengths_flags_and_numbers_are_data():
    def kernel(B, data, x):
        coefficients, negated, shift = data
        value = B.polyval(coefficients, x)
        return (negated.either(lambda: -value, value) + B.number(shift),)

    x, programs = np.arange(-3.0, 4), set()
    for coefficients, negated, shift in [
        ([2.0], False, 0),
        ([1.0, -2.0], True, 5),
        ([3.0, 0.0, 1.0, 7.0], True, -1),
    ]:
        runner = machine("jit").bind(kernel, (coefficients, Flag(negated), arb(shift)))
        assert np.array_equal(runner(x)[0], (-1) ** negated * np.polyval(coefficients[::-1], x) + shift)
        programs.add(id(runner.program))
    assert len(programs) == 1


def test_a_loop_updates_its_variables_all_at_once():
    def fibonacci(B, rows, x):
        return B.iterate(lambda state, _: (state[1], state[0] + state[1]), (0.0, x), rows)

    assert np.array_equal(run(fibonacci, [1, 2], [0.0] * 10), [[55, 110], [89, 178]])


@pytest.mark.parametrize("backend", ["float64", "jit"])
def test_rank(backend):
    borders = [-np.inf, -1.0, 0.0, 0.0, 2.0]
    for x in (np.arange(-40.0, 40), np.arange(2.0, 99)):
        ranks = run(lambda B, borders, x: (B.rank(borders, x),), x, borders, machine(backend))[0]
        assert np.array_equal(ranks, np.searchsorted(borders, x, "right"))


@pytest.mark.parametrize("length", [0, 1, 7, 31, 32, 33, 100])
def test_nothing_is_written_outside_the_results(length):
    x, doubles, small = (
        np.arange(float(length)),
        np.full(length + 80, -1.0),
        np.full(length + 80, -1, np.int8),
    )
    machine("jit").bind(twice_and_as_byte, ())(x, [doubles[40:-40], small[40:-40]])
    assert doubles.tolist() == [-1] * 40 + list(2 * x) + [-1] * 40
    assert small.tolist() == [-1] * 40 + list(x) + [-1] * 40


def twice_and_as_byte(B, _, x):
    return 2 * x, B.byte(x)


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
        machine("jit").bind(kernel, data)
