"""Figures: one chart alone, or several in a grid that share a budget, a window and a pick."""
