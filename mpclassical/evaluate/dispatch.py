"""From a call to its result: in doubles by the fast methods of its family, otherwise by a proof."""

from __future__ import annotations

from typing import Any

from mpclassical.backends.kernel import is_compiled
from mpclassical.evaluate import other_degrees, polynomials, precise, products
from mpclassical.evaluate.call import Call
from mpclassical.evaluate.explanation import Explanation
from mpclassical.families.table import Composite, Polynomial


def evaluate(call: Call) -> Any:
    """The value, or with `log` the tuple of its sign and logarithm."""
    return _evaluator(call).evaluate(call)


def explain(call: Call) -> Explanation:
    """For lone arguments."""
    method, terms = _evaluator(call).explain(call)
    return Explanation(method, terms, call.backend, not call.bits and is_compiled())


def _evaluator(call: Call) -> Any:
    """A module with `evaluate(call)`, and `explain(call)` for the method's name and its terms."""
    if call.bits:
        return precise
    if isinstance(call.function, Composite):
        return products
    if not isinstance(call.function, Polynomial):
        from mpclassical.evaluate import bessel  # slow to import

        return bessel
    return other_degrees if other_degrees.has_other_degree(call) else polynomials
