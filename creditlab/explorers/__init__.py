"""Widgets that join controls, a model and charts."""
