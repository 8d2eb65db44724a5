"""Independent pieces of work, run here, in local processes or on any executor, and returned in order."""

from __future__ import annotations

import itertools
import multiprocessing
import multiprocessing.connection
import operator
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from mpclassical.arguments.exact import shown

Task = TypeVar("Task")
Result = TypeVar("Result")

_CHUNK_ROWS = 2048  # a fifth of a second of work, against milliseconds to send them
_GROWTH = 8  # a chunk is at most this fraction of the rows before it
_TASKS_PER_WORKER = 3  # in flight: enough to keep each busy while the oldest result is awaited
_ASSUMED_WORKERS = 32  # of a caller's executor, unless `jobs` says how many it has
_MOST_JOBS = 1024
_CONNECT_SECONDS = 10
_GRACE_SECONDS = 0.5  # for a worker to finish sending a result, which must not be cut in half


@dataclass(frozen=True)
class Workers:
    executor: Executor | None = None
    count: int = 1

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Like the built-in, errors included, with only a few tasks ahead: memory stays constant."""
        if self.executor is None:
            yield from map(work, tasks)
            return
        futures = _submitted(self.executor, work, tasks)
        pending = deque(itertools.islice(futures, _TASKS_PER_WORKER * self.count))
        try:
            while pending:
                yield pending.popleft().result()
                pending.extend(itertools.islice(futures, 1))
        except (BrokenExecutor, CancelledError) as error:
            raise _lost_worker() from error
        finally:
            for future in pending:
                future.cancel()


def chunks(rows: Iterable[Task]) -> Iterator[list[Task]]:
    """They start at one row and grow, so that a short job of slow rows is shared out too."""
    remaining, done = iter(rows), 0
    while chunk := list(itertools.islice(remaining, min(1 + done // _GROWTH, _CHUNK_ROWS))):
        done += len(chunk)
        yield chunk


@contextmanager
def workers(jobs: int | None, executor: Executor | None, scheduler: str | None) -> Iterator[Workers]:
    """The workers that the options ask for. A caller's executor is left running."""
    count = None if jobs is None else whole_number(jobs, "jobs", 1, _MOST_JOBS)
    if executor is not None and scheduler is not None:
        raise ValueError("give either executor or scheduler, not both")
    if executor is not None:
        if not isinstance(executor, Executor):
            raise TypeError(f"executor must be a concurrent.futures.Executor, got {type(executor).__name__}")
        yield Workers(executor, count or _ASSUMED_WORKERS)
    elif scheduler is not None:
        with _cluster(scheduler, count) as cluster:
            yield cluster
    elif count is None or count == 1:
        yield Workers()
    else:
        with _processes(count) as pool:
            yield Workers(pool, count)


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, got {type(value).__name__} {shown(value)}")
    if not least <= value <= most:
        raise ValueError(f"{name} must be from {least} to {most}, got {shown(value)}")
    return operator.index(value)


def _submitted(executor: Executor, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Future]:
    try:
        for task in tasks:
            yield executor.submit(work, task)
    except Exception as error:  # it waits its turn, so that the first fault in a file is the one reported
        failure: Future = Future()
        failure.set_exception(error)
        yield failure


def _lost_worker() -> BrokenExecutor:
    return BrokenExecutor(
        "a worker was lost (killed, crashed or out of memory), so the job is incomplete; no file was replaced"
    )


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    stop_signal, stop = multiprocessing.Pipe(duplex=False)
    with stop_signal, stop:
        pool = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(stop_signal,))
        try:
            yield pool
        finally:
            stop.send(None)
            pool.shutdown(cancel_futures=True)


def _start_worker(stop_signal: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_when_unwanted, args=(stop_signal,), daemon=True).start()


def _leave_when_unwanted(stop_signal: Any) -> None:
    """Ends a worker in mid-task once its parent has given up or died."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    multiprocessing.connection.wait([stop_signal, parent.sentinel])
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


@contextmanager
def _cluster(address: str, count: int | None) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise ImportError(
            'a scheduler needs Dask: run  pip install ".[cluster]"  in your clone of mpclassical'
        ) from error
    if not isinstance(address, str) or not address:  # given none, Dask would start a cluster of its own
        raise ValueError(f"scheduler must be an address such as tcp://HOST:8786, got {shown(address)}")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from error
    try:
        client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        yield Workers(client.get_executor(pure=False), count or sum(client.nthreads().values()))
    except KilledWorker as error:
        raise _lost_worker() from error
    finally:
        client.close()
