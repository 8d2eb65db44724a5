"""Independent pieces of work, run here, in local processes or on any executor, and returned in order."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from mpclassical.arguments.options import read_count
from mpclassical.oracle.workers.cluster import cluster
from mpclassical.oracle.workers.processes import processes

Task = TypeVar("Task")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 3  # in flight: enough to keep each busy while the oldest result is awaited
_ASSUMED_WORKERS = 32  # of a caller's executor, unless `jobs` says how many it has
_MOST_JOBS = 1024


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
            raise BrokenExecutor(
                "a worker was lost (killed, crashed or out of memory), so the job is incomplete; "
                "no file was replaced"
            ) from error
        finally:
            for future in pending:
                future.cancel()


@contextmanager
def workers(jobs: int | None, executor: Executor | None, scheduler: str | None) -> Iterator[Workers]:
    """The workers that the options ask for. A caller's executor is left running."""
    count = None if jobs is None else read_count(jobs, "jobs", 1, _MOST_JOBS)
    if executor is not None and scheduler is not None:
        raise ValueError("give either executor or scheduler, not both")
    if executor is not None:
        if not isinstance(executor, Executor):
            raise TypeError(f"executor must be a concurrent.futures.Executor, got {type(executor).__name__}")
        yield Workers(executor, count or _ASSUMED_WORKERS)
    elif scheduler is not None:
        with cluster(scheduler) as remote:
            yield Workers(remote, count or remote.threads())
    elif count is None or count == 1:
        yield Workers()
    else:
        with processes(count) as pool:
            yield Workers(pool, count)


def _submitted(executor: Executor, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Future]:
    try:
        for task in tasks:
            yield executor.submit(work, task)
    except Exception as error:  # it waits its turn, so that the first fault in a file is the one reported
        failure: Future = Future()
        failure.set_exception(error)
        yield failure
