"""What every mark draws with: panels, layers, signals, behaviours and the theme."""
