"""The `tree` mark: a website's structure beside its real use."""
