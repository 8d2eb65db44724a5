"""Pictures, through the optional matplotlib. pyplot is never used, so the caller's figures stay as found."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from mpclassical.output.files import replacing

_DOTS_PER_INCH = 130


def new_figure(**options: Any) -> Any:
    """A matplotlib Figure with constrained layout, or an ImportError that says how to install it."""
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise ImportError(
            'pictures need matplotlib: run  pip install ".[plot]"  in your clone of mpclassical'
        ) from error
    return Figure(**{"layout": "constrained", **options})


def picture_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's name asks for. Call it before long work, to fail early."""
    known = new_figure().canvas.get_supported_filetypes()
    suffix = Path(path).suffix.lstrip(".").lower() or "png"
    if suffix not in known:
        raise ValueError(f"a picture's name must end in one of {', '.join(known)}, got {os.fspath(path)!r}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"the folder of the picture {os.fspath(path)!r} does not exist")
    return suffix


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    suffix = picture_format(path)
    with replacing(path, binary=True) as stream:
        figure.savefig(stream, format=suffix, dpi=_DOTS_PER_INCH)
