"""Kernels in C: the tracer that writes them, the extension module that runs them, and its loading."""
