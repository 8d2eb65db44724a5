"""Points that nobody has listed: grids, and the places where implementations go wrong."""
