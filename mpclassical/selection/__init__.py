"""Choosing a method and a term count for each point. Internal."""
