"""The `flow` mark, after Shi, Wu, Liu, Zhou and Qu, LoyalTracker (IEEE TVCG 20(12), 2014)."""
