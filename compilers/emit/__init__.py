"""A scene as Vega or Vega-Lite."""
