"""The river's geometry, in pixels."""
