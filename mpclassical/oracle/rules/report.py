"""The report on a rule."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from mpclassical.oracle.judge.likeness import printing_types
from mpclassical.oracle.judge.reports import Report, figure
from mpclassical.oracle.rules.judging import RuleTally


@dataclass(frozen=True, repr=False, kw_only=True)
class RuleReport(Report):
    """A row is a node with its weight, and its error is the larger of theirs."""

    _parts: RuleTally

    def __post_init__(self) -> None:
        """A rule looks like a narrower type if it prints so, and most of it is half right in that."""
        failed = [text for row in self._tally.examples.get("inaccurate", ()) for text in row.results.values()]
        if failed and self._judge.dps is None:
            bits = self._judge.dtype.bits
            kinds = (kind for kind in printing_types(failed) if kind.bits < bits)
            likely = next((kind for kind in kinds if self.median < 2 ** (bits - kind.bits / 2)), None)
            object.__setattr__(self, "_likely_type", likely)

    def _facts(self) -> dict[str, Any]:
        subject: Any = self._subject
        facts = {
            "weights": subject.weights,
            "ends": subject.ends,
            "interval": subject.interval and list(map(subject.spell, subject.interval)),
            "estimated": self._parts.estimated,
        }
        for part, tally in self._parts.by_part.items():
            facts |= {f"failed_{part}s": tally.failed, f"worst_{part}": tally.errors.largest}
        return super()._facts() | facts

    def _summary(self) -> list[str]:
        verdict, *lines = super()._summary()
        for part, tally in self._parts.by_part.items():
            worst = "" if self._intervals else f", worst {figure(tally.errors.largest)} {self._judge.unit}"
            lines += [f"  {part}s: {tally.failed:,} failed{worst}"] * bool(tally.rows)
        if count := self._parts.estimated:
            lines += [f"  {count:,} rows were compared with our rule in doubles, and the others with proofs"]
        return [verdict.replace("intervals" if self._intervals else "values", "rows", 1), *lines]
