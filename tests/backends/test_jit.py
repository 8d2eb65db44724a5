"""backend="jit" as a user meets it. tests/selection/test_accuracy.py holds it at every border as well."""

import gc
import multiprocessing
import os
import pickle
import platform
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
from mpclassical.backends.balls import holds_lock
from mpclassical.certify.references import reference
from tests import sweep
from tests.truth import error_in_eps

numba = pytest.importorskip("numba")

from mpclassical.backends.jit import cache, compiler, threads  # noqa: E402

from mpclassical.backends.machines import machine  # noqa: E402

LONG = np.linspace(-1, 1, 300_001)  # enough for several threads
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork, or POSIX permissions")


def across(name, leading, count=41):
    """Points over the oscillating range and beyond it, and ever nearer to its ends."""
    ends, turning = reference(name, leading).landmarks()
    lower, upper = turning or (0.0, 1.0)
    near = (upper - lower) * np.outer([-1, 1], np.logspace(-20, -1, count // 4)).ravel()
    spread = lower + (upper - lower) * np.linspace(-0.2, 1.2, count)
    return np.concatenate([spread, *(anchor + near for anchor in (*ends, lower, upper))])


def in_new_process(function, *arguments, **environment):
    """What a function of this module returns, with only these settings of numba and of the cache."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(("NUMBA_", "XDG_"))}
    result = f"tests.{function.__name__}(*{arguments})"
    call = f"import pickle, sys, {__name__} as tests; pickle.dump({result}, sys.stdout.buffer)"
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", call],
        env={**inherited, **{key: str(value) for key, value in environment.items()}},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        timeout=200,
    )
    assert done.returncode == 0 and not done.stderr, done.stderr.decode()
    return pickle.loads(done.stdout)


def counting_compilations():
    """A list that gains an entry at each of them, for the rest of this process."""
    entries, original = [], compiler._machine_code
    compiler._machine_code = lambda assembly: entries.append(1) or original(assembly)
    return entries


# Accuracy


@pytest.mark.parametrize("seed", range(2))
def test_a_small_sweep(seed):
    for name, leading, x in sweep.points(40, 100 + seed):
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


def worst_error_on_this_processor():
    cases = [(10, 0.5, 0.25), (10**6, 1 / 3, 0.25), (10**11, 2.0, 1.0), (10**4, 3000.5, 700.25)]
    errors = []
    for leading in cases:
        x = across("jacobi", leading, 12)
        x = x[abs(x) < 1]
        for point, value in zip(x.tolist(), mc.jacobi(*leading, x, norm="weighted", backend="jit")):
            errors.append(error_in_eps("jacobi", leading, point, value, norm="weighted"))
    return max(errors)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names features of x86")
@pytest.mark.parametrize("features", ["+sse2", "+avx,+avx2,+fma"])
def test_lesser_processors(features, tmp_path):
    if not set(features.split(",")) <= set(compiler.generator().magic_tuple()[2].split(",")):
        pytest.skip("this processor is lesser still")
    settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features, "NUMBA_CACHE_DIR": tmp_path}
    assert in_new_process(worst_error_on_this_processor, **settings) <= 16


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


# What is compiled, and when


def compilations_first_and_later():
    entries = counting_compilations()
    mc.jacobi(1000, 0.5, 0.25, [0.3], backend="jit")
    mc.laguerre(3, 0.5, [0.3], backend="jit")
    first, values = len(entries), []
    pairs = [(0.0, 0.0), (-0.5, 0.5), (4.0, -0.75), (0.5, 9.0), (3000.5, 700.25), (40.0, 40.0)]
    kinds = [("jacobi", pair) for pair in pairs] + [("laguerre", (a,)) for a in (0.0, 0.5, 7.0, 3000.5)]
    kinds += [("gegenbauer", (2.5,)), ("chebyshev_t", ()), ("hermite", ()), ("hermite_e", ())]
    for (name, parameters), n in product(kinds, (0, 1, 20, 65, 1000, 10**6 + 1, 10**11)):
        function, x = getattr(mc, name), across(name, (n, *parameters))
        lower, upper = mc.families.domain.interval(name)
        values.append(function(n, *parameters, x, backend="jit"))
        values.append(function(n, *parameters, x[(lower < x) & (x < upper)], norm="weighted", backend="jit"))
    return first, len(entries) - first, np.concatenate(values)


def test_new_degrees_and_parameters_compile_nothing_and_neither_does_a_new_process(tmp_path):
    first, later, values = in_new_process(compilations_first_and_later, HOME=tmp_path, USERPROFILE=tmp_path)
    assert first == len(list((tmp_path / ".cache" / "mpclassical").iterdir())) > 0 and later == 0
    *counts, again = in_new_process(compilations_first_and_later, XDG_CACHE_HOME=tmp_path / ".cache")
    assert counts == [0, 0] and np.array_equal(again, values)


def compilations_of_rules(*first_parameters):
    entries = counting_compilations()
    mc.gauss_jacobi(500, *first_parameters, weights="scaled", backend="jit")
    mc.gauss_laguerre(500, backend="jit")
    first = len(entries)
    for n, alpha in product((300, 10**4, 10**11), (0, -0.9, 20, 10**6)):
        options = {"index": [n // 4, -n // 4], "weights": "probability", "backend": "jit"}
        mc.gauss_jacobi(n, alpha, 1, **options), mc.gauss_laguerre(n, alpha, **options)
    return first, len(entries) - first


@pytest.mark.parametrize("first_parameters", [(0, 0), (10**9, 0.5)])
def test_new_rules_compile_nothing(first_parameters, tmp_path):
    first, later = in_new_process(compilations_of_rules, *first_parameters, XDG_CACHE_HOME=tmp_path)
    assert first > 0 and later == 0


def compilations_and_square():
    entries = counting_compilations()
    square = machine("jit").bind(lambda B, _, x: (x * x,), ())(np.array([3.0]))[0][0]
    return len(entries), square


def test_a_damaged_file_is_compiled_anew_and_mended(tmp_path):
    assert in_new_process(compilations_and_square, NUMBA_CACHE_DIR=tmp_path) == (1, 9)
    (path,) = (tmp_path / "mpclassical").iterdir()
    sound = path.read_bytes()
    path.write_bytes(sound[:200] + bytes(len(sound) - 200))
    assert in_new_process(compilations_and_square, NUMBA_CACHE_DIR=tmp_path) == (1, 9)
    assert path.read_bytes() == sound


@posix_only
def test_a_home_that_cannot_be_written_is_no_error(tmp_path):
    home = tmp_path / "home"
    if os.geteuid() == 0:  # no permission stops root, but a file in the way does
        home.touch()
    else:
        home.mkdir(mode=0o500)
    assert in_new_process(compilations_and_square, HOME=home) == (1, 9)
    assert list(tmp_path.rglob("*")) == [home]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    cache.save("kernel", b"machine code")
    assert cache.load("kernel") == b"machine code"
    return tmp_path / "mpclassical" / "kernel"


def test_any_damage_is_noticed(saved):
    sound = saved.read_bytes()
    for place in range(len(sound)):
        for damaged in (sound[:place], sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :]):
            saved.write_bytes(damaged)
            assert cache.load("kernel") is None
    saved.with_name("other").write_bytes(sound)
    assert cache.load("other") is None


def test_a_folder_in_a_file_s_place_is_no_error(saved):
    saved.unlink()
    saved.mkdir()
    cache.save("kernel", b"machine code")
    assert cache.load("kernel") is None and list(saved.parent.iterdir()) == [saved]


@posix_only
@pytest.mark.parametrize("opened", ["file", "folder"])
def test_code_that_others_could_have_written_is_not_run(saved, opened):
    (saved if opened == "file" else saved.parent).chmod(0o777)
    assert cache.load("kernel") is None


def test_without_numba_the_error_says_how_to_install_it():
    script = """if True:
        import sys
        sys.modules["numba"] = None
        import mpclassical as mc
        assert mc.legendre(2, [3.0] * 99)[0] == 13
        for call in (mc.legendre, mc.besselj, lambda n, x, backend: mc.gauss_legendre(n, backend=backend)):
            try:
                call(2, 0.5, backend="jit")
            except ImportError as error:
                print(error)
    """
    printed = subprocess.run(
        [sys.executable, "-c", script], check=True, capture_output=True, text=True
    ).stdout
    assert printed.count('pip install ".[jit]"') == 3


# Threads and processes


def legendre_on_jit(n):
    return mc.legendre(n, LONG, backend="jit")


@pytest.mark.parametrize("count", [2, 5])
def test_the_number_of_threads_changes_no_bit(count, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 1)
    alone = legendre_on_jit(300)
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    assert np.array_equal(legendre_on_jit(300), alone)


def thread_counts():
    before = threads.thread_count()
    numba.set_num_threads(2)
    return before, threads.thread_count()


def test_numba_s_settings_give_the_number_of_threads():
    assert in_new_process(thread_counts, NUMBA_NUM_THREADS=3, NUMBA_THREADING_LAYER="workqueue") == (3, 2)


def test_the_threads_work_at_the_same_time_and_end_with_the_call(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    before, together, pieces = threading.active_count(), threading.Barrier(3, timeout=60), []
    threads.share(lambda piece: (together.wait(), pieces.append((piece.start, piece.stop))), 200_001)
    assert sorted(pieces) == [(0, 66_667), (66_667, 133_334), (133_334, 200_001)]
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
        threads.share(work, 140_000)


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
    legendre_on_jit(5)  # fills the cache on disk
    kept = {key: os.environ[key] for key in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME") if key in os.environ}
    assert in_new_process(first_calls_agree, (5, 100, 101, 10**6), **kept)


def lock_at_each_llvm_call():
    from llvmlite.binding import ffi

    gc.collect()  # what importing numba left
    held = []
    ffi.register_lock_callback(lambda: held.append(holds_lock()), lambda: None)
    legendre_on_jit(5)
    mc.gauss_legendre(5000, backend="jit")
    gc.collect()  # finalisers call LLVM too
    return set(held)


def test_no_fork_can_fall_inside_a_call_of_llvm(tmp_path):
    """The child would inherit llvmlite's lock from a thread that it lacks, and wait for ever."""
    for kernels in ("compiled", "cached"):
        assert in_new_process(lock_at_each_llvm_call, XDG_CACHE_HOME=tmp_path) == {True}, kernels


@posix_only
def test_a_forked_pool_after_a_call_on_all_cores():
    degrees = (7, 300, 10**10)
    before = legendre_on_jit(300)
    found = in_forked_pool(degrees)
    assert np.array_equal(found[1], before) and np.array_equal(found, list(map(legendre_on_jit, degrees)))
