"""Places, their clusters, and the moves between them."""
