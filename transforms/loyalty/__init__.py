"""`loyalty-bin`: how often each user comes back to each provider, period by period."""
