"""Layers and panels."""
