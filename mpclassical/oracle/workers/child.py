"""A child process that works on request, and may be stopped, crash or hang at any moment.

It is a fresh interpreter, whatever multiprocessing's start method is: it never runs the caller's script
again, and inherits no dead thread pool. It leads a process group, so that what it starts ends with it.
Its pipes are its own, and close with it, so half an answer is never awaited.

Neither loky nor pebble would shorten this. One crash breaks loky's whole pool; pebble starts processes
by multiprocessing's methods; and a crash costs them 0.1 to 0.8 s, where a forked `Child` takes milliseconds.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from mpclassical.oracle.workers import serving

_START = f"import sys; sys.path[:] = sys.argv[1:]; import {serving.__name__} as serving; serving.main()"
_PACKAGE_FOLDER = str(Path(__file__).parents[3])
_FAREWELL_SECONDS = 2  # for an idle child to run its exit handlers


class Lost(BrokenExecutor):
    """The child has ended without an answer. The message says how."""


class Overdue(Lost):
    """It was stopped, for taking too long."""


def can_fork() -> bool:
    """Whether a copy of this process would be whole, which is known only of one thread on Linux."""
    if sys.platform != "linux" or not os.path.isdir("/proc/self/task"):
        return False
    if not (copy := os.fork()):  # OpenBLAS ends its threads before a fork, and restarts them on demand
        os._exit(0)
    os.waitpid(copy, 0)
    return len(os.listdir("/proc/self/task")) == 1


class Child:
    """What it prints goes to `output`, or else to standard error. One thread at a time may call it.

    With `forked_for` it is a copy of this process, which holds that work already: see `can_fork`.
    """

    def __init__(self, output: IO[bytes] | None = None, forked_for: Callable[..., Any] | None = None) -> None:
        self._work = forked_for
        self._busy = self._overdue = self._dismissed = False
        self._process: Any = _spawn(output) if forked_for is None else _Fork(forked_for, output)
        self._greeted = forked_for is not None

    def call(self, work: Callable[..., Any], *arguments: Any, seconds: float | None = None) -> Any:
        """`work(*arguments)`, there. The work stays in the child, with its state, until another is sent."""
        request = pickle.dumps((None if work is self._work else work, arguments))
        self._work, self._busy = work, True
        try:
            with self._deadline(seconds):
                answer = self._exchange(request)
            if self._overdue:  # it answered just as it was stopped
                raise EOFError
        except (EOFError, OSError):
            self.close()
            if self._overdue:
                raise Overdue(f"no answer in {seconds:.3g} s") from None
            raise Lost(_ending(self._process.returncode)) from None
        self._busy = False
        result, failure = pickle.loads(answer)
        if failure is not None:
            self._work = None  # it may be the work that did not unpickle
            raise failure
        return result

    def dismiss(self) -> None:
        """From any thread: end the call under way, and refuse others."""
        self._dismissed = True
        if self._busy:
            self._kill()

    def close(self) -> None:
        """End it, and all that it has started."""
        process, self._dismissed = self._process, True
        try:
            if not self._busy and not process.stdin.closed:
                with self._deadline(_FAREWELL_SECONDS), suppress(OSError):
                    process.stdin.close()
                    process.stdout.read()
        finally:
            self._kill()
            process.wait()
            for pipe in (process.stdin, process.stdout, process.lifeline):
                with suppress(OSError):
                    pipe.close()

    def _exchange(self, request: bytes) -> bytes:
        requests, answers = self._process.stdin, self._process.stdout
        if self._dismissed:
            raise EOFError
        if not self._greeted:
            self._greeted = any(line.endswith(serving.GREETING) for line in answers)
            serving.send(requests, pickle.dumps(serving.precisions()))
        serving.send(requests, request)
        return serving.receive(answers)

    @contextmanager
    def _deadline(self, seconds: float | None) -> Iterator[None]:
        if seconds is None:
            yield
            return
        timer = threading.Timer(seconds, self._expire)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()

    def _expire(self) -> None:
        self._overdue = True
        self._kill()

    def _kill(self) -> None:
        if self._process.returncode is None:  # once it is reaped, its number may be another's
            with suppress(OSError):
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)


def _spawn(output: IO[bytes] | None) -> Any:
    folders = [folder for folder in sys.path if isinstance(folder, str)]
    theirs, ours = _pipe()
    with theirs:
        process: Any = subprocess.Popen(
            [sys.executable, "-u", "-c", _START, *folders, _PACKAGE_FOLDER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            start_new_session=True,
            pass_fds=[theirs.fileno()] if sys.platform == "linux" else [],
        )
        process.lifeline = ours
        _end_group_at_close(theirs, process.pid)
    return process


class _Fork:
    """The part of a `subprocess.Popen` that a `Child` uses."""

    def __init__(self, work: Callable[..., Any], output: IO[bytes] | None) -> None:
        (requests, self.stdin), (self.stdout, answers), (lifeline, self.lifeline) = _pipe(), _pipe(), _pipe()
        self.returncode: int | None = None
        with requests, answers, lifeline:
            self.pid = os.fork()
            if not self.pid:
                try:
                    for pipe in (self.stdin, self.stdout, self.lifeline):
                        pipe.close()
                    if output:
                        os.dup2(output.fileno(), 2)
                    serving.serve(*serving.take_over(requests.fileno(), answers.fileno()), work)
                finally:
                    os._exit(1)
            os.setpgid(self.pid, self.pid)
            _end_group_at_close(lifeline, self.pid)

    def wait(self) -> None:
        if self.returncode is None:
            self.returncode = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def _pipe() -> tuple[IO[bytes], IO[bytes]]:
    reading, writing = os.pipe()
    return open(reading, "rb"), open(writing, "wb")


def _end_group_at_close(pipe: IO[bytes], group: int) -> None:
    """Have Linux kill the group when the pipe's other end closes, as it does however this process ends.

    A thread in the child could not do that while the code under test holds the interpreter's lock.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETOWN, -group)
        fcntl.fcntl(pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


def _ending(status: int) -> str:
    if status >= 0:
        return f"exit status {status}"
    try:
        return signal.Signals(-status).name
    except ValueError:
        return f"signal {-status}"
