"""Tables to layouts, layouts to scenes, scenes to Vega or Vega-Lite."""
