"""Bounds on the error of a truncated expansion over a whole region (docs/proofs/regions.md)."""

from mpclassical.certify.regions.asymptotic import Asymptotic
from mpclassical.certify.regions.shapes import SHAPES

__all__ = ["SHAPES", "Asymptotic"]
