"""The one way to judge results."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mpclassical.backends.balls import precision
from mpclassical.oracle.judge.intervals import Intervals
from mpclassical.oracle.judge.trial import Criterion
from mpclassical.oracle.judge.values import Values
from mpclassical.oracle.judge.verdicts import Verdicts
from mpclassical.oracle.numbers.columns import Column
from mpclassical.oracle.truth.settling import GUARD_BITS
from mpclassical.oracle.truth.subject import Points


class Judge(Criterion):
    def __call__(self, points: Points, results: Mapping[str, Column], lines: Column) -> Verdicts:
        """Judge one column of values, the columns "lower" and "upper", or "value" and "radius"."""
        if len(results) > 1 and self.ulps is not None:
            raise ValueError("ulps judges values, and these are intervals; name the values with --column")
        with np.errstate(all="ignore"), precision(self.bits + GUARD_BITS):
            trial = (Values if len(results) == 1 else Intervals)(self, points, results)
            return trial.verdicts(np.asarray(lines))
