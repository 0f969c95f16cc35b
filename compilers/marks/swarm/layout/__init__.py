"""Bundled paths, by boids or by springs, and the splines that draw them."""
