"""How far a polynomial can move while its parameters move in balls.

A change δ of an exponent multiplies the integrand by exp(δ·ℓ), with ℓ the logarithm of that factor's
base, and |exp(δ·ℓ) - 1| ≤ |δ·ℓ|·exp|Re δ·ℓ|. The loop of the central parameters serves for all.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from flint import acb, arb, fmpq

from mpclassical.backends.balls import precision
from mpclassical.certify.point.contour.integrand import Integrand, integrand_of
from mpclassical.certify.point.contour.landscape import landscape_of
from mpclassical.certify.point.contour.loop import passages, principal_log, principal_logs
from mpclassical.certify.point.contour.network import Edge, network_of
from mpclassical.certify.point.contour.quadrature import MOST_PIECES, reach_of
from mpclassical.certify.point.contour.residue import path_bits
from mpclassical.errors import AccuracyError
from mpclassical.families.jacobi import Jacobi
from mpclassical.families.laguerre import Laguerre

_FALL = 1  # of log|f| over a piece, so that its bound is at most e times too large
_NEGLIGIBLE = 4  # a piece may be long if its bound is this far below the saddle's, as a logarithm


def parameter_variation(centre: Jacobi | Laguerre, balls: Jacobi | Laguerre, x: Any) -> arb:
    """An upper bound of |p(x) - centre(x)| for every p with parameters in `balls`, at an exact x.

    They may be complex. The current precision should resolve the balls' radii in sums with the degree.
    """
    exponents = zip(integrand_of(balls, x)[1].factors, integrand_of(centre, x)[1].factors, strict=True)
    shifts = [acb(wide.exponent - exact.exponent) for wide, exact in exponents]
    with precision(path_bits(centre)):
        scale, integrand = integrand_of(centre, x)
        edges = network_of(landscape_of(integrand))
        parts = []
        for edge, visits in zip(edges, passages(integrand, edges), strict=True):
            senses: Counter[tuple[int, ...]] = Counter()
            for sense, sheet in visits:
                senses[sheet] += sense
            if any(senses.values()):
                parts.append((edge, senses))
        log_size = max(_log_size(integrand, edge) for edge, _ in parts)
        total = arb(0)
        for edge, senses in parts:
            for size, logs in _pieces(integrand, edge.vertices, log_size - _NEGLIGIBLE):
                total += size * sum(abs(net) * _change(logs, sheet, shifts) for sheet, net in senses.items())
        return (total * abs(scale) ** centre.n / (2 * arb.pi())).upper()


def _log_size(integrand: Integrand, edge: Edge) -> arb:
    return (principal_log(integrand, edge.vertices[0]).real + arb(edge.width).log()).mid()


def _pieces(
    integrand: Integrand, vertices: list[acb], log_negligible: arb
) -> Iterator[tuple[arb, list[acb]]]:
    """For each piece of the polyline, a bound of ∫|f| and balls for the logarithms of the factors' bases."""
    log_f, logs = principal_log(integrand, vertices[0]), principal_logs(integrand, vertices[0])
    points = [point for point, _ in integrand.factors]
    pieces = 0
    for start, end in pairwise(vertices):
        chord, z, done = end - start, start, fmpq(0)
        while done < 1:
            share, reach = 1 - done, reach_of(integrand, z, chord, _FALL)
            while True:
                step = chord * share
                spans = [abs(step / (z - point)) for point in points]
                log_bound = log_f.real + abs(step).log()
                if share <= reach or (log_bound < log_negligible and all(span < 0.75 for span in spans)):
                    log_bound += integrand.rise(z, z + step)
                    if share <= reach or log_bound < log_negligible:
                        break
                share = max(reach, share / 2)
            drifts = [arb(0, (-(-span).log1p()).upper()) for span in spans]
            yield log_bound.upper().exp(), [log + acb(d, d) for log, d in zip(logs, drifts, strict=True)]
            done += share
            following = start + chord * done
            log_f += integrand.log_change(z, following)
            logs = [log + ((following - p) / (z - p)).log() for log, p in zip(logs, points, strict=True)]
            z, pieces = following, pieces + 1
            if pieces > MOST_PIECES:
                raise AccuracyError("the contour integral cannot be bounded on the path that was found")


def _change(logs: list[acb], sheet: tuple[int, ...], shifts: list[acb]) -> arb:
    """A bound of |exp(Σ δ·ℓ) - 1| on this sheet."""
    total = acb(0)
    for log, turns, shift in zip(logs, sheet, shifts, strict=True):
        total += shift * (log + acb(0, 2 * turns * arb.pi()))
    return total.abs_upper() * total.real.abs_upper().exp()
