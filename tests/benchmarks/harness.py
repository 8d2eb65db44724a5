"""Timing and reporting for the benchmarks."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One comparison with a peer, measured in the same run.

    `ours` and `peer` are in `unit`. The target is either `faster` (peer/ours at least this)
    or `within` (ours/peer at most this). `accuracy` says how right each side was.
    """

    work: str
    ours: float
    peer: float
    faster: float | None = None
    within: float | None = None
    accuracy: str = ""
    unit: str = "s"

    @property
    def met(self):
        if self.within is not None:
            return self.ours / self.peer <= self.within
        return self.faster is None or self.peer / self.ours >= self.faster

    def __str__(self):
        if self.within is not None or self.faster is None and self.ours > self.peer:
            ratio = f"{_figure(self.ours / self.peer)}× the cost"
        else:
            ratio = f"{_figure(self.peer / self.ours)}× as fast"
        target = f"within {self.within:g}×" if self.within else f"{self.faster:g}×" if self.faster else ""
        target += "" if self.met else " **missed**"
        sizes = [
            _duration(size) if self.unit == "s" else f"{size:.3g} {self.unit}"
            for size in (self.ours, self.peer)
        ]
        return "| " + " | ".join([self.work, *sizes, ratio, target, self.accuracy]) + " |"


HEADER = "| work | ours | peer | ratio | target | error |\n|---|---|---|---|---|---|"


def best_time(work, repeats=5, budget=2.0):
    """The least time of `work()` over up to `repeats` runs; it stops early after `budget` seconds."""
    times = []
    while len(times) < repeats and sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(*measures, rounds=9):
    """Each one's best over several rounds, so that a slow spell of the machine meets them all."""
    return [min(times) for times in zip(*([measure() for measure in measures] for _ in range(rounds)))]


def _figure(ratio):
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"


def _duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"
