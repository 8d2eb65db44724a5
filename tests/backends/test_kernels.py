"""The kernels as a user meets them. tests/selection/test_accuracy.py holds them at every border as well."""

import _thread
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import mpclassical as mc
from mpclassical.backends import kernel, threads
from mpclassical.backends.compiled.library import SETTING, library
from mpclassical.backends.protocol import Flag
from mpclassical.certify.references import reference
from mpclassical.families.table import FUNCTIONS
from mpclassical.formulas.recurrence import recurrence
from mpclassical.selection import stages
from tests import spot_checks
from tests.truth import error_in_eps

LONG = np.linspace(-1, 1, 300_001)  # enough for several threads
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork")
needs_kernels = pytest.mark.skipif(not kernel.is_compiled(), reason="needs the compiled kernels")


def across(name, leading, count=41):
    """Points over the oscillating range and beyond it, and ever nearer to its ends."""
    ends, turning = reference(name, leading).landmarks()
    lower, upper = turning or (0.0, 1.0)
    near = (upper - lower) * np.outer([-1, 1], np.logspace(-20, -1, count // 4)).ravel()
    spread = lower + (upper - lower) * np.linspace(-0.2, 1.2, count)
    return np.concatenate([spread, *(anchor + near for anchor in (*ends, lower, upper))])


def in_new_process(function, *arguments):
    """What a function of this module returns."""
    result = f"tests.{function.__name__}(*{arguments})"
    call = f"import pickle, sys, {__name__} as tests; pickle.dump({result}, sys.stdout.buffer)"
    command = [sys.executable, "-W", "error", "-c", call]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, timeout=200)
    assert done.returncode == 0 and not done.stderr, done.stderr.decode()
    return pickle.loads(done.stdout)


# Accuracy


@pytest.mark.parametrize("seed", range(2))
def test_a_small_sweep(seed):
    for name, leading, x in spot_checks.points(40, 100 + seed):
        function, points = getattr(mc, name), np.full(3, x)
        assert error_in_eps(name, leading, x, function(*leading, points, backend="jit")[0]) <= 16
        pair = [part[0] for part in function(*leading, points, log=True, backend="jit")]
        assert error_in_eps(name, leading, x, signed_log=pair) <= 16


@pytest.mark.parametrize("norm, derivative", [("standard", 2), ("orthonormal", 0), ("weighted", 1)])
@pytest.mark.parametrize(
    "name, leading",
    [
        ("jacobi", (9, 0.5, 2.25)),
        ("jacobi", (700, 80.5, 0.25)),
        ("gegenbauer", (301, 1.75)),
        ("legendre", (0,)),
    ],
    ids=str,
)
def test_norms_and_derivatives(name, leading, norm, derivative):
    x, options = np.linspace(-0.999, 0.9999, 12), {"norm": norm, "derivative": derivative}
    for point, value in zip(x.tolist(), getattr(mc, name)(*leading, x, backend="jit", **options)):
        assert error_in_eps(name, leading, point, value, **options) <= 16


@pytest.mark.parametrize("n", [1, 30, 1001])
def test_odd_polynomials_keep_relative_accuracy_near_zero(n):
    x = np.array([0.0, 1e-290, -1e-30, 1e-3 / n, 0.7 / n])
    for value, true in zip(mc.legendre(n | 1, x, backend="jit"), mc.legendre(n | 1, x, dps=20)):
        assert abs(value - true) <= 16 * 2.0**-52 * abs(true)


def test_nan_infinity_and_the_points_that_no_kernel_serves():
    x = np.array([np.nan, np.inf, -np.inf, 1e300, -1.0, 1.0, 0.999999])
    for leading in [(7, 0.5, 0.25), (501, 0.5, 0.25), (501, -3.5, 0.25), (7, -2.0, -1.0)]:
        np.testing.assert_allclose(mc.jacobi(*leading, x, backend="jit"), mc.jacobi(*leading, x), 1e-14)


@pytest.mark.parametrize(
    "leading", [(10, 0.5, 0.25), (10**6, 1 / 3, 0.25), (10**11, 2.0, 1.0), (10**4, 3000.5, 700.25)], ids=str
)
def test_across_the_interval(leading):
    x = across("jacobi", leading, 12)
    x = x[abs(x) < 1]
    for point, value in zip(x.tolist(), mc.jacobi(*leading, x, norm="weighted", backend="jit")):
        assert error_in_eps("jacobi", leading, point, value, norm="weighted") <= 16


# Arrays


@pytest.mark.parametrize("backend", ["float64", "jit"])
@pytest.mark.parametrize(
    "leading", [(31, 0.5, 700.0), (60, 0.5, 0.25), (10**6, 0.5, 0.25), (900, 80.5, 30.0)], ids=str
)
def test_a_value_does_not_depend_on_its_neighbours(leading, backend):
    x = np.linspace(-1.001, 1.001, 140_001)
    values, order = mc.jacobi(*leading, x, backend=backend), np.random.default_rng(0).permutation(len(x))
    assert np.array_equal(mc.jacobi(*leading, x[order], backend=backend), values[order])
    for i in order[:10].tolist() + [0, 80, len(x) - 80]:
        assert error_in_eps("jacobi", leading, x[i].item(), values[i]) <= 16


def test_any_layout_of_x():
    x = np.linspace(-1, 1, 120)
    expected = mc.legendre(500, x, backend="jit")
    unaligned = np.frombuffer(b"\0" + x.tobytes(), offset=1)  # and read-only
    for same in (x.astype(">f8"), np.repeat(x, 2)[::2], unaligned, x.tolist()):
        assert np.array_equal(mc.legendre(500, same, backend="jit"), expected)
    assert np.array_equal(mc.legendre(500, x.reshape(8, 15).T, backend="jit"), expected.reshape(8, 15).T)
    assert np.array_equal(mc.legendre(500, x[::-1], backend="jit"), expected[::-1])
    assert mc.legendre(500, x[:0], backend="jit").shape == (0,)


# Routines


@pytest.fixture(params=["built", "numpy"])
def echo(request, monkeypatch):
    """A routine of five inputs, which are the first five of its nine results."""
    if request.param == "numpy":
        monkeypatch.setattr(kernel, "library", lambda: None)
    return stages._QUICK_FORMULA.bind(stages.Formula(recurrence, [stages._IDLE_STEP], Flag(False)))


def test_inputs_are_broadcast_and_cast(echo):
    cube = np.arange(3.0 * 50 * 7).reshape(7, 50, 3).T
    inputs = cube, np.arange(50)[::-1, None], 2, np.float32([[[1.5]], [[2]], [[3]]]), [True] * 7
    assert np.array_equal(echo(*inputs)[:5], np.broadcast_arrays(*inputs))
    assert echo(1, 2.5, 3, np.float64(4), 5)[:5] == (1, 2.5, 3, 4, 5)
    assert echo(np.empty((0, 1)), 1, 2, 3, np.ones(4))[0].shape == (0, 4)
    with pytest.raises(ValueError, match="broadcast"):
        echo(np.ones(2), np.ones(3), 1, 1, 1)


@pytest.mark.parametrize("length", [0, 1, 7, 95, 96, 97, 120])
def test_nothing_is_written_outside_the_results(echo, length):
    x, spare = np.arange(float(length)), list(np.empty((6, length)))
    doubles, strided, small = (np.full(length + 80, -1, kind) for kind in (float, complex, np.int8))
    echo.into([doubles[40:-40], strided[40:-40].real, small[40:-40], *spare], [x] * 5)
    for result in (doubles, strided, small):
        assert result.tolist() == [-1] * 40 + list(x) + [-1] * 40


def test_only_the_chosen_points_are_written(echo):
    x, results = np.arange(300.0), np.full((9, 300), -1.0)
    echo.into(list(results), [x, 1, 2, 3, 4], np.flatnonzero(x % 2))
    assert np.array_equal(results[0], np.where(x % 2, x, -1))
    with pytest.raises(IndexError):
        echo.into(list(results), [x, 1, 2, 3, 4], np.array([300]))


@needs_kernels
@pytest.mark.parametrize("echo", ["built"], indirect=True)
@pytest.mark.parametrize("shape, kind", [(4, float), ((1, 5), float), (5, np.float32)])
def test_a_result_that_does_not_fit_is_refused(echo, shape, kind):
    with pytest.raises(ValueError, match="a result must have"):
        echo.into([np.empty(shape, kind)] * 9, [np.ones(5)] * 5)


@needs_kernels
@pytest.mark.parametrize("echo", ["built"], indirect=True)
def test_another_thread_runs_during_a_long_call_and_ctrl_c_ends_it(echo):
    endless = np.lib.stride_tricks.as_strided(np.zeros(1), (10**15,), (0,))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
        echo.into([endless] * 9, [endless] * 5)


# What is compiled


def test_explain_tells_the_version_that_is_forced():
    """CI sets it, and so asserts that the kernels are built."""
    wanted = os.environ.get(SETTING) or pytest.skip("no version is forced")
    assert mc.explain("jacobi", 1000, 0.5, 0.25, 0.3).compiled == (wanted != "numpy")
    assert wanted == "numpy" or library().fused == (wanted == "fma")
    assert not mc.explain("jacobi", 1000, 0.5, 0.25, 0.3, dps=20).compiled


@needs_kernels
def test_every_degree_parameter_and_option_has_its_kernel(monkeypatch):
    monkeypatch.setattr(kernel, "Interpreted", lambda stages: pytest.fail(f"no kernel for {stages}"))
    pairs = [(0.0, 0.0), (-0.5, 0.5), (4.0, -0.75), (0.5, 9.0), (3000.5, 700.25), (40.0, 40.0)]
    kinds = [("jacobi", pair) for pair in pairs] + [("laguerre", (a,)) for a in (0.0, 0.5, 7.0, 3000.5)]
    kinds += [("gegenbauer", (2.5,)), ("chebyshev_t", ()), ("hermite", ()), ("hermite_e", ())]
    for (name, parameters), n in product(kinds, (0, 1, 20, 65, 1001, 10**6 + 2, 10**11)):
        function, x = getattr(mc, name), across(name, (n, *parameters))
        lower, upper = FUNCTIONS[name].interval
        inside = x[(lower < x) & (x < upper)]
        assert not np.isnan(function(n, *parameters, x, log=n > 1001)).any()
        assert not np.isnan(function(n, *parameters, inside, norm="weighted", derivative=int(n == 65))).any()
    for n, alpha in product((300, 10**4, 10**11), (0, -0.9, 20, 10**6)):
        options = {"index": [n // 4, -n // 4], "weights": "probability"}
        assert np.isfinite(mc.gauss_jacobi(n, alpha, 1, **options)).all()
        assert np.isfinite([mc.gauss_laguerre(n, alpha, **options), mc.gauss_hermite(n, **options)]).all()


@needs_kernels
def test_kernels_of_other_sources_are_not_run(tmp_path):
    package = shutil.copytree(Path(mc.__file__).parent, tmp_path / "mpclassical")
    script = (
        "import mpclassical as m; print(m.explain('legendre', 9, 0.3).compiled, m.legendre(3, [3] * 99)[0])"
    )

    def printed(forced=""):
        settings = {**os.environ, SETTING: forced, "PYTHONPATH": ""}
        done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=settings, capture_output=True)
        return (done.stdout + done.stderr).decode().strip()

    assert printed() == "True 63.0"
    with (package / "formulas" / "elementary.py").open("a") as source:
        source.write("\n")
    assert printed() == "False 63.0"
    assert printed("baseline").endswith("formulas/elementary.py has changed since the kernels were built")


# Threads and processes


def legendre_on_jit(n):
    return mc.legendre(n, LONG, backend="jit")


@pytest.mark.parametrize("count", [2, 5])
def test_the_number_of_threads_changes_no_bit(count, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 1)
    alone = legendre_on_jit(300)
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    assert np.array_equal(legendre_on_jit(300), alone)


@pytest.mark.parametrize(
    "omp, numba, count", [("3", "", 3), ("", "5", 5), ("3", "5", 5), ("7,2", "many", 7), ("0", "-1", None)]
)
def test_the_settings_give_the_number_of_threads(omp, numba, count, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(11), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", omp)
    monkeypatch.setenv("NUMBA_NUM_THREADS", numba)
    assert threads.thread_count() == (count or 11)


@needs_kernels
def test_jit_starts_threads_and_float64_none(monkeypatch):
    started = []
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    monkeypatch.setattr(
        threads, "Thread", lambda target: started.append(1) or threading.Thread(target=target)
    )
    alone = mc.legendre(300, LONG)
    assert not started
    assert np.array_equal(legendre_on_jit(300), alone) and started


def test_the_threads_work_at_the_same_time_and_end_with_the_call(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    before, together, pieces = threading.active_count(), threading.Barrier(3, timeout=60), []
    threads.share(lambda piece: (together.wait(), pieces.append((piece.start, piece.stop))), 100_001)
    assert sorted(pieces) == [(0, 33_333), (33_333, 66_667), (66_667, 100_001)]
    assert threading.active_count() == before


def test_a_failure_in_another_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    together = threading.Barrier(2, timeout=60)

    def work(piece):
        together.wait()
        if threading.current_thread() is not caller:
            raise MemoryError

    caller = threading.current_thread()
    with pytest.raises(MemoryError):
        threads.share(work, 70_000)


def first_calls_agree(degrees):
    """Threads, and children forked meanwhile, all ask for kernels that are not loaded yet."""
    sys.setswitchinterval(1e-4)
    with ThreadPoolExecutor(len(degrees)) as pool:
        running = pool.map(legendre_on_jit, degrees)
        forked = in_forked_pool(degrees) if os.name == "posix" else None
        found = list(running)
    expected = list(map(legendre_on_jit, degrees))
    return np.array_equal(found, expected) and (forked is None or np.array_equal(forked, expected))


def in_forked_pool(degrees):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # Python 3.12 warns of any fork beside threads
        with multiprocessing.get_context("fork").Pool(2) as pool:
            return pool.map_async(legendre_on_jit, degrees).get(timeout=60)


def test_first_calls_from_several_threads_and_forks():
    assert in_new_process(first_calls_agree, (5, 100, 101, 10**6))


@posix_only
def test_a_forked_pool_after_a_call_on_all_cores():
    degrees = (7, 300, 10**10)
    before = legendre_on_jit(300)
    found = in_forked_pool(degrees)
    assert np.array_equal(found[1], before) and np.array_equal(found, list(map(legendre_on_jit, degrees)))
