"""The function under test: its arguments, its proven values, and where it oscillates."""
