"""The mark `funnel`."""
