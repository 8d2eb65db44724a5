"""The report of an audit: errors by region and by degree, and a line that reproduces each of the worst."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mpclassical.oracle.auditing.bench import Bench
from mpclassical.oracle.judge.picture import draw_error_map
from mpclassical.oracle.judge.reports import Report, aligned, figure
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.judge.verdicts import Finding
from mpclassical.oracle.rules.report import RuleReport
from mpclassical.oracle.truth.subject import exact, spelled


@dataclass(frozen=True, repr=False, kw_only=True)
class AuditReport(Report):
    _bench: Bench
    _drawn: Any  # the subject whose last argument was searched
    _by_degree: dict[Any, Tally]
    _by_region: dict[str, Tally] = field(default_factory=dict)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save the error map as a picture."""
        title = f"{self._title} against {self._subject}"
        draw_error_map(self._tally, self._drawn, self._judge, title, False, path)

    def _degrees(self) -> dict[str, Tally]:
        return {spelled(degree): self._by_degree[degree] for degree in sorted(self._by_degree, key=exact)}

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "function": self._title,
            "timeout": self._bench.timeout,
            "regions": {region: self._group_facts(tally) for region, tally in self._by_region.items()},
            "degrees": {degree: self._group_facts(tally) for degree, tally in self._degrees().items()},
        }

    def _group_facts(self, tally: Tally) -> dict[str, Any]:
        return {
            "rows": tally.rows,
            "failed": tally.failed,
            "worst": tally.errors.largest,
            "worst_finite": tally.errors.largest_finite,
            "median": tally.errors.median,
            "worst_row": self._row_facts(tally.worst_rows()[0]),
        }

    def _row_facts(self, row: Finding) -> dict[str, Any]:
        facts = super()._row_facts(row)
        del facts["line"]
        return facts | {"reproducer": self._reproducer(row)}

    def _particulars(self) -> list[str]:
        lines = ["", *_table("region", self._by_region), "", *_table(self._subject.names[0], self._degrees())]
        lines += ["", "the worst in each region:"]
        for region, tally in self._by_region.items():
            for row in tally.worst_of_each_problem():
                lines += [f"  {region}: {self._describe(row)}", f"    {self._reproducer(row)}"]
        return lines

    def _reproducer(self, row: Finding, index: int | None = None) -> str:
        arguments = {name: row.arguments[name] for name in self._subject.names}
        return self._bench.code.reproducer(arguments, self._bench.argument_type, index)


@dataclass(frozen=True, repr=False, kw_only=True)
class RuleAuditReport(AuditReport, RuleReport):
    def _particulars(self) -> list[str]:
        rows = [row for row in self._tally.worst_of_each_problem() if row.reason]
        for tally in self._parts.by_part.values():
            rows += [row for row in (tally.worst_of_each_problem() if tally.rows else ()) if not row.reason]
        lines = ["", *_table("n", self._degrees()), "", "the worst:"]
        for row in rows:
            lines += [f"  {self._describe(row)}", f"    {self._reproducer(row)}"]
        return lines

    def _reproducer(self, row: Finding, index: int | None = None) -> str:
        return super()._reproducer(row, row.line - 1)


def _table(heading: str, groups: Mapping[str, Tally]) -> list[str]:
    rows: list[tuple[str, ...]] = [(heading, "points", "failed", "not finite", "worst finite", "median")]
    for name, tally in groups.items():
        errors = tally.errors
        counts = (tally.rows, tally.failed, errors.infinite)
        rows.append(
            (name, *(f"{count:,}" for count in counts), figure(errors.largest_finite), figure(errors.median))
        )
    return aligned(rows)
