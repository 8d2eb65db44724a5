"""A progress bar on standard error, shown only on a terminal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

_QUIET_SECONDS = 0.5  # work that ends sooner shows no bar


def progress(
    items: Iterable[Any] | None = None, *, total: int | None = None, unit: str = "rows", show: bool = True
) -> Any:
    """A tqdm bar: iterate over it, or use it in `with` and call its `update(count)`."""
    from tqdm import tqdm

    disable = None if show else True  # None: unless standard error is a terminal
    return tqdm(items, total=total, unit=f" {unit}", disable=disable, leave=False, delay=_QUIET_SECONDS)
