"""Traced steps as a function in LLVM's assembly language, on vectors of points.

The vectors are written out because LLVM vectorises only innermost loops, and a kernel has loops of its
own. No instruction carries a fast-math flag, so LLVM keeps every rounding.
"""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpclassical.backends.jit.processor import Processor
from mpclassical.backends.jit.traced import Step, operand

# {r} is the result, {0}, {1}, … are the operands, and {D}, {C}, {L}, {I} and {B} are the vector types of
# doubles, conditions and integers of 64, 32 and 8 bits. Pointers are typed, which every LLVM reads.
_LOAD = """
{r}.at = getelementptr double, double* %values, i64 {r}.place
{r}.one = load double, double* {r}.at"""
_SPREAD = """
{r}.lane = insertelement {D} undef, double {r}.one, i32 0
{r} = shufflevector {D} {r}.lane, {D} undef, {I} zeroinitializer"""
_FMA = "{r} = call {D} @llvm.fma.v{lanes}f64"
_AHEAD = 512  # points, or a page, which the processor does not cross by itself. A prefetch never faults.
_ESTIMATE = "@llvm.x86.avx512.rcp14.pd.512"
_FUNCTIONS = {"abs": "fabs", "sqrt": "sqrt", "rint": "rint", "floor": "floor"}
_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_ORDER = {
    "less": "olt",
    "at most": "ole",
    "greater": "ogt",
    "at least": "oge",
    "equal": "oeq",
    "unequal": "une",
}
_SHIFTS = {"shift up": "shl", "shift down": "lshr", "set bits": "or"}

TEMPLATES = {
    **{name: "{r} = " + code + " {D} {0}, {1}" for name, code in _ARITHMETIC.items()},
    **{name: "{r} = fcmp " + code + " {D} {0}, {1}" for name, code in _ORDER.items()},
    **{name: "{r} = " + name + " {C} {0}, {1}" for name in ("and", "or", "xor")},
    **{name: "{r} = call {D} @llvm." + code + ".v{lanes}f64({D} {0})" for name, code in _FUNCTIONS.items()},
    **{
        name: "{r}.a = bitcast {D} {0} to {L}\n{r}.b = bitcast {D} {1} to {L}\n"
        "{r}.bits = " + code + " {L} {r}.a, {r}.b\n{r} = bitcast {L} {r}.bits to {D}"
        for name, code in _SHIFTS.items()
    },
    "negate": "{r} = fneg {D} {0}",
    "select": "{r} = select {C} {0}, {D} {1}, {D} {2}",
    "a*b+c": _FMA + "({D} {0}, {D} {1}, {D} {2})",
    "a*b-c": "{r}.c = fneg {D} {2}\n" + _FMA + "({D} {0}, {D} {1}, {D} {r}.c)",
    "c-a*b": "{r}.a = fneg {D} {0}\n" + _FMA + "({D} {r}.a, {D} {1}, {D} {2})",
    "any": """{r}.bits = bitcast {C} {0} to i{lanes}
{r}.some = icmp ne i{lanes} {r}.bits, 0
{r} = zext i1 {r}.some to i64""",
    "count": "{r}.one = sitofp i64 {0} to double" + _SPREAD,
    "take": """{r}.index = fptosi {D} {1} to {I}
{r}.at = getelementptr double, double* {0}, {I} {r}.index
{r} = call {D} @llvm.masked.gather.v{lanes}f64.v{lanes}p0f64({P} {r}.at, i32 8, {C} {all}, {D} undef)""",
    # The points and the data
    "points": """{r}.at = getelementptr double, double* %x, i64 %first
{r}.vector = bitcast double* {r}.at to {D}*
{r} = load {D}, {D}* {r}.vector, align 8""",
    "prefetch": """{r}.place = add i64 %first, {0}
{r}.at = getelementptr double, double* %x, i64 {r}.place
{r} = bitcast double* {r}.at to i8*
call void @llvm.prefetch.p0i8(i8* {r}, i32 0, i32 3, i32 1)""",
    "value": "{r}.place = add i64 0, {0}" + _LOAD + _SPREAD,
    "field": "{r}.place = add i64 {0}, {1}" + _LOAD + _SPREAD,
    "position": "{r}.place = add i64 0, {0}" + _LOAD + "\n{r} = fptosi double {r}.one to i64",
    "from the end": "{r}.after = sub i64 {0}, {1}\n{r} = sub i64 {r}.after, 1",
    "row": "{r}.offset = mul i64 {1}, {2}\n{r} = add i64 {0}, {r}.offset",
    # A loop is its counter, its variables, the test, the body and the end, in this order.
    "loop": """br label {r}.enter
{label}.enter:
br label {r}.test
{label}.test:
{r} = phi i64 [{0}, {r}.enter], [{r}.next, {r}.repeat]""",
    "variable": "{r} = phi {D} [{1}, {0}.enter], [{2}, {0}.repeat]",
    "test": """{r} = icmp slt i64 {0}, {1}
br i1 {r}, label {0}.body, label {0}.done
{first_label}.repeat:
{0}.next = add i64 {0}, 1
br label {0}.test
{first_label}.body:""",
    "end": "br label {0}.repeat\n{first_label}.done:",
    # Results
    "store double": """{r}.at = getelementptr double, double* %result{1}, i64 %first
{r}.vector = bitcast double* {r}.at to {D}*
store {D} {0}, {D}* {r}.vector, align 8""",
    "store byte": """{r}.whole = fptosi {D} {0} to {I}
{r} = trunc {I} {r}.whole to {B}
{r}.start = bitcast double* %result{1} to i8*
{r}.at = getelementptr i8, i8* {r}.start, i64 %first
{r}.vector = bitcast i8* {r}.at to {B}*
store {B} {r}, {B}* {r}.vector, align 1""",
}

