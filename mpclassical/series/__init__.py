"""Coefficient recursions and series arithmetic, over any number type. Internal."""
