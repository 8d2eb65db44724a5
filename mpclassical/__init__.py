"""Classical orthogonal polynomials at any degree: fast doubles, any precision, proven enclosures."""

__version__ = "0.1.0"
