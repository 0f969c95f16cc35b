"""The `numbers` mark."""
