"""Proven values over an array of floats, in balls of double-doubles (docs/proofs/double-doubles.md)."""

from mpclassical.certify.arrays.many import LEAST_POINTS, MOST_BITS, Enclosures, enclose_many

__all__ = ["LEAST_POINTS", "MOST_BITS", "Enclosures", "enclose_many"]
