"""The rule that nodes and weights are held against."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpclassical import limits
from mpclassical.arguments.exact import nearest_double
from mpclassical.arguments.options import read_choice
from mpclassical.families.table import FUNCTIONS
from mpclassical.oracle.numbers.cells import INPUT_TYPES, read_argument
from mpclassical.oracle.truth.subject import exact, spelled
from mpclassical.quadrature.assembly import assemble
from mpclassical.quadrature.request import Request
from mpclassical.quadrature.table import RULES

RULE_FAMILIES = {f"gauss_{name}": name for name in RULES}
RULE_ARGUMENTS = ("n", *sorted({name for row in RULES.values() for name in row.parameters}))
RULE_OPTIONS = ("weights", "ends", "interval")


def is_rule(family: Any) -> bool:
    return read_choice(family, "family", (*FUNCTIONS, *RULE_FAMILIES)) in RULE_FAMILIES


def given_options(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Of a rule's arguments and options, those that have values."""
    for name in keywords:
        if name not in (*RULE_ARGUMENTS, *RULE_OPTIONS):
            raise TypeError(f"unexpected keyword argument {name!r}")
    return {name: value for name, value in keywords.items() if value is not None}


def require_plain(family: str, **options: Any) -> None:
    """Refuse the options that only functions take, if they are set."""
    if given := [name for name, value in options.items() if value]:
        raise ValueError(f"{family} is a rule, and takes no {' or '.join(given)}")


@dataclass(frozen=True)
class RuleSubject:
    """A family with its options. `inputs` says what the parameters and the interval's ends round to."""

    family: str
    inputs: str
    weights: str = "standard"
    ends: str | None = None
    interval: Any = None
    norm, derivative = "standard", 0  # as every report says

    @classmethod
    def read(cls, family: str, inputs: str, options: Mapping[str, Any]) -> RuleSubject:
        subject = cls(family, inputs, options.get("weights") or "standard", options.get("ends"))
        if (interval := options.get("interval")) is None:
            return subject
        ends = interval.split(":") if isinstance(interval, str) else interval
        if not isinstance(ends, (list, tuple, np.ndarray)) or len(ends) != 2:
            raise ValueError("interval must be a pair (a, b), or A:B")
        return replace(subject, interval=tuple(read_argument(end, "interval", inputs) for end in ends))

    @property
    def names(self) -> tuple[str, ...]:
        return ("n", *RULES[RULE_FAMILIES[self.family]].parameters)

    @property
    def defaults(self) -> Mapping[str, Any]:
        return RULES[RULE_FAMILIES[self.family]].defaults

    def require_known(self, options: Mapping[str, Any]) -> None:
        for name in options.keys() - {*self.names, *RULE_OPTIONS}:
            raise ValueError(f"{self.family} takes {', '.join(self.names)}, and no {name}")

    def rule(self, cells: Mapping[str, Any]) -> TrueRule:
        parameters = {name: read_argument(cells[name], name, self.inputs) for name in self.names[1:]}
        request = self.request(read_argument(cells["n"], "n", "decimal"), parameters, "arb")
        return TrueRule(self, request.rule.n, parameters)

    def request(self, n: Any, parameters: Mapping[str, Any], backend: str) -> Request:
        dps = 1 if backend == "arb" else None
        choices = (0, self.weights, self.ends, self.interval)
        return Request.read(RULE_FAMILIES[self.family], n, parameters, dps, backend, *choices)

    def spell(self, number: Any) -> str:
        return spelled(number, INPUT_TYPES.get(self.inputs))

    def __str__(self) -> str:
        words = [self.family]
        words += [f"{self.weights} weights"] * (self.weights != "standard")
        words += [f"ends {self.ends}"] * bool(self.ends)
        return ", ".join(
            words + ([f"on [{', '.join(map(self.spell, self.interval))}]"] if self.interval else [])
        )


@dataclass(frozen=True)
class TrueRule:
    subject: RuleSubject
    n: int
    parameters: dict[str, Any]

    @property
    def arguments(self) -> dict[str, str]:
        return {"n": str(self.n)} | {
            name: self.subject.spell(value) for name, value in self.parameters.items()
        }

    @property
    def is_served_in_doubles(self) -> bool:
        numbers = [*self.parameters.values(), *(self.subject.interval or ())]
        doubles = [nearest_double(exact(number)) for number in numbers]
        return self.n <= limits.DEGREE_FLOAT64 and all(
            abs(double) < np.inf and exact(double) == exact(number)
            for double, number in zip(doubles, numbers)
        )

    def entries(self, indices: np.ndarray, bits: int | None) -> tuple[np.ndarray, ...]:
        """Nodes, weights, and the nodes before and after: balls, or without `bits` doubles.

        A node at an end has one neighbour, which stands for both; a lone node stands for its own.
        """
        last = self.n - 1
        before, after = np.minimum(abs(indices - 1), last), np.maximum(last - abs(last - indices - 1), 0)
        backend = "float64" if bits is None else "arb"
        rule = self.subject.request(self.n, self.parameters, backend).rule
        if len(indices) > self.n // 2:
            places, chosen = [indices, before, after], range(self.n)
        else:
            distinct, inverse = np.unique(np.concatenate([indices, before, after]), return_inverse=True)
            places, chosen = np.split(inverse, 3), distinct  # type: ignore[assignment]
        nodes, weights = assemble(rule, chosen, backend, bits or 53)
        return nodes[places[0]], weights[places[0]], nodes[places[1]], nodes[places[2]]
