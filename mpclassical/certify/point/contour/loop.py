"""A closed walk in the network that is proven to circle the pole, and the sheets that it visits.

A cut runs from each singular point to infinity, all in one direction. The cuts that a closed path
crosses spell a word in a free group, and that word is its homotopy class. The letter k + 1 crosses
the cut of factor k anticlockwise, and its negative clockwise.
"""

from __future__ import annotations

import cmath
import heapq
from collections import Counter, defaultdict
from itertools import count, pairwise

from flint import acb, arb, fmpq

from mpclassical.certify.point.contour.integrand import Integrand
from mpclassical.certify.point.contour.network import Edge
from mpclassical.errors import AccuracyError

Word = tuple[int, ...]
Move = tuple[int, int]  # an edge's index, and +1 along it or -1 against it
Passage = tuple[int, tuple[int, ...]]  # that sense, and the sheet at the edge's tail

# The cuts are where (z - point)·_TURN is negative. One radian is an angle that no symmetry favours.
_TURN = acb(cmath.rect(1, 1))
_ROUND_THE_POLE = 1
_MOST_STATES = 20_000  # of the search, which needs a few hundred


def principal_logs(integrand: Integrand, z: acb) -> list[acb]:
    """The logarithms of z and of each 1 - z/point on the cut plane, where the latter are 0 at z = 0."""
    return [
        ((z - point) * _TURN).log() - (_TURN if point.is_zero() else -point * _TURN).log()
        for point, _ in integrand.factors
    ]


def principal_log(integrand: Integrand, z: acb) -> acb:
    """log f(z) on the cut plane."""
    logs = zip(principal_logs(integrand, z), integrand.factors, strict=True)
    return sum((log * factor.exponent for log, factor in logs), -integrand.rate * z)


def passages(integrand: Integrand, edges: list[Edge]) -> list[list[Passage]]:
    """For each edge, every passage of the loop over it.

    A sheet says, for each factor, how many times 2πi is added to the principal logarithm.
    """
    words = [_word(integrand, edge.vertices) for edge in edges]
    walk, word = _find_walk(edges, words)
    # The word is u·pole·u⁻¹: start on the sheet from which u leads to the principal one.
    so_far = _inverse(word[: len(word) // 2])
    found: list[list[Passage]] = [[] for _ in edges]
    for index, sense in walk:
        after = _product(so_far, words[index] if sense > 0 else _inverse(words[index]))
        at_tail = so_far if sense > 0 else after
        letters = range(2, len(integrand.factors) + 1)  # the pole has no sheets
        found[index].append((sense, (0, *(at_tail.count(k) - at_tail.count(-k) for k in letters))))
        so_far = after
    return found


def multiplier(integrand: Integrand, visits: list[Passage]) -> acb:
    """The sum over an edge's passages of ± the factor between their branch of f and the principal one."""
    senses: Counter[fmpq] = Counter()
    for sense, sheet in visits:
        turns = sum((k * factor.exponent for k, factor in zip(sheet, integrand.factors, strict=True)), fmpq())
        senses[turns - turns.floor()] += sense
    return sum((sense * acb(2 * turns).exp_pi_i() for turns, sense in senses.items()), acb(0))


def _find_walk(edges: list[Edge], words: list[Word]) -> tuple[tuple[Move, ...], Word]:
    """A closed walk from node 0 whose word is conjugate to the pole's letter; short words first."""
    exits = defaultdict(list)
    for index, (edge, word) in enumerate(zip(edges, words, strict=True)):
        exits[edge.tail].append((edge.head, word, (index, 1)))
        exits[edge.head].append((edge.tail, _inverse(word), (index, -1)))
    order = count()
    queue: list[tuple[int, int, int, Word, tuple[Move, ...]]] = [(0, next(order), 0, (), ())]
    seen: set[tuple[int, Word]] = {(0, ())}
    while queue and len(seen) < _MOST_STATES:
        _, _, node, word, walk = heapq.heappop(queue)
        for target, letters, move in exits[node]:
            longer = _product(word, letters)
            if target == 0 and _circles_the_pole(longer):
                return (*walk, move), longer
            if (target, longer) not in seen:
                seen.add((target, longer))
                heapq.heappush(queue, (len(longer) + len(walk), next(order), target, longer, (*walk, move)))
    raise AccuracyError("no closed path for the contour integral was found")


def _circles_the_pole(word: Word) -> bool:
    prefix = word[: len(word) // 2]
    return word == (*prefix, _ROUND_THE_POLE, *_inverse(prefix))


def _word(integrand: Integrand, vertices: list[acb]) -> Word:
    """The cuts that a polyline crosses, in order."""
    points = [point * _TURN for point, _ in integrand.factors]
    # How many cuts lie below each: a rising segment meets them in that order.
    ranks = [sum(_sign((p - q).imag) > 0 for q in points if q is not p) for p in points]
    seen_from = [[z * _TURN - point for point in points] for z in vertices]
    sides = [[_sign(offset.imag) for offset in offsets] for offsets in seen_from]
    word: Word = ()
    for (starts, before), (ends, after) in pairwise(zip(seen_from, sides, strict=True)):
        crossings = [
            (after[k] * ranks[k], before[k] * (k + 1))
            for k in range(len(points))
            if before[k] != after[k] and _sign((starts[k].conjugate() * ends[k]).imag) == before[k]
        ]
        word = _product(word, tuple(letter for _, letter in sorted(crossings)))
    return word


def _sign(value: arb) -> int:
    if value > 0:
        return 1
    if value < 0:
        return -1
    raise AccuracyError("a vertex of the contour cannot be told from a branch cut")


def _inverse(word: Word) -> Word:
    return tuple(-letter for letter in reversed(word))


def _product(left: Word, right: Word) -> Word:
    """The reduced product of two reduced words."""
    while left and right and left[-1] == -right[0]:
        left, right = left[:-1], right[1:]
    return left + right
