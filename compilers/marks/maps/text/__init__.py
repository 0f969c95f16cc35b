"""What a map says: its measures for the judge, its own findings, and the phrases of both."""
