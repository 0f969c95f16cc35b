"""`wakeline serve`: a chart on loopback that follows its spec and data."""
