"""Serves the apps and lessons."""
