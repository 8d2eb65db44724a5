"""Gauss rules as families of `check` and `audit`."""
