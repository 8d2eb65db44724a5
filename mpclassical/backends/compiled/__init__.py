"""Kernels in C: `build` traces each `Kernel` into C when the package is built, and `library` loads them."""
