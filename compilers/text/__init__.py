"""Text on a chart: how wide it is, and where it goes so that none of it overlaps."""
