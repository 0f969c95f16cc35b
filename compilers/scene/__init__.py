"""What every mark draws with: primitives, behaviours and guides, and the two emitters."""
