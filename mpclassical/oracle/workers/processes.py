"""Local worker processes that can be stopped, or can die, at any moment.

The workers of `ProcessPoolExecutor` share one pipe, and if one dies while it sends a result, the parent
waits for the rest for ever. Here each has a pipe of its own, which closes with it.
"""

from __future__ import annotations

import multiprocessing
import multiprocessing.connection
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from typing import Any


class Processes(Executor):
    """For each worker a thread here sends a task and waits for its outcome."""

    def __init__(self, threads: Executor, idle: SimpleQueue[Any]) -> None:
        self._threads, self._idle = threads, idle

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future:
        return self._threads.submit(self._exchange, pickle.dumps((work, arguments, keywords)))

    def _exchange(self, task: bytes) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send_bytes(task)
            outcome = pipe.recv_bytes()
        except (EOFError, OSError) as error:
            raise BrokenExecutor("a worker process has ended") from error
        finally:
            self._idle.put(pipe)
        result, failure = pickle.loads(outcome)
        if failure is not None:
            raise failure
        return result


@contextmanager
def processes(count: int) -> Iterator[Processes]:
    """So many workers, which are killed when the block ends, in mid-task if need be."""
    idle: SimpleQueue[Any] = SimpleQueue()
    with ExitStack() as pipes, ThreadPoolExecutor(count) as threads, ExitStack() as running:
        for _ in range(count):
            ours, theirs = multiprocessing.Pipe()
            idle.put(pipes.enter_context(ours))
            with theirs, _signals_deferred():
                worker = multiprocessing.Process(target=_serve, args=(theirs,), daemon=True)
                worker.start()
                running.callback(worker.join)
                running.callback(worker.kill)
        yield Processes(threads, idle)


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Python drops a KeyboardInterrupt that is raised in the hooks of a fork."""
    arrived: list[int] = []
    with ExitStack() as handlers:
        for number in (signal.SIGINT, signal.SIGTERM):
            if threading.current_thread() is threading.main_thread() and callable(signal.getsignal(number)):
                previous = signal.signal(number, lambda number, _: arrived.append(number))
                handlers.callback(signal.signal, number, previous)
        yield
    for received in arrived:
        signal.raise_signal(received)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with_the_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent has gone
        while True:
            outcome = _outcome(pipe.recv_bytes())
            pipe.send_bytes(outcome)


def _outcome(task: bytes) -> bytes:
    try:
        work, arguments, keywords = pickle.loads(task)
        return pickle.dumps((work(*arguments, **keywords), None))
    except Exception as failure:
        return pickle.dumps((None, failure))


def _leave_with_the_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    multiprocessing.connection.wait([parent.sentinel])
    os._exit(1)
