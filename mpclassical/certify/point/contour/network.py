"""A graph of low paths: the descents from the saddles, and a ring round each valley.

By Morse theory the plane without the singular points can be pushed down onto this graph. So the
graph holds a loop round the pole, and no such loop stays much lower than that one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import acb

from mpclassical.certify.point.contour.landscape import RING_RATIO, Landscape
from mpclassical.errors import AccuracyError

# This many times nearer to a valley than any other landmark, the valley's own factor rules the slope.
_RIM_RATIO = 4
# A descent crosses at most about 2·log2(10^30·10^9) octaves, with two steps to each.
_MOST_STEPS = 1000
_SQUARE = (1, 1j, -1, -1j)


class Edge(NamedTuple):
    """A polyline between two nodes. The integral over it is about `width` times |f| at its tail."""

    tail: int
    head: int
    vertices: list[acb]
    width: float
    from_saddle: bool


class _Valley(NamedTuple):
    holds: Callable[[acb], bool]
    ring: range  # its nodes


def network_of(landscape: Landscape) -> list[Edge]:
    """The graph's edges. Node 0 is a saddle."""
    nodes = [saddle.point for saddle in landscape.saddles]
    edges, valleys = [], []
    for holds, corners in _valleys(landscape):
        ring = range(len(nodes), len(nodes) + len(corners))
        nodes += corners
        valleys.append(_Valley(holds, ring))
        if len(ring) > 1:
            sides = zip(ring, [*ring[1:], ring[0]], strict=True)
            width = abs(complex(corners[1] - corners[0]))
            edges += [Edge(tail, head, [nodes[tail], nodes[head]], width, False) for tail, head in sides]
    for tail, saddle in enumerate(landscape.saddles):
        for first in landscape.first_steps(saddle):
            vertices, valley = _descend(landscape, first, valleys)
            head = min(valley.ring, key=lambda node: abs(complex(nodes[node] - vertices[-1])))
            path = [saddle.point, *vertices, nodes[head]]
            edges.append(Edge(tail, head, path, landscape.width(saddle), True))
    return edges


def _valleys(landscape: Landscape) -> list[tuple[Callable[[acb], bool], list[acb]]]:
    """For each place where f vanishes: a test for being near it, and the corners of its ring."""
    valleys = [_finite_valley(landscape, point) for point, exponent in landscape.factors if exponent > 0]
    rim, radius = _RIM_RATIO * landscape.extent, RING_RATIO * landscape.extent
    if landscape.rate:  # exp(-rate·z) vanishes in a sector, which needs no ring
        axis = landscape.rate.conjugate() / abs(landscape.rate)

        def in_sector(z: acb) -> bool:
            turned = complex(z) / axis
            return turned.real > max(rim, abs(turned.imag) / 2)

        valleys.append((in_sector, [acb(radius * axis)]))
    elif sum(exponent for _, exponent in landscape.factors) < 0:
        valleys.append((lambda z: abs(complex(z)) > rim, [acb(radius * corner) for corner in _SQUARE]))
    return valleys


def _finite_valley(landscape: Landscape, point: acb) -> tuple[Callable[[acb], bool], list[acb]]:
    clearance = landscape.clearance(point)
    corners = [(point + clearance / RING_RATIO * corner).mid() for corner in _SQUARE]
    return lambda z: abs(complex(z - point)) < clearance / _RIM_RATIO, corners


def _descend(landscape: Landscape, first: acb, valleys: list[_Valley]) -> tuple[list[acb], _Valley]:
    vertices = [first]
    for _ in range(_MOST_STEPS):
        for valley in valleys:
            if valley.holds(vertices[-1]):
                return vertices, valley
        vertices.append(landscape.step_down(vertices[-1]))
    raise AccuracyError("the path of steepest descent of the contour integral reaches no valley")
