"""Pictures of a table of errors and of a map of term counts."""

from __future__ import annotations

import math
import textwrap
from typing import Any

import numpy as np
from flint import arb

from mpclassical import limits
from mpclassical.backends.balls import precision
from mpclassical.output.plotting import new_figure
from mpclassical.study.sampling import Axis
from mpclassical.study.term_map import OUTSIDE, UNREACHED, TermMap
from mpclassical.study.terms import TermTable, count_text, tolerance_text

BLUE, VERMILION, GREY = "#0072b2", "#d55e00", "#c8c8c8"  # told apart with every kind of colour vision

_SIZE = (7.5, 4.8)
_TITLE_WIDTH = 80
_MARKS = {
    UNREACHED: (VERMILION, f"no count up to {limits.TERMS} is enough"),
    OUTSIDE: (GREY, "outside the domain"),
}


def plot_table(table: TermTable) -> Any:
    figure = new_figure(figsize=_SIZE)
    axes = figure.subplots()
    logs = [_log10(error) for error in table.errors]  # the errors may lie beyond the range of a double
    axes.plot(range(1, len(logs) + 1), logs, "o-", color=BLUE, markersize=4, label="proven error")
    goal = f"tolerance {tolerance_text(table.tolerance)}"
    axes.axhline(_log10(table.tolerance), color="black", linestyle="--", linewidth=1, label=goal)
    if table.needed and table.needed <= len(logs):
        label = f"enough: {count_text(table.needed)}"
        axes.plot(table.needed, logs[table.needed - 1], "o", color=VERMILION, markersize=9, label=label)
    axes.set(xlabel="terms", ylabel="log₁₀ of |true value − sum| / E", title=_wrapped(table.title))
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend()
    return figure


def plot_map(term_map: TermMap) -> Any:
    figure = new_figure(figsize=_SIZE)
    axes = figure.subplots()
    label = f"terms for {tolerance_text(term_map.tolerance)}·E"
    (_draw_grid if len(term_map.axes) == 2 else _draw_line)(axes, term_map, label)
    _label(axes, "x", term_map.axes[-1])
    axes.set_title(f"{_wrapped(term_map.title)}\nproven at the {term_map.counts.size} sampled points only")
    if handles := axes.get_legend_handles_labels()[0]:
        figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw_grid(axes: Any, term_map: TermMap, label: str) -> None:
    from matplotlib.colors import ListedColormap, LogNorm

    counts, borders = term_map.counts, [_cell_borders(axis) for axis in reversed(term_map.axes)]
    reached = np.ma.masked_outside(counts, 1, limits.TERMS)
    if reached.count():
        least, most = int(reached.min()), max(int(reached.max()), int(reached.min()) + 1)
        mesh = axes.pcolormesh(*borders, reached, cmap="viridis", norm=LogNorm(least, most))
        bar = axes.figure.colorbar(mesh, label=label, format="%d")
        bar.set_ticks(np.unique(np.geomspace(least, most, 9).round()))
        bar.minorticks_off()
    for mark, (colour, meaning) in _MARKS.items():
        if (counts == mark).any():
            axes.pcolormesh(*borders, np.ma.masked_not_equal(counts, mark), cmap=ListedColormap([colour]))
            axes.plot([], [], "s", color=colour, label=meaning)
    _label(axes, "y", term_map.axes[0])


def _draw_line(axes: Any, term_map: TermMap, label: str) -> None:
    counts, places = term_map.counts, _places(term_map.axes[0])
    axes.plot(places, np.ma.masked_outside(counts, 1, limits.TERMS), "o", color=BLUE, markersize=4)
    for mark, (colour, meaning) in _MARKS.items():
        if (chosen := places[counts == mark]).size:  # along the upper edge
            top = axes.get_xaxis_transform()
            axes.plot(chosen, np.full(chosen.size, 0.97), "s", color=colour, label=meaning, transform=top)
    axes.margins(y=0.15)
    axes.set_ylabel(label)
    axes.yaxis.get_major_locator().set_params(integer=True)


def _label(axes: Any, direction: str, axis: Axis) -> None:
    axes.set(**{f"{direction}label": axis.name, f"{direction}scale": "log" if axis.geometric else "linear"})


def _places(axis: Axis) -> np.ndarray:
    return np.array([float(value) for value in axis.values])


def _cell_borders(axis: Axis) -> np.ndarray:
    centres = np.log(_places(axis)) if axis.geometric else _places(axis)
    padded = np.pad(centres, 1, "reflect", reflect_type="odd")
    borders = (padded[:-1] + padded[1:]) / 2
    return np.exp(borders) if axis.geometric else borders


def _log10(number: Any) -> float:
    with precision(53):
        size = arb(number).abs_upper()
        return float(size.log()) / math.log(10) if size > 0 else -math.inf


def _wrapped(title: str) -> str:
    return textwrap.fill(title, _TITLE_WIDTH, max_lines=2)
