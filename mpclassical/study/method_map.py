"""A picture of which method the library picks in float64, over the degree and x."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpclassical.functions import explain
from mpclassical.output.plotting import new_figure
from mpclassical.output.progress import progress

_DECADES = 4  # of the degree, from 1
# Paul Tol's muted scheme, which suits every kind of colour vision.
_COLOURS = ("#ddcc77", "#cc6677", "#88ccee", "#332288", "#117733", "#882255", "#44aa99", "#999933", "#aa4499")
_SPARE_COLOURS = ("#dddddd", "#000000", "#777777")


class Panel(NamedTuple):
    title: str
    family: str
    parameters: tuple[float, ...]
    label: str
    span: tuple[float, float]
    argument: Callable[[int, float], float]  # x, from the degree and the abscissa

    def methods(self, n: int, abscissas: list[float]) -> list[str]:
        return [explain(self.family, n, *self.parameters, self.argument(n, a)).method for a in abscissas]


_THETA = ("θ, where x = cos θ", (0, math.pi), lambda n, theta: math.cos(theta))
_PANELS = (
    Panel("Jacobi, α = 1/3, β = 1/4", "jacobi", (1 / 3, 1 / 4), *_THETA),
    Panel("Jacobi, α = 300.5, β = 70.25", "jacobi", (300.5, 70.25), *_THETA),
    Panel("Laguerre, α = 1/3", "laguerre", (1 / 3,), "√(x / 4n)", (0, 1.4), lambda n, root: 4 * n * root**2),
    Panel("Bessel J", "besselj", (), "log₁₀ x", (0, _DECADES), lambda nu, log: 10**log),
)


def methods(side: int) -> tuple[Any, str]:
    """Each panel has so many degrees, and twice as many x."""
    figure = new_figure(figsize=(8.4, 7.2))
    from matplotlib.colors import to_rgb

    degree_borders = np.logspace(0, _DECADES, side + 1)
    degrees = np.sqrt(degree_borders[:-1] * degree_borders[1:]).round().astype(int).tolist()
    palette = itertools.cycle(map(to_rgb, _COLOURS + _SPARE_COLOURS))
    colours: dict[str, Any] = defaultdict(lambda: next(palette))
    for axes, panel in zip(figure.subplots(2, 2).flat, progress(_PANELS, unit="panels")):
        borders = np.linspace(panel.span[0], panel.span[1], 2 * side + 1)
        centres = ((borders[:-1] + borders[1:]) / 2).tolist()
        cells = [[colours[name] for name in panel.methods(n, centres)] for n in degrees]
        axes.pcolormesh(borders, degree_borders, np.array(cells))
        axes.set(title=panel.title, xlabel=panel.label, yscale="log")
        axes.set_ylabel("order ν" if panel.family == "besselj" else "degree n")
    keys = [axes.plot([], [], "s", color=colour, label=name)[0] for name, colour in colours.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, markerscale=1.6)
    figure.suptitle("Figure 7. The method that float64 picks")
    return figure, f"float64 picks among {len(colours)} methods here"
