"""Sharing a range of points among threads.

The threads live for one call. numba's own may be entered by only one caller at a time, or do not survive
a fork, depending on its threading layer.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise, starmap
from threading import Thread

import numba

_LEAST_PIECE = 2**16  # points that take several times as long as the start of a thread
_LONG_PIECE = 2**20  # Ctrl-C is seen between pieces
_PIECES_EACH = 4  # so that a thread that is held up leaves its share to the others


def thread_count() -> int:
    try:
        numba.threading_layer()
    except ValueError:  # nobody has called set_num_threads, and get_num_threads would start numba's threads
        return numba.config.NUMBA_NUM_THREADS
    return numba.get_num_threads()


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
