"""What the river says in words."""
