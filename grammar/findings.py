"""The key `findings`: how many to print, and which to leave out."""

from __future__ import annotations

from typing import Literal, get_args

Pattern = Literal["shift", "trend", "spike", "season", "steady", "concentration", "difference"]

PATTERNS: tuple[Pattern, ...] = get_args(Pattern)
MEASURES = ("retention", "users", "arrivals", "activity", "amount", "volume", "share", "conversion")
