"""The command line. Each command is a module with `register(subparsers)` and `run(arguments)`."""

from __future__ import annotations

import argparse
import importlib
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager

from mpclassical import __version__
from mpclassical.errors import AccuracyError

COMMANDS = ("eval", "terms", "gauss", "table", "check", "audit", "figures")

BAD_INPUT = 2
INTERRUPTED = 130  # as shells report SIGINT
BROKEN_PIPE = 141  # and SIGPIPE

_NEGATIVE_NUMBER = re.compile(r"-(?:[.(]?\d|j$|inf|nan)", re.IGNORECASE)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 0 fine, 1 a check failed, 2 bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal without "·" still gets its report
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with _termination_as_interrupt():
            status = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        _abandon_output()
        return BROKEN_PIPE
    except KeyboardInterrupt:
        return _stop("interrupted; no unfinished file was kept", INTERRUPTED)
    except OSError as error:
        return _stop(
            f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
        )
    except MemoryError:
        return _stop("out of memory")
    except (ValueError, TypeError, AccuracyError, ImportError, BrokenExecutor) as error:
        return _stop(str(error))
    return status


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="mpclassical", description="Classical orthogonal polynomials at any degree."
    )
    parser.add_argument("--version", action="version", version=f"mpclassical {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        command = importlib.import_module(f"{__name__}.{name}")
        command.register(subparsers)
        subparsers.choices[name].set_defaults(run=command.run)
    if not words or words[0] not in subparsers.choices:
        return parser.parse_args(words or ["--help"])
    chosen = subparsers.choices[words[0]]
    # argparse takes -1/2 for an option, but not once it starts with a space. -j may be either.
    numbers = {word for word in words if _NEGATIVE_NUMBER.match(word)} - {chosen.get_default("no_number")}
    arguments = chosen.parse_intermixed_args([f" {word}" if word in numbers else word for word in words[1:]])
    return argparse.Namespace(**{name: _unshielded(value) for name, value in vars(arguments).items()})


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """So that `kill` too removes a half-written file."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _unshielded(value: object) -> object:
    if isinstance(value, list):
        return [_unshielded(item) for item in value]
    return value[1:] if isinstance(value, str) and value.startswith(" -") else value


def _stop(message: str, status: int = BAD_INPUT) -> int:
    print(f"mpclassical: {message}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        _abandon_output()
    return status


def _abandon_output() -> None:
    """Python flushes standard output once more as it exits, which would fail again, noisily."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
