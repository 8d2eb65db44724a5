"""Output files that replace the old ones only when they are complete."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

# Names that promise a format. Any other, such as .txt or .dat, is content with CSV.
_FORMATS = {
    "csv": "csv",
    "json": "json",
    "c": "h hh hpp hxx c cc cpp cxx",
    "npy": "npy",
    "other": "npz parquet pq feather arrow orc h5 hdf5 nc mat pkl pickle rds db sqlite xls xlsx ods tsv "
    "jsonl ndjson yaml yml toml xml html md tex pdf png svg py jl m r rs go java js f for f77 f90 f95 "
    "gz bz2 xz zst zip tar",
}


def format_for(path: Any, formats: Sequence[str]) -> str:
    """The one of `formats` that an output's name asks for."""
    suffix = Path(path).suffix.lower() if isinstance(path, (str, os.PathLike)) else ""
    kind = next((kind for kind, suffixes in _FORMATS.items() if suffix[1:] in suffixes.split()), "csv")
    if kind not in formats:
        usual = ", ".join(f".{_FORMATS[kind].split()[0]}" for kind in formats)
        raise ValueError(
            f"cannot write a {suffix} file: end the output's name in one of {usual}, or give --format"
        )
    return kind


@contextmanager
def replacing(path: str | os.PathLike[str] | None, *, binary: bool = False) -> Iterator[IO[Any]]:
    """A stream whose contents become `path` if the block succeeds; None and "-" are standard output."""
    if path is None or path == "-":
        yield sys.stdout.buffer if binary else sys.stdout
        return
    if not os.path.basename(path):
        raise ValueError(f"the output must be the name of a file, got {os.fspath(path)!r}")
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
        with _open(path, "w", binary) as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))  # write through a symbolic link
    draft = target.with_name(f".mpclassical-{secrets.token_hex(6)}.part")
    try:
        with _open(draft, "x", binary) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())  # some file systems report a full disk only now
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.strerror is None or error.filename not in (None, str(draft)):
            raise
        fate = "the old file is unchanged" if target.exists() else "nothing was written"
        raise OSError(error.errno, f"{error.strerror}; {fate}", os.fspath(path)) from error
    finally:
        if draft.exists():
            draft.unlink()


def _open(path: str | os.PathLike[str], mode: str, binary: bool) -> IO[Any]:
    name = os.fspath(path)
    return open(name, mode + "b") if binary else open(name, mode, encoding="utf-8", newline="")
