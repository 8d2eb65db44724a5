"""The backend protocol and its implementations: the only code that knows the number type. Internal."""
