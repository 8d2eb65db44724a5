"""A progress bar on standard error, shown only on a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

_QUIET_SECONDS = 0.5  # work that ends sooner shows no bar


class _Bar(tqdm):
    """tqdm itself, even when disabled, leaves a thread running and fixes multiprocessing's start method."""

    monitor_interval = 0


_Bar.set_lock(threading.RLock())


def progress(
    items: Iterable[Any] | None = None, *, total: int | None = None, unit: str = "rows", show: bool = True
) -> Any:
    """A tqdm bar: iterate over it, or use it in `with` and call its `update(count)`."""
    hidden = not (show and is_terminal(sys.stderr))
    return _Bar(
        items, total=total, unit=f" {unit}", disable=hidden, leave=False, delay=_QUIET_SECONDS, miniters=1
    )


def is_terminal(stream: Any) -> bool:
    return hasattr(stream, "isatty") and stream.isatty()
