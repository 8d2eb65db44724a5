"""One file for each expansion, written once over the backend protocol. Internal."""
