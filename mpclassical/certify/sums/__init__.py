"""The truncated sums of an expansion at one exact point, and their proven errors."""
