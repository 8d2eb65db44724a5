"""Sharing a range of points among threads.

The threads live for one call. numba's own may be entered by only one caller at a time, or do not survive
a fork, depending on its threading layer.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from threading import Thread

import numba

_PIECE = 2**15  # points that take about half a millisecond, several times the start of a thread


def thread_count() -> int:
    try:
        numba.threading_layer()
    except ValueError:  # nobody has called set_num_threads, and get_num_threads would start numba's threads
        return numba.config.NUMBA_NUM_THREADS
    return numba.get_num_threads()


def share(work: Callable[[int, int], None], length: int) -> None:
    """work(start, stop) for pieces that make up range(length). Only a lone piece can be short."""
    count = length // _PIECE
    if count < 2:
        return work(0, length)
    pieces = deque(pairwise(length * piece // count for piece in range(count + 1)))

    def drain() -> None:
        with suppress(IndexError):
            while True:
                work(*pieces.popleft())

    helpers = []
    try:
        with suppress(RuntimeError):  # no more threads are to be had
            for _ in range(min(thread_count(), count) - 1):
                helper = Thread(target=drain)
                helper.start()
                helpers.append(helper)
        drain()
    finally:
        pieces.clear()  # after an interrupt
        for helper in helpers:
            helper.join()
