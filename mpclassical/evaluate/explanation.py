"""What `explain` returns."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Explanation:
    """Which method serves a point. It prints as a sentence.

    Attributes
    ----------
    method : str
        The method's name, which may change between releases.
    terms : int
        Its number of terms or steps; 0 for a method that has none.
    compiled : bool
        Whether doubles run on compiled kernels; without them they run on numpy. False for other backends.
    """

    method: str
    terms: int
    backend: str = "float64"
    compiled: bool = False

    def __str__(self) -> str:
        terms = f" with {self.terms} term{'s' * (self.terms != 1)}" if self.terms else ""
        return f"On {self.backend}, this point is served by the {self.method}{terms}."
