"""Tasks and their checks."""

from creditlab.exercises.workbook import Workbook

__all__ = ["Workbook"]
