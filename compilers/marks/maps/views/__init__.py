"""The layers and panels of a map."""
