"""The code under test, in Python or in a shared library, and how it is called without harm."""
