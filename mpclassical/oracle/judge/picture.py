"""The error map: the worst error by degree and place, beside the worst at each degree."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np

from mpclassical.families.table import FUNCTIONS
from mpclassical.oracle.judge.judging import Judge
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.truth.subject import Subject
from mpclassical.output.plotting import new_figure, save_figure

_LEAST_DRAWN = 0.1  # correct rounding errs by up to 0.5
_MOST_DRAWN = 1e20  # by then no digit of a double is left
_ALARM = "tab:red"

_ENDS = {-math.inf: "turning point", math.inf: "turning point", math.pi: "π", 2 * math.pi: "2π"}


def draw_error_map(
    tally: Tally,
    subject: Subject,
    judge: Judge,
    title: str,
    intervals: bool,
    path: str | os.PathLike[str],
) -> None:
    figure = new_figure(figsize=(10, 4.8))
    figure.suptitle(title, parse_math=False)
    by_place, by_degree = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
    ordered = sorted(tally.error_map.items(), key=lambda item: item[::-1])  # the worst are drawn last, on top
    degrees, places, errors = np.array([(*cell, error) for cell, error in ordered]).reshape(-1, 3).T
    sizes = np.clip(errors, _LEAST_DRAWN, _MOST_DRAWN)
    top = max(sizes.max(initial=1), 4 * judge.tolerance)
    quantity = f"{'radius' if intervals else 'error'} in {judge.unit}"

    dots = by_place.scatter(
        places, degrees, c=sizes, norm="log", vmin=_LEAST_DRAWN, vmax=top, marker="s", s=22
    )
    figure.colorbar(dots, ax=by_degree, label=quantity)
    if tally.infinite_cells:
        cell_degrees, cell_places = zip(*sorted(tally.infinite_cells))
        label = "missed, or NaN" if intervals else "NaN, infinite or no value"
        by_place.scatter(cell_places, cell_degrees, color=_ALARM, marker="x", s=22, label=label)
    _label_map(by_place, subject)

    levels = np.unique(degrees)
    by_degree.plot([sizes[degrees == level].max() for level in levels], levels, "o-", color="black")
    by_degree.set(xscale="log", xlim=(_LEAST_DRAWN / 2, 3 * top), xlabel=f"largest {quantity}")
    by_degree.grid(alpha=0.3)
    if not intervals and judge.tolerance:
        by_degree.axvline(judge.tolerance, color=_ALARM, linestyle="--", label="tolerance")
    if tally.infinite_cells or (not intervals and judge.tolerance):
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    save_figure(figure, path)


def _label_map(axes: Any, subject: Subject) -> None:
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.margins(y=0.05)
    axes.autoscale_view()
    axes.set(ylabel=f"{'order' if subject.family == 'besselj' else 'degree'} {subject.names[0]}")
    if subject.family in FUNCTIONS:
        low, high = (_ENDS.get(end, str(end).replace("-", "−")) for end in FUNCTIONS[subject.family].interval)
        axes.set_xlabel(subject.names[-1])
        axes.set_xticks([0, 1], [low, "4 nu + 100" if subject.family == "besselj" else high])
    else:
        axes.set_xticks([0, 1], ["first node", "last node"])
    if subject.family in FUNCTIONS and FUNCTIONS[subject.family].interval == (-1, 1):
        axes.set_xticks([0, 0.25, 0.5, 0.75, 1], ["−1", "−0.5", "0", "0.5", "1"])
    for border in (0, 1):
        axes.axvline(border, color="gray", linewidth=0.6, zorder=0)
