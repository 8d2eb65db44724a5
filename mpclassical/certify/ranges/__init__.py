"""Balls as arguments: enclosures of a function's whole range (docs/proofs/ranges.md)."""

from mpclassical.certify.ranges.subdivision import enclose_range

__all__ = ["enclose_range"]
