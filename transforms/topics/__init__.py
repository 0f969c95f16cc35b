"""What posts are about, which of them matter, and who leads each topic."""
