"""The earlier names of `wakeline.grammar.diagnostics`."""

from wakeline.grammar.diagnostics import Diagnostics as Report
from wakeline.grammar.diagnostics import counted, listed

__all__ = ["Report", "counted", "listed"]
