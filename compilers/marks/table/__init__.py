"""The `table` mark."""
