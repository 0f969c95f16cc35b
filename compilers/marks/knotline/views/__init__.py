"""The layers and panels of the chart."""
