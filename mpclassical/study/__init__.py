"""Studies of the expansions: term counts, the paper's tests, and its figures."""
