"""Bounds on the error of a truncated expansion over a whole region (docs/proofs/regions.md)."""
