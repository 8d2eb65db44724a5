"""Calling an implementation, in search of its worst points."""
