"""The public functions: read arguments, broadcast, reduce to Jacobi or Laguerre, apply the norm. Internal."""
