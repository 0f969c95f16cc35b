"""The layers and panels of a flow chart."""
