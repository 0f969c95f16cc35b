"""Where the places, flows and land of a map lie, in pixels."""
