"""`check` for a rule: its file says what it is, or the caller does."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from flint import fmpq

from mpclassical.arguments.exact import shown
from mpclassical.arguments.options import read_choice
from mpclassical.backends.caller import restoring
from mpclassical.oracle.files.rows import FAST_BLOCK, Block, Source, Wanted
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.numbers.cells import read_exact
from mpclassical.oracle.numbers.columns import Numbers, for_each, located
from mpclassical.oracle.numbers.dtypes import FLOAT64
from mpclassical.oracle.rules.errors import PARTS, RuleJudge
from mpclassical.oracle.rules.judging import RuleTrial, places_in_rule, read_numbers
from mpclassical.oracle.rules.report import RuleReport
from mpclassical.oracle.rules.subject import RULE_FAMILIES, RuleSubject, TrueRule, given_options
from mpclassical.oracle.workers.jobs import Workers
from mpclassical.quadrature.formats import FORMAT_VERSION

_ENCLOSED = (*PARTS, "node_radius", "weight_radius")
_LAYOUTS = ((*_ENCLOSED, "index"), _ENCLOSED, (*PARTS, "index"), PARTS)


@restoring
def check_rule(
    family: str,
    results: Any,
    judging: tuple[Any, ...],
    inputs: str | None,
    encoding: str | None,
    keywords: Mapping[str, Any],
    team: Workers,
) -> RuleReport:
    """`judging` is the tolerance, dps, dtype and ulps."""
    tolerance, dps, dtype, ulps = judging
    judge, options = RuleJudge(*judging), given_options(keywords)
    read_choice(inputs, "inputs", ("double", "decimal", None))
    wanted = Wanted((), _LAYOUTS if ulps is None else _LAYOUTS[2:])
    with opened(_by_column(results), "results", wanted, encoding) as source:
        judge = RuleJudge(tolerance, dps, source.widest(PARTS) if dtype is None else dtype, ulps)
        enclosed = "node_radius" in source.columns
        as_written = enclosed or dps is not None
        blocks = [_read(block, source, judge, as_written) for block in source.blocks(FAST_BLOCK)]
    lines = np.concatenate([lines for lines, _ in blocks])
    given = {name: _joined([cells[name] for _, cells in blocks]) for name in source.columns}
    stated = _stated(family, source)
    inputs = inputs or stated.get("inputs") or ("decimal" if as_written else "double")
    if inputs != "decimal" and judge.dtype != FLOAT64 and "inputs" not in stated:
        inputs = judge.dtype.name
    rule = _rule(family, inputs, options, stated, source, len(lines))
    if "index" in given:
        with located(source.place, lines):
            indices = _indices(given.pop("index"), rule.n)
    elif len(lines) == rule.n:
        indices = places_in_rule(given["node"])
    else:
        raise ValueError(f"{source.name} has {len(lines):,} rows and no column index, but n is {rule.n:,}")
    tally = RuleTrial(rule, judge, given, indices, lines).tally(team, show_progress=True)
    subject: Any = rule.subject
    return RuleReport(
        subject,
        judge,
        tally.whole,
        source.name,
        enclosed,
        source.row_word,
        _columns=tuple(given),
        _parts=tally,
    )


def _by_column(results: Any) -> Any:
    """What a rule's function returns is a pair of columns. Of two rows, only a pair of arrays is that."""
    is_pair = isinstance(results, (tuple, list)) and len(results) == 2
    if is_pair and all(isinstance(part, Sized) and not isinstance(part, (str, Mapping)) for part in results):
        if len(results[0]) != len(results[1]):
            raise ValueError(f"results has {len(results[0])} nodes and {len(results[1])} weights")
        if len(results[0]) != 2 or isinstance(results, tuple) and not isinstance(results[0], tuple):
            return dict(zip(PARTS, results))
    if type(results) is np.ndarray and results.shape[1:] == (2,):
        return dict(zip(PARTS, results.T))
    return results


def _read(block: Block, source: Source, judge: RuleJudge, as_written: bool) -> tuple[Any, dict[str, Numbers]]:
    with located(source.place, block.lines):
        return np.asarray(block.lines), {
            name: read_numbers(block.cells[name], name, judge, as_written or name == "index")
            for name in source.columns
        }


def _joined(columns: list[Numbers]) -> Numbers:
    starts = np.cumsum([0, *map(len, columns)]).tolist()
    others = {
        start + row: number for start, column in zip(starts, columns) for row, number in column.others.items()
    }
    return Numbers(np.concatenate([column.doubles for column in columns]), others)


def _stated(family: str, source: Source) -> dict[str, Any]:
    """What a file of ours says of itself."""
    if source.settings.get("format") != "mpclassical-rule":
        return {}
    version, name = str(source.settings.get("version")).removesuffix(".0"), source.settings.get("family")
    if version not in map(str, range(1, FORMAT_VERSION + 1)):
        raise ValueError(
            f"{source.name} is a rule of version {shown(version)}, and this release reads "
            f"up to version {FORMAT_VERSION}; upgrade mpclassical"
        )
    if name != RULE_FAMILIES[family]:
        raise ValueError(f"{source.name} is a rule for {shown(name)}, not {RULE_FAMILIES[family]!r}")
    read_choice(source.settings.get("inputs"), f'"inputs" in {source.name}', ("double", "decimal", None))
    return {key: value for key, value in source.settings.items() if value is not None}


def _rule(
    family: str, inputs: str, options: Mapping[str, Any], stated: Mapping[str, Any], source: Source, rows: int
) -> TrueRule:
    """The caller's word counts before the file's."""
    chosen = {**stated, **options}
    subject = RuleSubject.read(family, inputs, chosen)
    subject.require_known(options)
    cells = {**subject.defaults, **({} if "index" in source.columns else {"n": rows}), **chosen}
    if missing := [name for name in subject.names if name not in cells]:
        flags = " and ".join(f"--{name}" for name in missing)
        raise ValueError(
            f"{family} needs {' and '.join(missing)}, which {source.name} does not say: give {flags}"
        )
    return subject.rule(cells)


def _indices(numbers: Numbers, n: int) -> np.ndarray:
    def read(row: int) -> int:
        index = read_exact(numbers[row], "index")
        if not isinstance(index, fmpq) or index.q != 1 or not 0 <= index < n:
            raise ValueError(f"index must be a whole number from 0 to {n - 1}, got {shown(index)}")
        return int(index)

    return np.array(for_each(range(len(numbers)), read), np.int64 if n < 2**62 else object)
