"""The child's side of `child.Child`, and the messages between them."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

import flint
import gmpy2

from mpclassical.backends.balls import callers_precision

GREETING = b"mpclassical serves\n"  # whatever Python printed as it started stands before this

_LENGTH_BYTES = 8
_WATCH_SECONDS = 0.5


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES, "big") + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    length = int.from_bytes(_read(pipe, _LENGTH_BYTES), "big")
    return _read(pipe, length)


def _read(pipe: IO[bytes], count: int) -> bytes:
    if len(data := pipe.read(count)) < count:
        raise EOFError
    return data


def precisions() -> tuple[int, int, int | None]:
    """Those of flint, gmpy2 and mpmath, which a function under test may rely on."""
    mpmath = sys.modules.get("mpmath")
    return callers_precision(), gmpy2.get_context().precision, mpmath.mp.prec if mpmath else None


def _adopt(flint_bits: int, gmpy2_bits: int, mpmath_bits: int | None) -> None:
    flint.ctx.prec, gmpy2.get_context().precision = flint_bits, gmpy2_bits
    if mpmath_bits is not None:
        import mpmath

        mpmath.mp.prec = mpmath_bits


def main() -> None:
    """Serve the parent over standard input and output."""
    del sys.argv[1:]
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    if sys.platform != "linux":
        threading.Thread(target=_leave_with, args=(os.getppid(),), daemon=True).start()
    requests, answers = take_over(os.dup(0), os.dup(1))
    with suppress(EOFError, BrokenPipeError):
        answers.write(GREETING)
        answers.flush()
        _adopt(*pickle.loads(receive(requests)))
        serve(requests, answers)


def take_over(requests: int, answers: int) -> tuple[IO[bytes], IO[bytes]]:
    """The two pipes, which nothing that the work prints, reads or forks can reach."""
    _disconnect(0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: _disconnect(requests, answers, inheritable=False))
    # They stay open until the very end, which is how the parent knows that it has come.
    return open(requests, "rb", closefd=False), open(answers, "wb", closefd=False)


def serve(requests: IO[bytes], answers: IO[bytes], work: Callable[..., Any] | None = None) -> None:
    """Answer until the parent closes the pipe, which raises EOFError."""
    while True:
        request = receive(requests)
        try:
            sent, arguments = pickle.loads(request)
            work = work if sent is None else sent
            assert work is not None
            answer = pickle.dumps((work(*arguments), None))
        except Exception as failure:
            answer = pickle.dumps((None, failure))
        send(answers, answer)


def _disconnect(*descriptors: int, inheritable: bool = True) -> None:
    with open(os.devnull, "r+b", buffering=0) as nothing:
        for descriptor in descriptors:
            os.dup2(nothing.fileno(), descriptor, inheritable)


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os.killpg(0, signal.SIGKILL)
