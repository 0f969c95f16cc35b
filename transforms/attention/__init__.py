"""How posts divide among topics over time: counts, trends, bursts and words."""
