"""Python code under test that prints, crashes, hangs or starts processes."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import mpmath
import psutil
import pytest

import mpclassical as mc
from mpclassical.oracle.calling import guard

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals and fork")

SCRIPT = """
import ctypes, multiprocessing, sys
import mpclassical as mc

def double(x):
    return 2 * x

def half_of_double(n, x):
    print("from Python")
    ctypes.CDLL(None).puts(b"from C")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply(double, [x]) / 2

multiprocessing.set_start_method(sys.argv[1])
print(mc.oracle.audit("legendre", half_of_double, n=1, x=[0.25, 0.5], jobs=2).to_json())
"""


@pytest.mark.parametrize("method, from_file", [("fork", False), ("forkserver", True), ("spawn", False)])
def test_a_script_without_a_main_guard_under_each_start_method(method, from_file, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    program = [tmp_path / "script.py"] if from_file else ["-c", SCRIPT]
    done = subprocess.run([sys.executable, *program, method], capture_output=True, text=True, timeout=200)
    found = json.loads(done.stdout)
    assert (found["rows"], found["failed"]) == (2, 0)
    assert sorted(done.stderr.splitlines()) == ["from C", "from C", "from Python", "from Python"]


def test_a_closure_is_called_here_unless_it_has_a_time_limit():
    calls = []

    def recorded(n, x):
        calls.append(x)
        return x if x < 0.4 else os._exit(7)

    assert mc.oracle.audit("legendre", recorded, n=1, x=0.25).passed and calls == [0.25]
    report = mc.oracle.audit("legendre", recorded, n=1, x=[0.25, 0.5], timeout=60)
    assert report.failed == 1 and "crashed: exit status 7" in str(report) and calls == [0.25]


def test_a_function_that_no_worker_can_take_runs_here():
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="jobs is ignored.*module:function"):
        assert mc.oracle.audit("legendre", lambda n, x: x * bool(lock), n=1, x=0.5, jobs=2).passed
    with pytest.raises(TypeError, match="module:function"):
        mc.oracle.audit("legendre", lambda n, x: x * bool(lock), timeout=1)


def test_a_child_has_the_caller_s_precision():
    with mpmath.workdps(50):
        assert mc.oracle.audit("legendre", "mpmath:legendre", n=7, x="0.3", dps=45, timeout=60).passed


def test_an_audit_hurries_once_hangs_have_used_its_patience(monkeypatch):
    monkeypatch.setattr(guard, "_PATIENCE", 1.5)
    report = mc.oracle.audit("legendre", lambda n, x: time.sleep(10**6), n="1,2", x="-1:1:100", timeout=1)
    assert (report.rows, report.failed, report.undecided) == (200, 2, 198)


def test_in_a_hurry_the_points_that_answer_go_first(monkeypatch):
    monkeypatch.setattr(guard, "_PATIENCE", -1)
    monkeypatch.setattr(guard, "_HURRIED_LIMIT", (0.5, 0))
    monkeypatch.setattr(guard, "_HURRIED_LOSS", (1.9, 0))  # four hangs
    report = mc.oracle.audit(
        "legendre", lambda n, x: x if x < 0 else time.sleep(10**6), n=1, x="-1:1:200", timeout=60
    )
    assert report.failed == 0 and 100 <= report.undecided < 150


def module(folder, monkeypatch, text):
    (folder / "subject.py").write_text(text)
    monkeypatch.syspath_prepend(folder)
    return "subject:p"


def test_a_module_with_threads_is_not_forked(tmp_path, monkeypatch):
    text = """
import os
from concurrent.futures import ThreadPoolExecutor
pool = ThreadPoolExecutor(1)
pool.submit(int).result()
def p(n, x):
    return pool.submit(float, x).result() if x else os.abort()
"""
    report = mc.oracle.audit("legendre", module(tmp_path, monkeypatch, text), n=1, x="-1:1:3")
    assert (report.rows, report.failed) == (3, 1) and "SIGABRT" in str(report)


def test_a_module_that_crashes_as_it_loads(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="cannot load subject:p: .*SIGKILL"):
        mc.oracle.audit("legendre", module(tmp_path, monkeypatch, "import os; os.kill(os.getpid(), 9)"))


@pytest.mark.parametrize("timeout", [0, -1, "nan", "inf", "soon"])
def test_a_bad_time_limit(timeout):
    with pytest.raises(ValueError, match="timeout"):
        mc.oracle.audit("legendre", abs, timeout=timeout)


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux ends a child that holds the interpreter's lock"
)
@pytest.mark.parametrize("ending, jobs, status", [(signal.SIGINT, "1", 130), (signal.SIGKILL, "2", -9)])
def test_no_process_outlives_the_command(ending, jobs, status, tmp_path):
    (tmp_path / "subject.py").write_text("""
import ctypes, subprocess
def p(n, x):
    subprocess.Popen(["sleep", "1000"])
    open("started", "w").close()
    ctypes.PyDLL(None).sleep(1000)
""")
    options = ["--n", "1", "--x", "0", "--timeout", "1000", "--jobs", jobs]
    with subprocess.Popen(
        [sys.executable, "-m", "mpclassical", "audit", "legendre", "subject:p", *options],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as command:
        while command.poll() is None and not (tmp_path / "started").exists():
            time.sleep(0.05)
        descendants = psutil.Process(command.pid).children(recursive=True)
        assert "sleep" in [each.name() for each in descendants]
        command.send_signal(ending)
        assert b"Traceback" not in command.communicate(timeout=100)[1]
    assert command.returncode == status
    deadline = time.monotonic() + 60
    while any(map(is_running, descendants)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(is_running, descendants))
