"""The `swarm` mark."""
