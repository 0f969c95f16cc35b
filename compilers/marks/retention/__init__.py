"""The mark `retention`."""
