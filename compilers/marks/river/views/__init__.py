"""The river's layers and panels."""
