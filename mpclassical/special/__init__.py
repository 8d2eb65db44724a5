"""Airy functions, Bessel functions and gamma ratios that the expansions call. Internal."""
