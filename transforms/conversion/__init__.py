"""`funnel` and `retention`: what users go on to do after an event of their own."""
