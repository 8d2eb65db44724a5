"""The report of an audit: errors by region and by degree, and a line that reproduces each of the worst."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mpclassical.oracle.judge.reports import Report, aligned, figure
from mpclassical.oracle.judge.tally import Tally
from mpclassical.oracle.judge.verdicts import Finding
from mpclassical.oracle.truth.regions import REGIONS
from mpclassical.oracle.truth.subject import spelled


@dataclass(frozen=True, repr=False)
class AuditReport(Report):
    _by_region: dict[str, Tally] = field(default_factory=dict)
    _by_degree: dict[Any, Tally] = field(default_factory=dict)

    def _regions(self) -> dict[str, Tally]:
        return {region: self._by_region[region] for region in REGIONS if region in self._by_region}

    def _degrees(self) -> dict[str, Tally]:
        return {spelled(degree): self._by_degree[degree] for degree in sorted(self._by_degree)}

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "function": self._title,
            "regions": {region: self._group_facts(tally) for region, tally in self._regions().items()},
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
        lines = ["", *_table("region", self._regions()), "", *_table(self._subject.names[0], self._degrees())]
        lines += ["", "the worst in each region:"]
        for region, tally in self._regions().items():
            for row in tally.worst_of_each_problem():
                lines += [f"  {region}: {self._describe(row)}", f"    {self._reproducer(row)}"]
        return lines

    def _reproducer(self, row: Finding) -> str:
        module, _, name = self._title.rpartition(":")
        call = f"{name}({', '.join(row.arguments.values())})"
        return f'python -c "from {module} import {name.split(".")[0]}; print({call})"' if module else call


def _table(heading: str, groups: Mapping[str, Tally]) -> list[str]:
    rows: list[tuple[str, ...]] = [(heading, "points", "failed", "not finite", "worst finite", "median")]
    for name, tally in groups.items():
        errors = tally.errors
        counts = (tally.rows, tally.failed, errors.infinite)
        rows.append(
            (name, *(f"{count:,}" for count in counts), figure(errors.largest_finite), figure(errors.median))
        )
    return aligned(rows)
