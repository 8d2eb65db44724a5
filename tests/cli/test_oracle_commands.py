import json
import os
import signal
import subprocess
import sys
import time

import pytest

from mpclassical.cli import COMMANDS, main

PROGRAM = [sys.executable, "-m", "mpclassical"]
LONG_TABLE = ["table", "legendre", "--n", "30", "--x", "-1:1:1000000"]
posix = pytest.mark.skipif(os.name != "posix", reason="signals and resource limits")


def run(command):
    return main(command.split())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command, capsys):
    assert main([command, "--help"]) == 0
    assert f"usage: mpclassical {command}" in capsys.readouterr().out


def test_table_then_check(capsys, folder):
    assert run("table jacobi --n 10,1000 --alpha 1/3 --beta -1/4 --x -1:1:11 -o -1.csv") == 0
    printed = capsys.readouterr()
    assert not printed.out and "22 rows" in printed.err and "nearest doubles" in printed.err
    assert run("check jacobi --json -1.csv --plot map.png") == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["rows"], report["failed"], report["worst"]) == (22, 0, 0)
    assert (folder / "map.png").exists()
    assert run("check jacobi -1.csv --derivative 1") == 1


def test_dash_j_is_an_option_where_there_are_jobs_and_a_number_elsewhere(capsys):
    assert run("table legendre --n 2 --x -1/2 -j 2 -o t.csv") == 0 == run("check legendre -j 1 t.csv")
    capsys.readouterr()
    assert run("eval legendre 2 -j --dps 2") == 0
    assert capsys.readouterr().out == "-2.0+0j\n"


def test_types_and_ulps(capsys):
    assert run("table legendre --n 9 --x -1:1:20 --dtype float32 --name p -o t.h") == 0
    assert run("check legendre t.h --column float32 --dtype float32 --ulps 0.5") == 0
    assert run("check legendre t.h --column float32 --dtype float32 --ulps 0.1") == 1
    assert run("check legendre t.h --column float32") == 1
    assert "try --dtype float32" in capsys.readouterr().out


@pytest.mark.parametrize(
    "command, words",
    [
        ("check legendre missing.csv", "missing.csv: No such file"),
        ("check legendre empty.csv", "no rows"),
        ("check legendre empty.csv --plot map.doc", "must end in"),
        ("table legendre --n 1 --x 0 -o nowhere/t.csv", "nowhere/t.csv"),
        ("table legendre --n 1 --x 0 -o folder/", "name of a file"),
        ("audit legendre nothing", "module:function"),
        ("tabel", "invalid choice"),
    ],
)
def test_mistakes(capsys, folder, command, words):
    (folder / "empty.csv").touch()
    assert run(command) == 2
    printed = capsys.readouterr()
    assert not printed.out and words in printed.err


def test_audit_finds_a_module_here_and_keeps_its_chatter_out(capsys, folder, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (folder / "chatty.py").write_text("def p(n, x):\n    print('hello')\n    return x\n")
    assert run("audit legendre chatty:p --n 1,2 --x 0.5 --json") == 1
    assert json.loads(capsys.readouterr().out)["failed"] == 1


def test_standard_input():
    done = subprocess.run(
        [*PROGRAM, "check", "legendre", "-"], input=b"n x value\n2 0.5 1\n", capture_output=True
    )
    assert done.returncode == 1 and b"standard input" in done.stdout


@posix
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(PROGRAM + LONG_TABLE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"n,x,value")
        process.stdout.close()
        assert process.stderr.read() == b"" and process.wait() == 141


@posix
@pytest.mark.parametrize("jobs, interruption", [("1", signal.SIGTERM), ("2", signal.SIGINT)])
def test_an_interruption_leaves_the_old_file_whole(folder, jobs, interruption):
    (folder / "t.csv").write_text("old")
    with subprocess.Popen(
        [*PROGRAM, *LONG_TABLE, "-o", "t.csv", "--jobs", jobs],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        while process.poll() is None and not any(path.stat().st_size for path in folder.glob(".*.part")):
            time.sleep(0.02)
        os.killpg(process.pid, interruption)
        message = process.stderr.read().decode()
    assert process.returncode == 130 and "interrupted" in message and "Traceback" not in message
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


@posix
def test_a_write_that_fails_leaves_the_old_file_whole(folder):
    import resource

    (folder / "t.csv").write_text("old")
    done = subprocess.run(
        [*PROGRAM, *LONG_TABLE, "-o", "t.csv"],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert done.returncode == 2 and "t.csv" in done.stderr and "the old file is unchanged" in done.stderr
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


@posix
def test_a_function_that_is_killed_is_a_finding(folder):
    (folder / "fatal.py").write_text("import os\ndef p(n, x):\n    os.kill(os.getpid(), 9)\n")
    done = subprocess.run(
        [*PROGRAM, "audit", "legendre", "fatal:p", "--n", "1,2", "--x", "0:1:3", "--jobs", "2"],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 1 and "6 with a crash or an exit" in done.stdout and "SIGKILL" in done.stdout


def test_copied_text_survives_the_locale_and_a_stray_byte():
    done = subprocess.run(
        [*PROGRAM, "table", "legendre", "-"],
        input="n,x,label\n1,0,Szegő ".encode() + "é\n".encode("cp1252"),
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        timeout=120,
    )
    assert done.stdout.decode().rstrip().endswith('"Szegő é"') and b"guessed to be cp1252" in done.stderr
