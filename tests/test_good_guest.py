"""The library inside somebody else's program: settings, Ctrl-C, threads, pickles, memory and inputs."""

import copy
import decimal
import functools
import gc
import inspect
import multiprocessing
import pickle
import random
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest

import mpclassical as mc
from mpclassical.backends.balls import holds_lock
from tests.public_calls import LINE, calls, exactly, public_functions

CALLS = calls()
NAMES = sorted({name for name, _ in CALLS})


def settings():
    return {
        "flint": (flint.ctx.prec, flint.ctx.cap, flint.ctx.pretty, flint.ctx.unicode, flint.ctx.threads),
        "flint's lock": holds_lock(),
        "mpmath": (mpmath.mp.prec, mpmath.iv.prec, mpmath.mp.pretty, mpmath.mp.trap_complex),
        "gmpy2": repr(gmpy2.get_context()),
        "numpy": (np.geterr(), np.get_printoptions()),
        "decimal": repr(decimal.getcontext()),
        "random": (random.getstate(), np.random.get_state()[1].tobytes()),
    }


def set_awkwardly(bits):
    flint.ctx.prec = mpmath.mp.prec = mpmath.iv.prec = bits
    flint.ctx.cap, flint.ctx.pretty, flint.ctx.unicode = 1, False, True
    mpmath.mp.pretty = mpmath.mp.trap_complex = True
    gmpy2.set_context(gmpy2.context(precision=2, round=gmpy2.RoundUp, trap_inexact=True))
    np.seterr(all="raise")
    np.set_printoptions(precision=1, legacy="1.13")
    decimal.setcontext(decimal.Context(prec=1, traps=[decimal.Inexact, decimal.FloatOperation]))
    warnings.simplefilter("error")


def results_with_awkward_settings(bits):
    """In reverse order, so that the caches hold other things too."""
    set_awkwardly(bits)
    before = settings()
    return [(exactly(call()), settings() == before) for _, call in reversed(calls())][::-1]


def results_from_threads(digits):
    """Each thread makes every call at its own precision, in its own order."""
    sys.setswitchinterval(1e-5)

    def results(dps):
        shuffled = list(enumerate(calls(dps)))
        random.Random(dps).shuffle(shuffled)
        return [result for _, result in sorted((index, exactly(call())) for index, (_, call) in shuffled)]

    before = settings()
    with ThreadPoolExecutor(len(digits)) as pool:
        return list(pool.map(results, digits)), settings() == before


