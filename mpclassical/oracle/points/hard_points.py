"""Seeded points where implementations go wrong. Only proven signs steer the search, so it is repeatable."""

from __future__ import annotations

import contextlib
import itertools
import math
import random
from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any

from mpclassical.errors import AccuracyError
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.truth.regions import is_in_interval, landscape
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Subject, exact, spelled

_SIGN_BITS = FLOAT64.bits + GUARD_BITS  # with fewer, a double next to a zero would be taken for the zero
_BRACKET_TRIES = 12  # about half of all pairs of points bracket a zero, if there is any
_BISECTIONS = 120  # enough for a double down to 2^-60 of the span
_CLOSEST = 50  # a landmark is approached down to 2^-50 of the span
_TRIES_PER_POINT = 50
_LEAST_REACH = 2**20  # doubles on either side of a lead, so that its neighbours never run out


class HardPoints:
    """Draws doubles for one degree and set of parameters."""

    def __init__(self, subject: Subject, leading: Sequence[Any], seed: int, batch: int = 0) -> None:
        self.reference = subject.reference(leading)
        self.land = landscape(subject.family, self.reference)
        self.random = random.Random(f"{seed} {batch} {' '.join(map(spelled, leading))}")
        self.with_landmarks = batch == 0

    def draw(self, count: int, kinds: Sequence[Callable[[], list[float]]] = ()) -> list[float]:
        """So many points, of each kind in turn, ascending."""
        landmarks = [*self.land.ends, *self.land.turning_points] if self.with_landmarks else []
        kinds = kinds or (self.by_zero, self.by_end, self.by_turning_point)
        drawn = itertools.chain.from_iterable(kind() for kind in itertools.cycle(kinds))
        return self._take(count, itertools.chain(landmarks[: count // 3], drawn), ())

    def around(self, leads: Sequence[float], count: int, taken: Container[float]) -> list[float]:
        """So many new neighbours of the leads: an error that is large at one point is often larger nearby."""
        return self._take(count, map(self._near, itertools.cycle(leads)), taken)

    def _take(self, count: int, candidates: Iterator[float], taken: Container[float]) -> list[float]:
        """The first different ones where the function is defined."""
        points: set[float] = set()
        refusal: Exception = AccuracyError(f"there are not {count} different hard points")
        for x in itertools.islice(candidates, _TRIES_PER_POINT * count):
            try:
                self._sign(x)
            except (ValueError, AccuracyError) as error:
                refusal = error
                continue
            if x not in taken:
                points.add(x + 0.0)  # never -0.0
            if len(points) == count:
                break
        if len(points) < count:
            raise refusal
        return sorted(points)

    def by_zero(self) -> list[float]:
        """The two doubles on either side of a zero."""
        with contextlib.suppress(ValueError, AccuracyError):
            for _ in range(_BRACKET_TRIES):
                start = self.random.random()
                step = math.ldexp(self.random.random() - start, -self.random.randrange(4))
                low, high = sorted((self._inside(start), self._inside(start + step)))
                if self._sign(low) * self._sign(high) < 0:
                    return self._bisect(low, high)
        return self.anywhere()

    def by_end(self) -> list[float]:
        return [self._beside(self.random.choice(self.land.ends or (0.0,)))]  # Hermite's series ends at 0

    def by_turning_point(self) -> list[float]:
        return [self._beside(self.random.choice(self.land.turning_points or self.land.span), closest=20)]

    def anywhere(self) -> list[float]:
        return [self._inside(self.random.random())]

    def beyond(self) -> list[float]:
        """In the span or up to a quarter of it outside."""
        return [self.land.span[0] + self.land.width * self.random.uniform(-0.25, 1.25)]

    def _near(self, x: float) -> float:
        distance = min((abs(x - end) for end in self.land.ends if x != end), default=self.land.width)
        distance = max(distance, _LEAST_REACH * math.ulp(x))
        return x + math.ldexp(distance * self.random.uniform(-1, 1), -self.random.randrange(12))

    def _beside(self, landmark: float, closest: int = _CLOSEST) -> float:
        offset = math.ldexp(self.land.width * self.random.uniform(0.5, 1), -self.random.randint(5, closest))
        offset *= self.random.choice((-1, 1))
        # Many implementations serve the interval only.
        return landmark + offset if is_in_interval(landmark + offset, self.land.ends) else landmark - offset

    def _inside(self, share: float) -> float:
        """A point of the oscillating range; like the zeros, they crowd towards its borders."""
        low, high = self.land.oscillating
        return low + (high - low) * share * share * (3 - 2 * share)

    def _bisect(self, low: float, high: float) -> list[float]:
        low_sign = self._sign(low)
        for _ in range(_BISECTIONS):
            middle = 0.0 if low < 0 < high else (low + high) / 2
            if middle in (low, high):
                break
            sign = self._sign(middle)
            if sign == 0:
                return [middle, self._beside(middle)]
            low, high = (middle, high) if sign == low_sign else (low, middle)
        return [low, high]

    def _sign(self, x: float) -> int:
        ball = self.reference.enclose(exact(x), _SIGN_BITS)
        return (ball > 0) - (ball < 0)