# The last vector is moved back to end at `stop`, so there must be at least one vector of points.
_FUNCTION = """{tables}
{declarations}
declare <8 x double> {estimate}(<8 x double>, <8 x double>, i8)
declare void @llvm.prefetch.p0i8(i8*, i32, i32, i32)
declare {D} @llvm.fma.v{lanes}f64({D}, {D}, {D})
declare {D} @llvm.masked.gather.v{lanes}f64.v{lanes}p0f64({P}, i32, {C}, {D})

define void @kernel(i64 %stop, double* noalias %x, double* noalias %values{results})
nounwind alignstack(64) {{
entry:
%last = sub i64 %stop, {lanes}
br label %vector
vector:
%wanted = phi i64 [0, %entry], [%following, %advance]
%fits = icmp slt i64 %wanted, %last
%first = select i1 %fits, i64 %wanted, i64 %last
{body}
br label %advance
advance:
%following = add i64 %wanted, {lanes}
br i1 %fits, label %vector, label %finish
finish:
ret void
}}
"""


def stored_type(result: Any) -> type:
    return getattr(result, "stored", np.float64)


def assembly(results: Sequence[Any], processor: Processor) -> str:
    """The function `kernel`, which stores these traced results for the points before `stop`."""
    stores = [
        Step("store double" if stored_type(result) is np.float64 else "store byte", operand(result), place)
        for place, result in enumerate(results)
    ]
    if processor.fma:
        _fuse(_needed(stores))
    hints = [Step("prefetch", _AHEAD + lane) for lane in range(0, processor.lanes, 8)]
    return _Writer(_needed(stores + hints), processor.lanes).function(len(results))


def _needed(stores: list[Step]) -> list[Step]:
    found: dict[int, Step] = {}
    waiting = list(stores)
    while waiting:
        step = waiting.pop()
        if step.serial not in found:
            found[step.serial] = step
            waiting += [part for part in step.operands if isinstance(part, Step)]
    return [found[serial] for serial in sorted(found)]


