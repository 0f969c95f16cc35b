"""The `arc` mark."""
