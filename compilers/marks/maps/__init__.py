"""What `arc` and `swarm` share: the map, its views, and how flows are drawn on it."""
