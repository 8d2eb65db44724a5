"""Verdicts on results, and their sums and reports."""
