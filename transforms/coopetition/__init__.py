"""The coopetition model of EvoRiver (Sun et al., 2014): which topics compete or cooperate."""
