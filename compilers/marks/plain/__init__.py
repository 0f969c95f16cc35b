"""The `vega-lite` mark: plain charts of any table."""
