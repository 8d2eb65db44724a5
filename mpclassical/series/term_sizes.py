"""How large the terms of a Liouville–Green sum are. These estimates choose term counts; they prove nothing.

At a distance Λ in phase from the nearest turning or end point, term k is about
Π_(j≤k) |μ² − (j − 1/2)²|/(2jΛ), as in Hankel's expansion of order μ. Here μ is the largest
parameter that the phase leaves out, so 0 for an edge with a turning point.
"""

from __future__ import annotations

import math
from functools import lru_cache


@lru_cache(maxsize=1024)
def least_phase(terms: int, bits: int, order: float = 0.0) -> float:
    """The least Λ at which the first term left out of `terms` is below 2^−bits."""
    # A factor that vanishes at one end of the interval does not at the other: hence the floor.
    logs = (math.log(max(abs(order * order - (j - 0.5) ** 2), j / 4) / (2 * j)) for j in range(1, terms + 1))
    return math.exp(min(700.0, (sum(logs) + bits * math.log(2)) / terms))
