"""The integral of f along a polyline, with a proven error: Taylor series, or a bound where f is tiny."""

from __future__ import annotations

import math
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from mpclassical.backends.balls import plus_minus, precision
from mpclassical.certify.point.contour.integrand import Integrand
from mpclassical.errors import AccuracyError

# A piece is this long, times the harmonic sum of its start's distances to the singular points.
# Then |q| sums to under 0.39 in its local equation, and its series gains over a bit a term.
_LONGEST_PIECE = 0.55
# A product of complex balls widens them by up to √2 more than the product of the moduli says.
_WRAPPING = math.sqrt(2)
_LEAST_FALL = 12  # of log|f| over a piece, below which setting the piece up costs more than its series
_GUARD_BITS = 24
_TERMS_BETWEEN_TESTS = 8
MOST_PIECES = 2000  # on one edge, which crosses at most some 130 octaves, a few pieces to each
_MOST_BITS = 16_000  # of one piece: beyond it an integral takes minutes


def integrate(integrand: Integrand, vertices: list[acb], log_start: acb, log_tolerance: arb) -> acb:
    """∫ f dz along the polyline, on the branch that starts at exp(log_start).

    Each piece adds an error of about exp(log_tolerance). The current precision should be twice
    the bits by which the integral exceeds that, plus those of log f's integer part.
    """
    total, log_f, pieces = acb(0), log_start, 0
    for start, end in pairwise(vertices):
        chord, z, done = end - start, start, fmpq(0)
        while done < 1:
            share, value = _first_piece(integrand, z, chord, 1 - done, log_f, log_tolerance)
            done += share
            following = start + chord * done
            total += value
            log_f += integrand.log_change(z, following)
            z, pieces = following, pieces + 1
            if pieces > MOST_PIECES or not total.is_finite():
                raise AccuracyError("the contour integral does not converge on the path that was found")
    return total


def _first_piece(
    integrand: Integrand, z: acb, chord: acb, left: fmpq, log_f: acb, log_tolerance: arb
) -> tuple[fmpq, acb]:
    """A share of the chord, at most `left`, and the integral from z over that share."""
    log_size = log_f.real + abs(chord).log()
    room = float(log_tolerance - log_size)
    reach = min(left, reach_of(integrand, z, chord, max(-room, 0) + _LEAST_FALL))
    share = min(left, _exact(math.exp(min(room, 0))))
    while share >= reach:
        log_bound = log_size + arb(share).log() + integrand.rise(z, z + chord * share)
        if log_bound < log_tolerance + 1:
            error = plus_minus(log_bound.upper().exp())
            return share, acb(error, error)
        share /= 2
    while (value := _taylor_piece(integrand, z, chord * reach / 2, log_f, log_tolerance)) is None:
        reach /= 2
    return reach, value


def reach_of(integrand: Integrand, z: acb, chord: acb, fall: float) -> fmpq:
    """About the share of the chord over which log f changes by `fall`, or a singular point comes near."""
    r, _ = integrand.local_equation(z, chord)
    nearness = sum(abs(complex(chord / (z - point))) for point, _ in integrand.factors)
    steepness = max((abs(complex(r[k])) / ((k + 1) * fall)) ** (1 / (k + 1)) for k in range(3))
    return _exact(1 / max(steepness, nearness / _LONGEST_PIECE))


def _taylor_piece(integrand: Integrand, z: acb, half: acb, log_f: acb, log_tolerance: arb) -> acb | None:
    """The integral from z to z + 2·half, or None if its series would cancel too many bits."""
    centre = z + half
    r, q = integrand.local_equation(centre, half)
    log_scale = log_f + integrand.log_change(z, centre)
    log_allowed = log_tolerance - log_scale.real - abs(half).log()
    wanted = max(-float(log_allowed) / math.log(2), 0)
    if not wanted < _MOST_BITS:
        raise AccuracyError(f"the contour integral would need over {_MOST_BITS} bits")
    damping = 1 - _WRAPPING * sum(abs(complex(c)) for c in q)
    lost = _WRAPPING * sum(abs(complex(c)) / (k + 1) for k, c in enumerate(r)) / damping / math.log(2)
    if lost > ctx.prec / 2:
        return None
    with precision(min(ctx.prec, math.ceil(wanted + lost) + _GUARD_BITS)):
        series = _integral_of_series([+c for c in r], [+c for c in q], log_allowed.min(0).mid().exp())
    return series * half * log_scale.exp()


def _integral_of_series(r: list[acb], q: list[acb], allowed: arb) -> acb:
    """∫ g du over [-1, 1], where (1 + u·q(u))·g' = r(u)·g and g(0) = 1.

    The coefficients obey (k + 1)·g[k+1] = Σ (r[i] - (k - i)·q[i])·g[k-i] over i = 0, 1, 2.
    """
    size_r, size_q = (sum(c.abs_upper() for c in coefficients) for coefficients in (r, q))
    (q0, q1, q2), (c0, c1, c2) = q, (r[i] + i * q[i] for i in range(3))
    newest, older, oldest, total, k = acb(1), acb(0), acb(0), acb(1), 0
    # By then the terms have shrunk to 2^-prec; if the tail is still too large, radii are the cause.
    most_terms = 8 * (ctx.prec + float(size_r))
    while True:
        for _ in range(_TERMS_BETWEEN_TESTS):
            k += 1
            newest, older, oldest = (c0 * newest + c1 * older + c2 * oldest) / k, newest, older
            c0, c1, c2 = c0 - q0, c1 - q1, c2 - q2
            if not k & 1:
                total += newest / (k + 1)
        largest = newest.abs_upper().max(older.abs_upper()).max(oldest.abs_upper())
        if largest < allowed or not k < most_terms:
            ratio = size_r / (k + 1) + size_q
            if ratio < 1:
                tail = plus_minus(3 * largest * ratio / ((1 - ratio) * (k + 2)))
                return 2 * (total + acb(tail, tail))
            if not k < most_terms:
                return acb("nan")


def _exact(share: float) -> fmpq:
    return fmpq(*share.as_integer_ratio())
