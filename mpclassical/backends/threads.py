"""Sharing the points of a compiled routine among threads. They live for one call, so a fork meets none."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise, starmap
from threading import Thread
from typing import Any

import numpy as np

from mpclassical.backends.kernel import Routine

_SETTINGS = "NUMBA_NUM_THREADS", "OMP_NUM_THREADS"
_LEAST_PIECE = 2**15  # points that take several times as long as the start of a thread
_LONG_PIECE = 2**18  # the other threads learn of Ctrl-C between pieces
_PIECES_EACH = 4  # so that a thread that is held up leaves its share to the others


def run_on(
    backend: str, routine: Routine, results: Sequence[np.ndarray], x: np.ndarray, chosen: Any = None
) -> None:
    """`Routine.into` for 1-D x: on all cores if the backend is "jit". A complex x is two inputs."""
    inputs = [x.real, x.imag] if x.dtype.kind == "c" else [x]

    def work(piece: slice) -> None:
        if chosen is None:
            routine.into([result[piece] for result in results], [part[piece] for part in inputs])
        else:
            routine.into(results, inputs, chosen[piece])

    if backend == "jit" and routine.compiled:
        share(work, len(x if chosen is None else chosen))
    else:
        routine.into(results, inputs, chosen)


def thread_count() -> int:
    """What the first of the settings says that holds a count, or else the cores that the process may use."""
    for name in _SETTINGS:
        with suppress(ValueError):
            count = int(os.environ.get(name, "").partition(",")[0])  # OpenMP's may be a list, by level
            if count > 0:
                return count
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def share(work: Callable[[slice], None], length: int) -> None:
    """work(piece) for pieces that make up range(length). It raises what any of them raised."""
    if length < 2 * _LEAST_PIECE:
        return work(slice(0, length))
    threads = min(thread_count(), length // _LEAST_PIECE)
    count = min(length // _LEAST_PIECE, max(_PIECES_EACH * threads, length // _LONG_PIECE))
    pieces = deque(starmap(slice, pairwise(length * piece // count for piece in range(count + 1))))
    failures: list[Exception] = []

    def drain() -> None:
        while not failures:
            try:
                piece = pieces.popleft()
            except IndexError:
                return
            try:
                work(piece)
            except Exception as failure:  # such as MemoryError: the piece's results must not pass as done
                failures.append(failure)

    helpers: list[Thread] = []
    try:
        with suppress(RuntimeError):  # no more threads are to be had
            while len(helpers) < threads - 1:
                helper = Thread(target=drain)
                helper.start()
                helpers.append(helper)
        drain()
    finally:
        pieces.clear()  # after an interrupt
        for helper in helpers:
            helper.join()
    if failures:
        raise failures[0]
