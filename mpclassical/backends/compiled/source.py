"""Traced steps as C, in the types and primitives of vectors.h.

The vectors are written out because compilers vectorise only innermost loops, and a kernel has loops of
its own. Double-double arithmetic is one long chain of dependent operations, so a function may take several
vectors side by side, each in a variable of its own.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mpclassical.backends.compiled.traced import Condition, Double, Step, Subroutine, needed

_ARITHMETIC = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "and": "&", "or": "|", "xor": "^"}
_ORDER = {"less": "<", "at most": "<=", "greater": ">", "at least": ">=", "equal": "==", "unequal": "!="}
_BITWISE = {"shift up": "<< {1}", "shift down": ">> {1}", "set bits": "| (Bits){1}"}

# {0}, {1}, … are the operands, and {vector} says which of the function's vectors is meant.
_EXPRESSIONS = {
    **{name: "{0} " + sign + " {1}" for name, sign in _ARITHMETIC.items()},
    **{name: "(Bits)({0} " + sign + " {1})" for name, sign in _ORDER.items()},
    **{name: "(Doubles)((Bits){0} " + rest + ")" for name, rest in _BITWISE.items()},
    "negate": "-{0}",
    "abs": "magnitude({0})",
    "sqrt": "root({0})",
    "rint": "nearest({0})",
    "select": "choose({0}, {1}, {2})",
    "a*b+c": "fused({0}, {1}, {2})",
    "a*b-c": "fused({0}, {1}, -{2})",
    "c-a*b": "fused(-{0}, {1}, {2})",
    "take": "take({0}, {1})",
    "count": "spread({0})",
    "variable": "{1}",
    "input": "*(const Column *)(in + {0} * BLOCK + first + {vector} * LANES)",
    "argument": "in[{0} * {vectors} + {vector}]",
    "returned": "{0}[{1} * {vectors} + {vector}]",
    "value": "spread(values[{0}])",
    "field": "spread(values[{0} + {1}])",
    # Whole numbers, which all points share
    "position": "(ptrdiff_t)values[{0}]",
    "from the end": "{0} - 1 - {1}",
    "row": "{0} + {1} * {2}",
    "loop": "{0}",
}
_AT_EACH_POINT = {"input", "argument", "returned", "variable"}
_FUSED = {"add": ("a*b+c", "a*b+c"), "subtract": ("a*b-c", "c-a*b")}
_STORE = "*(Column *)(out + {place} * BLOCK + first + {vector} * LANES) = {value};"
_RETURN = "out[{place} * {vectors} + {vector}] = {value};"


class Source:
    """One C file, whose function KERNEL stores these results. `contract` lets it fuse products into sums."""

    def __init__(self, results: Sequence[Any], vectors: int, contract: bool) -> None:
        self._contract = contract
        self._globals: dict[Any, str] = {}
        self._lines: list[str] = []
        loops = []
        for width in sorted({vectors, 1}, reverse=True):
            loops.append(f"for (; first + {width - 1} * LANES < count; first += {width} * LANES) {{")
            loops += [*self._body(results, width, _STORE), "}"]
        self._lines += [
            "TARGET void KERNEL(ptrdiff_t count, const double *values, const double *restrict in,",
            "double *restrict out) {",
            "(void)values, (void)in;",
            "ptrdiff_t first = 0;",
            *loops,
            "leave();",
            "}",
        ]

    def __str__(self) -> str:
        return "\n".join(['#include "vectors.h"', *self._lines, ""])

    def table(self, values: np.ndarray) -> str:
        key = values.tobytes()
        if key not in self._globals:
            self._globals[key] = name = f"table{len(self._globals)}"
            self._lines.append(f"static const double {name}[] = {{{', '.join(map(_literal, values))}}};")
        return self._globals[key]

    def subroutine(self, subroutine: Subroutine, vectors: int) -> str:
        if (subroutine, vectors) not in self._globals:
            body = self._body(subroutine.results, vectors, _RETURN)
            self._globals[subroutine, vectors] = name = f"subroutine{len(self._globals)}"
            head = f"SUBROUTINE void {name}(const Doubles *restrict in, Doubles *restrict out) {{"
            self._lines += [head, *body, "}"]
        return self._globals[subroutine, vectors]

    def _body(self, results: Sequence[Any], vectors: int, store: str) -> list[str]:
        if self._contract:
            _fuse(results)
        body = _Body(self, needed(results), vectors)
        return body.lines + [
            store.format(place=place, vector=vector, vectors=vectors, value=body.text(result, vector))
            for place, result in enumerate(results)
            for vector in range(vectors)
        ]


class _Body:
    """A statement for each step and vector. A step that is the same at all points has one for all vectors."""

    def __init__(self, source: Source, steps: list[Step], vectors: int) -> None:
        self._source, self._vectors = source, vectors
        self._names: dict[int, list[str]] = {}
        self._variables: dict[int, list[Step]] = {}
        self.lines = [line for step in steps for line in self._statements(step)]

    def text(self, part: Any, vector: int = 0) -> str:
        if isinstance(part, Step):
            names = self._names[part.serial]
            return names[vector % len(names)]
        if isinstance(part, np.ndarray):
            return self._source.table(part)
        if isinstance(part, bool):
            return "~(Bits){0}" if part else "(Bits){0}"
        return f"spread({_literal(part)})" if isinstance(part, float) else str(part)

    def _all(self, part: Any) -> list[str]:
        return [self.text(part, vector) for vector in range(self._vectors)]

    def _statements(self, step: Step) -> Iterator[str]:
        operation, operands, name = step.operation, step.operands, f"s{len(self._names)}"
        self._names[step.serial] = [name]
        if operation == "while":
            counter, stop = map(self.text, operands)
            yield f"for (; {counter} < {stop}; {counter}++) {{"
        elif operation == "if":
            yield f"if ({self.text(operands[0])} < {self.text(operands[1])}) {{"
        elif operation == "end":
            yield from self._updates(self._variables[operands[0].serial])
        elif operation == "any":
            yield f"ptrdiff_t {name} = any({' | '.join(self._all(operands[0]))});"
        elif operation == "most":
            yield f"ptrdiff_t {name} = 0;"
            yield from (f"if (most({x}) > {name}) {name} = most({x});" for x in self._all(operands[0]))
        elif operation == "call":
            called, *arguments = operands
            passed = ", ".join(text for argument in arguments for text in self._all(argument))
            yield f"Doubles {name}[{len(called.results) * self._vectors}];"
            yield f"{self._source.subroutine(called, self._vectors)}((const Doubles[]){{{passed}}}, {name});"
        else:
            yield from self._definitions(step, name)

    def _definitions(self, step: Step, name: str) -> Iterator[str]:
        operands = step.operands
        if step.operation == "variable":
            self._variables.setdefault(operands[0].serial, []).append(step)
            operands = operands[:2]
        varies = step.operation in _AT_EACH_POINT or any(
            isinstance(part, Step) and len(self._names[part.serial]) > 1 for part in operands
        )
        names = [f"{name}_{vector}" for vector in range(self._vectors)] if varies else [name]
        self._names[step.serial] = names
        kind = (
            "Doubles" if isinstance(step, Double) else "Bits" if isinstance(step, Condition) else "ptrdiff_t"
        )
        for vector, own in enumerate(names):
            texts = [self.text(part, vector) for part in operands]
            expression = _EXPRESSIONS[step.operation].format(*texts, vector=vector, vectors=self._vectors)
            yield f"{kind} {own} = {expression};"

    def _updates(self, variables: list[Step]) -> Iterator[str]:
        """All at once, since one variable may take another's value."""
        pairs = [pair for step in variables for pair in zip(self._all(step), self._all(step.operands[2]))]
        yield from (f"Doubles next_{name} = {value};" for name, value in pairs)
        yield from (f"{name} = next_{name};" for name, _ in pairs)
        yield "}"


def _fuse(results: Sequence[Any]) -> None:
    """Merge a product into the sum that is its only use.

    Double-doubles stay exact, since an error-free transformation uses each rounded number twice.
    """
    steps = needed(results)
    parts = [*results, *(part for step in steps for part in step.operands)]
    uses = Counter(part.serial for part in parts if isinstance(part, Step))
    for step in steps:
        for operation, part, other in zip(_FUSED.get(step.operation, ()), step.operands, step.operands[::-1]):
            if isinstance(part, Step) and part.operation == "multiply" and uses[part.serial] == 1:
                step.operation, step.operands = operation, (*part.operands, other)
                break


def _literal(value: float) -> str:
    if math.isfinite(value):
        return float(value).hex()
    return '__builtin_nan("")' if math.isnan(value) else "-" * (value < 0) + "__builtin_inf()"
