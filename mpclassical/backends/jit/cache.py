"""Compiled kernels on disk. A file that is missing, damaged or not safe to run is simply not found."""

from __future__ import annotations

import hashlib
import os
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

import numba

_SEAL_BYTES = hashlib.sha256().digest_size


def load(name: str) -> bytes | None:
    with suppress(OSError), open(_directory() / name, "rb") as file:
        _check_private(os.fstat(file.fileno()))
        seal, code = file.read(_SEAL_BYTES), file.read()
        if seal == _seal(name, code):
            return code
    return None


def save(name: str, code: bytes) -> None:
    """Other processes see the whole file or none. A read-only or full disk is no error."""
    with suppress(OSError), tempfile.TemporaryDirectory(dir=(directory := _directory())) as folder:
        draft = Path(folder, name)
        draft.touch(mode=0o644)
        draft.write_bytes(_seal(name, code) + code)
        draft.replace(directory / name)


def _seal(name: str, code: bytes) -> bytes:
    """Damaged machine code may well run, and give wrong digits."""
    return hashlib.sha256(name.encode() + code).digest()


def _directory() -> Path:
    bases = numba.config.CACHE_DIR, os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser("~/.cache")
    base = bases[0] or next(filter(os.path.isabs, bases), None)
    if base is None:
        raise FileNotFoundError("there is no home directory")
    directory = Path(base, "mpclassical")
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    _check_private(directory.stat())
    return directory


def _check_private(status: os.stat_result) -> None:
    if os.name == "posix" and (
        status.st_uid not in (0, os.geteuid()) or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    ):
        raise PermissionError("another user could have put code here")
