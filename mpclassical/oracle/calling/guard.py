"""Calls of the code under test where it can harm nothing: a crash, an exit or a hang is one call's result.

A child, the keeper, loads the code and never calls it. Its own child does, and after a crash is replaced
by another: a fork where that is safe, which takes milliseconds, and else a fresh interpreter.
"""

from __future__ import annotations

import atexit
import bisect
import gc
import os
import random
import sys
import tempfile
import threading
import time
import weakref
from collections import deque
from collections.abc import Sequence
from typing import Any

from mpclassical.oracle.calling.trials import Arguments, Trial, one_line
from mpclassical.oracle.judge.verdicts import UNDECIDED, Failure
from mpclassical.oracle.workers.child import Child, Lost, Overdue, can_fork

TIMEOUT = 5.0  # seconds for one call, by default

_LOADING_SECONDS = 60
# Once failed calls have cost this many seconds, the audit has its verdict, and hurries:
_PATIENCE = 30
_HURRIED_LIMIT = 0.05, 10  # a call gets these seconds, or so many times the slowest answer so far
_HURRIED_LOSS = 0.2, 0.002  # and a batch may lose these seconds, and these for each of its points
_QUICK_CRASH = 0.25  # seconds: a crash that is mended sooner costs no patience
_SHOWN_BYTES = 2**16  # of what one call prints


class Guard:
    """Like `Trial`. A copy in another process has its own keeper, which ends with it."""

    def __init__(self, trial: Trial, timeout: float) -> None:
        self._trial, self._timeout = trial, timeout
        self._keeper = _Keeper(trial)
        self._child: Child | None = None
        self._lock = threading.Lock()
        self._lost = self._slowest = 0.0

    def __reduce__(self) -> tuple[Any, ...]:
        return Guard, (self._trial, self._timeout)

    def _started(self) -> Child:
        if self._child is None:
            child = Child()
            weakref.finalize(self, child.close)
            self._child = _loaded(child, self._keeper, self._trial, self._timeout)
        return self._child

    def close(self) -> None:
        if self._child is not None:
            self._child.dismiss()
            with self._lock:
                self._child.close()

    def results(self, calls: Sequence[Arguments]) -> list[Any]:
        """Neighbours in the list should be neighbours in x: in a hurry, those of a costly call go last."""
        results: list[Any] = [Failure(UNDECIDED, "not tried, after so many crashes or hangs")] * len(calls)
        waiting = deque(random.Random(0).sample(range(len(calls)), len(calls)))  # so that gaps are even
        allowance = _HURRIED_LOSS[0] + _HURRIED_LOSS[1] * len(calls)
        tried: list[tuple[int, bool]] = []  # ascending indices, with whether the call was costly
        with self._lock:
            child = self._started()
            while waiting and allowance > 0:
                hurried, lost = self._lost > _PATIENCE, self._lost
                for _ in range(len(waiting) * hurried):
                    place = bisect.bisect(tried, (waiting[0],))
                    if not any(costly for _, costly in tried[max(place - 1, 0) : place + 1]):
                        break
                    waiting.rotate(-1)
                index = waiting.popleft()
                results[index] = self._result(child, calls[index], hurried)
                bisect.insort(tried, (index, self._lost > lost))
                allowance -= hurried * (self._lost - lost)
        return results

    def _result(self, child: Child, arguments: Arguments, hurried: bool) -> Any:
        limit = self._timeout
        if hurried:
            limit = min(limit, max(_HURRIED_LIMIT[0], _HURRIED_LIMIT[1] * self._slowest))
        start = time.monotonic()
        result = child.call(self._keeper, arguments, limit)
        seconds = time.monotonic() - start
        if not isinstance(result, Failure) or result.problem == "raised":
            self._slowest = max(self._slowest, seconds)
            return result
        if result.problem == "timed out" or seconds > _QUICK_CRASH:
            self._lost += seconds
        if result.problem == "timed out" and limit < self._timeout:
            return Failure(UNDECIDED, f"{result.reason}, and not awaited longer after so many hangs")
        return result


class _Keeper:
    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._has_shown_loss = False

    def __call__(self, arguments: Arguments | None, seconds: float = TIMEOUT) -> Any:
        if arguments is None:
            return self._start()
        try:
            result = self._caller.call(self._trial, arguments, seconds=seconds)
        except Lost as loss:
            printed = self._printed(shown=not self._has_shown_loss)  # a thousand aborts say the same
            self._has_shown_loss = True
            self._replace_caller()
            if isinstance(loss, Overdue):
                return Failure("timed out", str(loss))
            words = one_line(" ".join(printed.split()))
            return Failure("crashed", f"{loss}, after printing: {words}" if words else str(loss))
        self._printed(shown=True)
        return result

    def _start(self) -> None:
        if sys.platform != "win32":
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        self._output = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115, it lasts as long as the process
        os.environ.setdefault("GFORTRAN_UNBUFFERED_PRECONNECTED", "y")  # as Python's and C's output is
        self._trial(None)
        self._forks = can_fork()
        gc.freeze()  # or a collection in each fork would copy every page
        self._replace_caller()
        atexit.register(lambda: self._caller.close())

    def _replace_caller(self) -> None:
        self._caller = Child(self._output, self._trial if self._forks else None)
        if not self._forks:
            _loaded(self._caller, self._trial, self._trial, TIMEOUT)

    def _printed(self, shown: bool) -> str:
        """What the code has printed since the last call."""
        if not self._output.tell():  # the caller writes through this same open file
            return ""
        self._output.seek(0)
        printed = self._output.read(_SHOWN_BYTES)
        self._output.seek(0)
        self._output.truncate()
        if shown:
            os.write(2, printed)
        return printed.decode(errors="replace")


def _loaded(child: Child, work: Any, trial: Trial, timeout: float) -> Child:
    try:
        child.call(work, None, seconds=max(timeout, _LOADING_SECONDS))
    except BaseException as error:
        child.close()
        if isinstance(error, Lost):
            raise ValueError(f"cannot load {trial.code.title}: its process ended ({error})") from None
        raise
    return child
