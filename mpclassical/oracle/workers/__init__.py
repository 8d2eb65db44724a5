"""Where independent pieces of work run: here, in child processes or on a cluster."""
