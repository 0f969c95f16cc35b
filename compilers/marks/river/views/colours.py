"""A colour for each topic, or shades of one ramp for each half of a signed river."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from wakeline.compilers.scales import Ordinal
from wakeline.compilers.scene.theme import Theme, blend

# Of each round of the theme's hues, on a light page and on a dark one.
_STRENGTHS = (0.66, 0.3, 0.9, 0.48), (0.88, 0.45, 1, 0.65)


@dataclass(frozen=True)
class Colours:
    theme: Theme
    topics: Ordinal | None = None
    """Where strips are coloured by topic, not by sign."""

    @classmethod
    def of(cls, names: Sequence[str] | None, theme: Theme) -> Colours:
        if names is None:
            return cls(theme)
        hues = [
            theme.tint(hue, share) for share in _STRENGTHS[theme.dark] for hue in theme.categories
        ]
        return cls(theme, Ordinal.of("topic_colours", names, theme, hues))

    @cached_property
    def above(self) -> str:
        """For lines and text, as is `below`."""
        return self.theme.legible(self.theme.positive[0])

    @cached_property
    def below(self) -> str:
        return self.theme.legible(self.theme.negative[0])

    @cached_property
    def turning(self) -> str:
        """Halfway across the gap. A mix of the strong ends would be mud."""
        return blend((self.theme.positive[-1], self.theme.negative[-1]), 0.5)

    def ink_of(self, topic: str) -> str | None:
        """For the name of a topic that has a colour of its own."""
        colour = self.topics(topic) if self.topics else self.theme.named.get(topic)
        return colour and self.theme.legible(colour)

    def shades(self, places: Iterable[int], side: int) -> list[str]:
        """Consecutive places get shades far apart, by steps of the golden section."""
        stops = self.theme.positive if side > 0 else self.theme.negative
        return [blend(stops, place * 0.382 % 1) for place in places]
