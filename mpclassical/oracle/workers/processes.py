"""Local children as an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from queue import SimpleQueue
from typing import Any

from mpclassical.oracle.workers.child import Child


class Processes(Executor):
    """For each child a thread here sends a task and waits for its outcome."""

    def __init__(self, threads: Executor, idle: SimpleQueue[Child]) -> None:
        self._threads, self._idle = threads, idle

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future:
        return self._threads.submit(self._exchange, work, arguments)

    def _exchange(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        child = self._idle.get()
        try:
            return child.call(work, *arguments)
        finally:
            self._idle.put(child)


@contextmanager
def processes(count: int) -> Iterator[Processes]:
    """So many workers, which end with the block, in mid-task if need be."""
    idle: SimpleQueue[Child] = SimpleQueue()
    with ExitStack() as children, ThreadPoolExecutor(count) as threads, ExitStack() as calls:
        for _ in range(count):
            child = Child()
            children.callback(child.close)
            calls.callback(child.dismiss)
            idle.put(child)
        yield Processes(threads, idle)
