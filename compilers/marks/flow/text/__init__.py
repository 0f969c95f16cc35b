"""What a flow chart says."""