def _fuse(steps: list[Step]) -> None:
    """Merge a product into the sum that is its only use.

    Double-doubles stay exact, since an error-free transformation uses each rounded number twice.
    """
    uses = Counter(part.serial for step in steps for part in step.operands if isinstance(part, Step))
    fused = {"add": ("a*b+c", "a*b+c"), "subtract": ("a*b-c", "c-a*b")}
    for step in steps:
        for operation, part, other in zip(fused.get(step.operation, ()), step.operands, step.operands[::-1]):
            if isinstance(part, Step) and part.operation == "multiply" and uses[part.serial] == 1:
                step.operation, step.operands = operation, (*part.operands, other)
                break


class _Writer:
    def __init__(self, steps: list[Step], lanes: int) -> None:
        self.steps, self.lanes = steps, lanes
        self.names = {step.serial: f"%s{number}" for number, step in enumerate(steps)}
        self.tables: dict[bytes, str] = {}
        elements = {"D": "double", "C": "i1", "L": "i64", "I": "i32", "B": "i8", "P": "double*"}
        self.words = {letter: f"<{lanes} x {element}>" for letter, element in elements.items()}
        self.words.update(lanes=str(lanes), all=self._text(True))

    def function(self, results: int) -> str:
        vector, body = self.words["D"], "\n".join(map(self._instructions, self.steps))
        return _FUNCTION.format(
            tables="\n".join(_table(name, np.frombuffer(table)) for table, name in self.tables.items()),
            declarations="\n".join(
                f"declare {vector} @llvm.{name}.v{self.lanes}f64({vector})" for name in _FUNCTIONS.values()
            ),
            results="".join(f", double* noalias %result{place}" for place in range(results)),
            estimate=_ESTIMATE,
            body=body,
            **self.words,
        )

    def _instructions(self, step: Step) -> str:
        name, operands = self.names[step.serial], list(map(self._text, step.operands))
        labels = {"label": name[1:], "first_label": operands[0][1:] if operands else ""}
        template = _estimate(self.lanes) if step.operation == "estimate" else TEMPLATES[step.operation]
        return template.format(*operands, r=name, **labels, **self.words)

    def _text(self, part: Any) -> str:
        if isinstance(part, Step):
            return self.names[part.serial]
        if isinstance(part, np.ndarray):
            name = self.tables.setdefault(part.astype(float).tobytes(), f"@table{len(self.tables)}")
            return f"bitcast ([{len(part)} x double]* {name} to double*)"
        if isinstance(part, (bool, float)):
            lane = f"i1 {part:d}" if isinstance(part, bool) else _double(part)
            return "<" + ", ".join([lane] * self.lanes) + ">"
        return str(part)


def _estimate(lanes: int) -> str:
    """The template for 1/x to 14 bits. That instruction of AVX-512 takes one register at a time."""
    lines, whole, repeated = [], "undef", _mask([lane % 8 for lane in range(lanes)])
    for first in range(0, lanes, 8):
        r, own = f"{{r}}.{first}", range(first, first + 8)
        merged = "{r}" if own.stop == lanes else r
        lines += [
            f"{r}.x = shufflevector {{D}} {{0}}, {{D}} undef, {_mask(own)}",
            f"{r}.y = call <8 x double> {_ESTIMATE}(<8 x double> {r}.x, <8 x double> undef, i8 -1)",
            f"{r}.z = shufflevector <8 x double> {r}.y, <8 x double> undef, {repeated}",
            f"{merged} = shufflevector {{D}} {whole}, {{D}} {r}.z, "
            + _mask([lane + lanes * (lane in own) for lane in range(lanes)]),
        ]
        whole = merged
    return "\n".join(lines)


def _mask(lanes: Sequence[int]) -> str:
    return f"<{len(lanes)} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"


def _double(value: float) -> str:
    return "double 0x" + struct.pack(">d", value).hex()


def _table(name: str, values: np.ndarray) -> str:
    return f"{name} = private constant [{len(values)} x double] [{', '.join(map(_double, values.tolist()))}]"
