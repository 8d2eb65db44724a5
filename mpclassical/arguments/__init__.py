"""Reading and checking what the caller passed. Internal."""
