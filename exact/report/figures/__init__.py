"""Figures at the width of a journal's column. Matplotlib is loaded only when one is drawn."""

from exact.report.figures.drawing import COLUMN_INCHES, plot, require_drawable

__all__ = ["COLUMN_INCHES", "plot", "require_drawable"]
