"""Greens for cooperation, oranges for competition, and thread colours that show on both."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from wakeline.compilers.scene.theme import Theme, blend


@dataclass(frozen=True)
class Colours:
    """The greens lean to blue, which red-green colour-blind readers can tell from orange."""

    greens: tuple[str, ...]
    oranges: tuple[str, ...]
    green: str
    """For lines and text, as is `orange`."""
    orange: str
    idle: str
    turning: str
    """Halfway across the gap: a mix of green and orange would be mud."""
    threads: tuple[str, ...]

    @classmethod
    def of(cls, theme: Theme) -> Colours:
        return _DARK if theme.dark else _LIGHT

    def shades(self, places: Iterable[int], side: int) -> list[str]:
        """Consecutive places get shades far apart, by steps of the golden section."""
        stops = self.greens if side > 0 else self.oranges
        return [blend(stops, place * 0.382 % 1) for place in places]


_LIGHT = Colours(
    greens=("#35a58b", "#6cc4a4", "#abdfc0"),
    oranges=("#ee8433", "#f7a957", "#fbd08f"),
    green="#0c7561",
    orange="#b4530a",
    idle="#a3abb6",
    turning="#cfcb9b",
    threads=(
        "#1c2c7c",
        "#b5177e",
        "#1f7ae0",
        "#222222",
        "#7d3fd0",
        "#8c1d18",
        "#5b6b00",
        "#6b7280",
    ),
)
_DARK = Colours(
    greens=("#2a9d82", "#1f8069", "#196354"),
    oranges=("#d0762a", "#ad5d1d", "#874818"),
    green="#5fd3b2",
    orange="#ffab5e",
    idle="#667284",
    turning="#74744f",
    threads=(
        "#ffffff",
        "#ff9ad9",
        "#86c5ff",
        "#ffe66b",
        "#c3a6ff",
        "#ff8f87",
        "#c9f27a",
        "#b6bfcc",
    ),
)
