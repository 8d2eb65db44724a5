"""A Dask cluster as an executor, which gives up where Dask would wait for ever."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from mpclassical.arguments.exact import shown

_ANSWER_SECONDS = 10
_VACANT_SECONDS = 60  # without any worker; a cluster replaces a lost one sooner
_POLL_SECONDS = 0.2


class Cluster(Executor):
    def __init__(self, client: Any) -> None:
        self.client = client

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        self.require_scheduler()
        return _Task(self, self.client.submit(_outcome, partial(work, *arguments, **keywords), pure=False))

    def threads(self) -> int:
        """How many the workers have, once there is a worker."""
        deadline = time.monotonic() + _VACANT_SECONDS
        while True:
            self.require_scheduler()
            if count := sum(self.client.nthreads().values()):
                return count
            if time.monotonic() > deadline:
                raise ConnectionError(f"the Dask cluster has had no worker for {_VACANT_SECONDS} seconds")
            time.sleep(_POLL_SECONDS)

    def require_scheduler(self) -> None:
        if self.client.status != "running":
            raise ConnectionError(
                "the Dask scheduler was lost, so the job is incomplete; no file was replaced"
            )


def _outcome(task: Callable[[], Any]) -> tuple[Any, Exception | None]:
    """A task's exception travels as a result, so that it is never taken for one of Dask's own."""
    try:
        return task(), None
    except Exception as failure:
        return None, failure


class _Task:
    """The part of a `concurrent.futures.Future` that a job uses."""

    def __init__(self, cluster: Cluster, future: Any) -> None:
        self.cluster, self.future = cluster, future

    def result(self) -> Any:
        from distributed import KilledWorker, TimeoutError

        while True:
            try:
                result, failure = self.future.result(_ANSWER_SECONDS)
                break
            except TimeoutError:
                self.cluster.threads()
            except (KilledWorker, CancelledError) as error:
                self.cluster.require_scheduler()
                raise BrokenExecutor(str(error)) from error
        if failure is not None:
            raise failure
        return result

    def cancel(self) -> None:
        self.future.release()  # Dask's own cancel waits for the scheduler to answer


@contextmanager
def cluster(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError(
            'a scheduler needs Dask: run  pip install ".[cluster]"  in your clone of mpclassical'
        ) from error
    if not isinstance(address, str) or not address:  # given none, Dask would start a cluster of its own
        raise ValueError(f"scheduler must be an address such as tcp://HOST:8786, got {shown(address)}")
    try:
        client = Client(address, timeout=_ANSWER_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from error
    try:
        yield Cluster(client)
    finally:
        with suppress(Exception):  # it may have gone, which is reported already
            client.close()
