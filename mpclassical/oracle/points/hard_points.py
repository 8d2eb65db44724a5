"""Seeded points where implementations go wrong. Only proven signs steer the search, so it is repeatable."""

from __future__ import annotations

import contextlib
import itertools
import math
import random
from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any

from flint import fmpq

from mpclassical.arguments.exact import nearest_double
from mpclassical.errors import AccuracyError
from mpclassical.oracle.numbers.cells import parts
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.truth.regions import is_in_interval, landscape
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Subject, exact, spelled

_BRACKET_TRIES = 12  # about half of all pairs of points bracket a zero, if there is any
_EXTRA_BISECTIONS = 67  # beyond the type's bits: enough for a zero at 2^-60 of the span
_CLOSEST = 50  # a landmark is approached down to 2^-50 of the span
_TRIES_PER_POINT = 50
_LEAST_REACH = 2**20  # doubles on either side of a lead, so that its neighbours never run out
_EVERYWHERE = (-math.inf, math.inf)


class HardPoints:
    """Draws numbers of the subject's type for one degree and set of parameters.

    Those of a wide type use all its bits. `within` is a range of exact numbers, or infinities.
    """

    def __init__(
        self, subject: Subject, leading: Sequence[Any], seed: int, batch: int = 0, within: Any = None
    ) -> None:
        self.dtype, self.within = subject.dtype, within
        self.reference = subject.reference(leading)
        self.land = landscape(subject.family, self.reference)
        self.random = random.Random(f"{seed} {batch} {' '.join(map(spelled, leading))}")
        self.landmarks = [*self.land.ends, *self.land.turning_points] if batch == 0 else []
        self.bounds = low, high = tuple(map(nearest_double, within or _EVERYWHERE))
        # A range that lacks an end is followed as far as the span is wide, if the span lies outside it.
        first, last = self.land.span
        margin = self.land.width / 4
        self.reach = (
            low if low > -math.inf else min(first - margin, high - self.land.width),
            high if high < math.inf else max(last + margin, low + self.land.width),
        )
        first, last = max(self.land.oscillating[0], low), min(self.land.oscillating[1], high)
        self.oscillating = (first, last) if first <= last else self.reach

    def draw(self, count: int) -> list[Any]:
        """So many points of the family's interval, ascending."""
        points = self._take(count, self._drawn(count, [self.by_zero, self.by_end, self.by_turning_point]), ())
        if len(points) < count:
            raise self._refusal or AccuracyError(f"there are not {count} different hard points")
        return points

    def survey(self, count: int) -> list[Any]:
        """Hard and random points, outside the interval too. Fewer, if the range or the type has no more."""
        kinds = [self.by_zero, self.by_end, self.by_turning_point] + [self.anywhere] * 3 + [self.beyond] * 2
        if points := self._take(count, self._drawn(count, kinds), ()):
            return points
        raise self._refusal or ValueError(f"within holds no number of the type {self.dtype.name}")

    def around(self, leads: Sequence[Any], count: int, taken: Container[Any]) -> list[Any]:
        """New neighbours of the leads: an error that is large at one point is often larger nearby."""
        near = map(self._near, itertools.cycle(map(nearest_double, leads)))
        last_resort = (self.beyond()[0] for _ in itertools.count())
        tries = _TRIES_PER_POINT * count // 2
        return self._take(
            count, map(self._filled, itertools.chain(itertools.islice(near, tries), last_resort)), taken
        )

    def _drawn(self, count: int, kinds: Sequence[Callable[[], list[Any]]]) -> Iterator[Any]:
        """Some landmarks, and then points of each kind in turn."""
        bounds = [self._nearest(bound) for bound in self.within or () if bound not in _EVERYWHERE]
        yield from [*bounds, *map(self._nearest, self.landmarks)][: count // 3]
        for kind in itertools.cycle(kinds):
            yield from map(self._filled, kind())

    def _take(self, count: int, candidates: Iterator[Any], taken: Container[Any]) -> list[Any]:
        """The first different ones where the function is defined."""
        points: set[Any] = set()
        self._refusal: Exception | None = None
        for x in itertools.islice(candidates, _TRIES_PER_POINT * count):
            if x in _EVERYWHERE or x in taken or x in points or not is_within(x, self.within):
                continue
            try:
                self._sign(x)
            except (ValueError, AccuracyError) as error:
                self._refusal = error
                continue
            points.add(x + 0)  # never -0.0
            if len(points) == count:
                break
        return sorted(points)

    def _nearest(self, x: Any) -> Any:
        return x if isinstance(x, float) and self.dtype == FLOAT64 else self.dtype.of_rational(exact(x))

    def _filled(self, x: Any) -> Any:
        """A double gets random further bits, or code that rounds its argument to a double would pass."""
        if self.dtype.is_wide and isinstance(x, float) and x:
            x = exact(x) + exact(math.ulp(x)) * fmpq(
                self.random.getrandbits(self.dtype.bits), 2**self.dtype.bits
            )
        return self._nearest(x)

    def by_zero(self) -> list[Any]:
        """The two numbers on either side of a zero."""
        with contextlib.suppress(ValueError, AccuracyError):
            for _ in range(_BRACKET_TRIES):
                start = self.random.random()
                step = math.ldexp(self.random.random() - start, -self.random.randrange(4))
                low, high = sorted(self._nearest(self._inside(share)) for share in (start, start + step))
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
        """Anywhere in the range; without one, in the span or up to a quarter of it outside."""
        share = self.random.random()
        return [self.reach[0] * (1 - share) + self.reach[1] * share]

    def _near(self, x: float) -> float:
        distance = min((abs(x - end) for end in self.land.ends if x != end), default=self.land.width)
        distance = max(min(distance, self.bounds[1] - self.bounds[0]), _LEAST_REACH * math.ulp(x))
        return x + math.ldexp(distance * self.random.uniform(-1, 1), -self.random.randrange(12))

    def _beside(self, landmark: float, closest: int = _CLOSEST) -> float:
        offset = math.ldexp(self.land.width * self.random.uniform(0.5, 1), -self.random.randint(5, closest))
        offset *= self.random.choice((-1, 1))
        # Many implementations serve the interval only.
        return landmark + offset if is_in_interval(landmark + offset, self.land.ends) else landmark - offset

    def _inside(self, share: float) -> float:
        """A point of the oscillating range; like the zeros, they crowd towards its borders."""
        low, high = self.oscillating
        return low + (high - low) * share * share * (3 - 2 * share)

    def _bisect(self, low: Any, high: Any) -> list[Any]:
        low_sign = self._sign(low)
        for _ in range(self.dtype.bits + _EXTRA_BISECTIONS):
            middle = self._nearest(0.0 if low < 0 < high else (low + high) / 2)
            if middle in (low, high):
                break
            sign = self._sign(middle)
            if sign == 0:
                return [middle, self._beside(nearest_double(middle))]
            low, high = (middle, high) if sign == low_sign else (low, middle)
        return [low, high]

    def _sign(self, x: Any) -> int:
        if x in _EVERYWHERE:
            raise ValueError(f"no {self.dtype.name} reaches so far")
        # With fewer bits, a number next to a zero would be taken for the zero.
        ball = parts(self.reference.enclose(exact(x), self.dtype.bits + GUARD_BITS))[0]
        return (ball > 0) - (ball < 0)


def is_within(x: Any, within: Any) -> bool:
    low, high = within or _EVERYWHERE
    return (low == -math.inf or low <= exact(x)) and (high == math.inf or exact(x) <= high)
