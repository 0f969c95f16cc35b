"""The `river` mark, after EvoRiver (Sun et al., 2014)."""
