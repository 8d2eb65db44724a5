"""Proven values over an array of floats, in balls of double-doubles (docs/proofs/double-doubles.md)."""

from mpclassical.certify.arrays.values import Enclosures, enclose_many

__all__ = ["Enclosures", "enclose_many"]