def in_new_process(function, *arguments):
    """With empty caches, so that whatever they keep is made under the conditions of the test."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:  # leaving it kills the worker
        return pool.apply_async(function, arguments).get(timeout=240)


@functools.cache
def plain_results(dps=30):
    return [exactly(call()) for _, call in calls(dps)]


def test_every_public_function_is_tried():
    assert {name for name in public_functions() if name.count(".") < 2} <= set(NAMES)


@pytest.mark.parametrize("bits", [2, 9000])
def test_the_caller_s_settings_neither_matter_nor_change(bits):
    found = in_new_process(results_with_awkward_settings, bits)
    for (_, call), (result, unchanged), expected in zip(CALLS, found, plain_results(), strict=True):
        assert result == expected and unchanged, call


def test_threads_at_different_precisions():
    digits = (5, 30, 70)
    found, unchanged = in_new_process(results_from_threads, digits)
    assert unchanged
    for dps, results in zip(digits, found):
        for (_, call), result, expected in zip(calls(dps), results, plain_results(dps), strict=True):
            assert result == expected, call


def test_a_call_without_dps_follows_the_caller_and_not_another_thread():
    stop = threading.Event()

    def disturb():
        while not stop.is_set():
            mc.legendre(10**6, "0.3", dps=300, backend="arb")

    with flint.ctx.workprec(80), ThreadPoolExecutor(1) as pool:
        other = pool.submit(disturb)
        try:
            bits = [mc.legendre(10**6, "0.4", backend="arb").rel_accuracy_bits() for _ in range(100)]
        finally:
            stop.set()
        other.result()
    assert min(bits) >= 80 and max(bits) < 200


def interrupted(call, moment):
    """Call with a Ctrl-C at the moment-th place where Python can deliver one. Returns each place's name."""
    places = []

    def watch(frame, event, _):
        if event in ("call", "c_return") and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            places.append(frame.f_code.co_name)
            if len(places) - 1 == moment:
                raise KeyboardInterrupt

    sys.setprofile(watch)
    try:
        call()
    except KeyboardInterrupt:
        pass
    finally:
        sys.setprofile(None)
    return places


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # an interrupted finaliser
@pytest.mark.parametrize("name", NAMES)
def test_ctrl_c_leaves_the_settings_and_the_caches_sound(name):
    chosen = [(call, expected) for (other, call), expected in zip(CALLS, plain_results()) if other == name]
    before = settings()
    for call, expected in chosen[:: max(1, len(chosen) // 4)]:
        call()
        places = interrupted(call, None)
        seams = [index for index, place in enumerate(places) if place in ("__enter__", "__exit__")]
        for moment in {*seams[:3], *seams[-4:], len(places) // 2}:
            interrupted(call, moment)
            assert settings() == before, (call, places[moment])
        assert exactly(call()) == expected, call


@pytest.mark.parametrize(
    "call",
    [
        lambda: mc.jacobi(5, 0, 0, [0.5, 2], norm="weighted"),
        lambda: mc.chebyshev_t(5, [0.5, 1], norm="weighted", dps=30),
        lambda: mc.legendre(5, flint.arb(0, 1), log=True),
        lambda: mc.besselj(0.5, flint.arb(0, 1)),
        lambda: mc.gauss_jacobi(5, -1, 0, dps=30),
        lambda: mc.jacobi_zero_bounds(0, 0, 0),
        lambda: mc.expansions.jacobi_elementary(100, 0, 0, [0.5, 2], dps=30),
        lambda: mc.oracle.check("legendre", [(2, 0.5, -0.125), (2, 0.5, "1e999999999")]),
        lambda: mc.oracle.table("besselj", nu=-0.5, x=[1, 0]),
        lambda: mc.testing.assert_accurate(1, "legendre", 2, 0.5),
    ],
)
def test_an_exception_leaves_the_settings_and_pickles(call):
    with flint.ctx.workprec(77), mpmath.workprec(77), np.errstate(all="raise"):
        before = settings()
        with pytest.raises((ValueError, mc.AccuracyError, AssertionError)) as caught:
            call()
        assert settings() == before
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def test_a_warning_points_at_the_caller_s_line():
    with pytest.warns(RuntimeWarning, match="overflow") as caught:
        mc.gauss_laguerre(3, 500)
    assert caught[0].filename == __file__


def test_importing_is_silent_and_leaves_the_extras_alone():
    script = (
        "import sys, mpclassical as mc; [getattr(mc, name) for name in mc.__all__];"
        "extras = {'matplotlib', 'distributed', 'scipy', 'pandas', 'pytest'};"
        "print(*extras & set(sys.modules), end='')"
    )
    result = subprocess.run(
        [sys.executable, "-W", "error", "-c", script], capture_output=True, text=True, timeout=240
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def what_calls_leave_behind():
    multiprocessing.set_start_method(None, force=True)
    for name, call in calls():
        if name.startswith(("oracle", "testing")):
            call()
    return threading.active_count(), multiprocessing.get_start_method(allow_none=True)


def test_no_thread_is_left_and_no_start_method_is_fixed():
    assert in_new_process(what_calls_leave_behind) == (1, None)


def test_public_functions_pickle():
    for name, function in public_functions().items():
        copied = pickle.loads(pickle.dumps(function))
        assert getattr(copied, "__func__", copied) == getattr(function, "__func__", function), name


def test_results_pickle_and_copy_unless_they_are_balls():
    tried = set()
    for name, call in CALLS:
        if name.startswith("oracle") or name == "explain" or "dps" not in call.keywords:
            result = call()
            if not isinstance(result, flint.arb):
                tried.add(type(result).__name__)
                assert exactly(pickle.loads(pickle.dumps(result))) == exactly(result), call
                assert exactly(copy.deepcopy(result)) == exactly(result), call
    assert {"Table", "Report", "AuditReport", "Explanation", "SignedLog"} <= tried


def with_new_parameters(k):
    alpha = 1 + k / 4096
    mc.jacobi(1000 + k, alpha, 0.25, 0.3)
    mc.laguerre(300, alpha, 1200 * LINE, log=True)
    mc.laguerre(10**5, alpha, 3000, dps=20 + k)
    mc.besselj(alpha, 3, dps=20)
    mc.besselj(100 * alpha, 200 * abs(LINE))
    mc.gauss_laguerre(1000, alpha, index=500)
    mc.expansions.jacobi_elementary(100, alpha, 0, 0.3, terms=2)
    mc.oracle.check("gegenbauer", [(1, alpha, 0.5, alpha)])


def with_new_points(k):
    """What a cache keeps for one family must not grow either."""
    x = 0.3 + k / 2**20
    mc.jacobi(1000, 0.5, 0.25, x)
    mc.laguerre(300, 0.5, 1200 * LINE + x, log=True)
    mc.laguerre(10**5, 0.5, 3000 + x, dps=20, norm="weighted")
    mc.legendre(100, flint.arb(x, 2**-30), dps=20)
    mc.besselj(2.5, x, dps=20)
    mc.gauss_laguerre(10**6, 0.5, index=500_000 + k)
    mc.oracle.check("legendre", [(1, x, x)])


def growth_at_each_step(work, beside_bounded_caches):
    """In Python's blocks of memory."""
    work(0)
    caches = [item for item in gc.get_objects() if type(item) is type(plain_results)]
    bounded = [cache for cache in caches if cache.cache_info().maxsize is not None]
    if not beside_bounded_caches:  # but beside the one in which Python keeps the hashes of fractions
        bounded = [cache for cache in bounded if cache.__module__ == "fractions"]
    blocks = np.zeros(30, int)
    for step in range(len(blocks)):
        work(1 + step)
        for cache in bounded:
            cache.cache_clear()
        gc.collect()
        sys._clear_type_cache()  # it keeps the names of attributes that C code has looked up
        blocks[step] = sys.getallocatedblocks()
    return np.diff(blocks)


@pytest.mark.parametrize("work", [with_new_parameters, with_new_points])
def test_memory_does_not_grow(work):
    """One object kept for each call would show at every step; the interpreter's own stores grow in bursts."""
    growth = in_new_process(growth_at_each_step, work, work is with_new_parameters)
    assert growth.min() <= 0, growth


@pytest.mark.parametrize("options", [{}, {"dps": 20}], ids=["float64", "mpmath"])
@pytest.mark.parametrize("dtype", [float, object])
def test_inputs_are_never_written_to(options, dtype):
    def frozen(*values, dtype=dtype):
        array = np.array(values, dtype)
        array.flags.writeable = False
        return array

    n, alpha, x = frozen(3, 500), frozen(0.5, 2), frozen(-0.25, 0.75)
    mc.jacobi(n, alpha, alpha, x, **options)
    mc.laguerre(n, alpha, x, log=True, **options)
    mc.besselj(n, x, **options)
    mc.jacobi_zero_bounds(n, alpha, alpha, **options)
    mc.expansions.jacobi_elementary(n, alpha, alpha, x, **options)
    mc.gauss_hermite(10, index=frozen(-1, 3, dtype=int), **options)
    mc.testing.assert_accurate(mc.oracle.rounded("legendre", n, x), "legendre", n, x)
    assert not np.shares_memory(mc.legendre(1, x, **options), x)

    rows = [{"N": 1, "x": Fraction(1, 2), "value": 0.5}]
    assert mc.oracle.check("legendre", rows).passed and mc.oracle.table("legendre", rows).rows == 1
    assert rows == [{"N": 1, "x": Fraction(1, 2), "value": 0.5}]


@pytest.mark.parametrize("options", [{}, {"dps": 20}], ids=["float64", "mpmath"])
def test_writing_to_a_result_spoils_no_later_one(options):
    for call in (
        lambda: mc.gauss_legendre(8, **options),
        lambda: mc.gauss_laguerre(40, **options),
        lambda: mc.legendre(0, [0.25, 0.5], log=True, **options),
    ):
        first = call()
        expected = exactly(first)
        for array in first:
            array[...] = 7
        assert exactly(call()) == expected
