"""Rows of numbers, from files as people save them and from Python objects."""
