"""`mpclassical figures`."""

from __future__ import annotations

import argparse
import math
from functools import partial
from pathlib import Path
from typing import Any

_POINTS = 800
_LEAST_POINTS, _MOST_POINTS = 10, 10**5


def register(subparsers: Any) -> None:
    summary = "draw the paper's six figures with the proven errors, and a map of the library's methods"
    parser = subparsers.add_parser("figures", help=summary, description=summary)
    parser.add_argument("folder", help="where figure1.png to figure7.png go; it is made if need be")
    parser.add_argument(
        "--points",
        type=int,
        default=_POINTS,
        metavar="N",
        help=f"random points in a panel (default: {_POINTS})",
    )
    parser.add_argument("--seed", type=int, default=0, help="chooses the random points (default: 0)")


def run(arguments: argparse.Namespace) -> int:
    from mpclassical.arguments.options import read_count
    from mpclassical.output.plotting import new_figure, save_figure
    from mpclassical.study import figures, method_map, surveys

    points = read_count(arguments.points, "--points", _LEAST_POINTS, _MOST_POINTS)
    seed = read_count(arguments.seed, "--seed", 0, 10**18)
    new_figure()  # without matplotlib, stop before any work
    folder = Path(arguments.folder)
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"the folder {arguments.folder!r} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    drawings: list[Any] = [
        figures.oscillations,
        partial(figures.large_alpha, points // 2),  # points along a line, not over an area
        *(partial(figures.failures, *item, points, seed) for item in surveys.JACOBI_SURVEYS.items()),
        partial(method_map.methods, 2 * math.isqrt(points)),
    ]
    for number, draw in enumerate(drawings, 1):
        figure, finding = draw()
        path = folder / f"figure{number}.png"
        save_figure(figure, path)
        print(f"{path}: {finding}", flush=True)
    return 0
