"""Tasks and their checks."""
