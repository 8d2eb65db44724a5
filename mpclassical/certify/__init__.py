"""Proofs: at a point, and over balls of arguments. Internal."""
