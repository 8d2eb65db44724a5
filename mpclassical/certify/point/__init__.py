"""Proven enclosures of Jacobi and Laguerre polynomials at exact points. Internal.

The argument for each bound is in docs/proofs/.
"""
