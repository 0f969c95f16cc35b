"""Layers and branches in pixels."""
