"""One target of high degree at complex points. NaN marks those that are left to another way."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mpclassical.backends.kernel import Routine
from mpclassical.backends.scalar import SCALAR
from mpclassical.backends.threads import run_on
from mpclassical.selection import complex_stages
from mpclassical.selection.complex_regions import discs
from mpclassical.selection.kernels import Finish
from mpclassical.selection.regions import OSCILLATING, PROVEN, SERIES, UPPER
from mpclassical.selection.selector import Selector


class ComplexPlan:
    def __init__(self, selector: Selector) -> None:
        self._selector = selector
        self._routines: dict[tuple[int, Finish], Routine] = {}
        with SCALAR.scope():
            self._classifier = complex_stages.classifier(selector.target.reduction.variable, discs(selector))

    def describe(self, x: complex) -> tuple[str, int] | None:
        code = int(self._classifier(x.real, x.imag))
        with SCALAR.scope():
            return None if code % UPPER == PROVEN else self._selector.describe(code)

    def fill(self, results: Sequence[np.ndarray], x: np.ndarray, finish: Finish, backend: str) -> None:
        """Write the points that are served into the results."""
        codes = np.empty(len(x), np.int8)
        run_on(backend, self._classifier, [codes], x)
        for side in (0, UPPER):
            # The sums are a small part of the work, so all points share the most terms that one needs.
            for first, last in ((OSCILLATING.start, OSCILLATING[-1]), (SERIES, SERIES)):
                chosen = np.flatnonzero((codes >= side + first) & (codes <= side + last))
                if len(chosen):
                    run_on(backend, self._routine(int(codes[chosen].min()), finish), results, x, chosen)

    def _routine(self, code: int, finish: Finish) -> Routine:
        if (code, finish) not in self._routines:
            with SCALAR.scope():
                method = self._selector.method(code)._replace(finish=finish)
                self._routines[code, finish] = complex_stages.routine(method)
        return self._routines[code, finish]
