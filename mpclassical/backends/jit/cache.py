"""The directory for compiled kernels."""

from __future__ import annotations

import os
import stat
import tempfile
from pathlib import Path

import numba


def private_directory() -> Path | None:
    """The cache, or None if it cannot be written, or if another user could put code into it."""
    base = numba.config.CACHE_DIR or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if not numba.config.CACHE_DIR and not os.path.isabs(base):  # there is no home directory
        return None
    directory = Path(base, "mpclassical")
    try:
        for folder in (Path(base), directory, directory / "__pycache__"):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        directory = directory.resolve()
        # With NUMBA_CACHE_DIR set, numba keeps the machine code in a folder of its own beside this one.
        own = [directory, directory.parent if numba.config.CACHE_DIR else directory / "__pycache__"]
        if os.name == "posix" and not (all(map(_is_closed, own)) and all(map(_keeps, directory.parents))):
            return None
    except OSError:
        return None
    return directory if all(os.access(folder, os.W_OK) for folder in own) else None


def write_once(path: Path, text: str) -> None:
    """Never replace the file, since numba would take what it has compiled from it to be stale."""
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_text(text, encoding="ascii")
            draft.replace(path)


def _is_closed(folder: Path) -> bool:
    status = folder.stat()
    return status.st_uid in (0, os.geteuid()) and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _keeps(folder: Path) -> bool:
    """Whether no other user can replace what this user has in the folder. The sticky bit of /tmp does that."""
    status = folder.stat()
    return _is_closed(folder) or status.st_uid in (0, os.geteuid()) and bool(status.st_mode & stat.S_ISVTX)
