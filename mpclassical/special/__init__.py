"""Airy functions and gamma ratios that the expansions call. Internal."""
