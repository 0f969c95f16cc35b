"""All that the chart says in words."""
