"""Proven values from Cauchy's integral, on a loop through the saddle points (docs/proofs/contour.md)."""

from mpclassical.certify.point.contour.residue import enclose_by_contour
from mpclassical.certify.point.contour.variation import parameter_variation

__all__ = ["enclose_by_contour", "parameter_variation"]
