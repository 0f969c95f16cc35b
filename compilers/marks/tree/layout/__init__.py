"""Geometry: where pages, links and labels go."""
