"""The one palette: every colour of every mark, for light and dark pages, and a spec's changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wakeline.grammar.style import ThemeOptions

FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"  # all three have the same metrics

Stops = tuple[str, ...]


@dataclass(frozen=True)
class Theme:
    """A spec's theme may change any hue, so no caption names one."""

    dark: bool
    background: str
    surface: str
    """A panel or a base map, just off the background."""
    grid: str
    faint: str
    """Axis lines, and things that are present but not the point."""
    muted: str
    """Secondary text."""
    ink: str
    accent: str
    """The reader's selection. As with any hue, text in it takes `legible`."""
    alarm: str
    """What is broken or lost."""
    highlight: str
    """A highlighter pen, behind or around an item."""
    sequential: Stops
    """From little to much. Pass any stops to `ramp`, `blend` or a `Ramp`."""
    heat: Stops
    """From ordinary to salient. Lightness falls, or on a dark page rises, steadily."""
    positive: Stops
    """From strong to weak. It leans to blue, so the colour-blind can tell it from `negative`."""
    negative: Stops
    flows: Stops
    """From small to large, between the arc-swarm paper's (86, 150, 255) and (255, 152, 74). Mixed
    directly those meet in grey, which would make middling flows the dullest."""
    categories: Stops
    """Paul Tol's and Okabe and Ito's hues, most distinct first for colour-blind readers."""
    threads: Stops
    """Hues for thin lines over `positive` and `negative`."""
    named: Mapping[str, str] = field(default_factory=dict)
    """Fixed colours of providers, topics and categories. `Ordinal.of` applies them."""
    font: str = FONT

    @classmethod
    def of(cls, options: ThemeOptions) -> Theme:
        base = DARK if options.base == "dark" else LIGHT
        given = {**dict(options.ramps), "accent": options.accent, "categories": options.categories}
        theme = replace(base, named=options.colors, **{k: v for k, v in given.items() if v})
        if options.font:
            families = (name if name.islower() else f"'{name}'" for name in options.font)
            theme = replace(theme, font=", ".join([*families, FONT]))
        return theme

    def legible(self, colour: str) -> str:
        """The colour, moved towards the ink until text in it has WCAG's contrast of 4.5."""
        shades = (blend((colour, self.ink), step / 20) for step in range(21))
        return next(shade for shade in shades if contrast(shade, self.background) >= 4.5)

    def tint(self, colour: str, strength: float) -> str:
        """The colour as it looks at this opacity on the background."""
        return blend((self.background, colour), strength)

    @property
    def accent_text(self) -> str:
        return self.legible(self.accent)


LIGHT = Theme(
    dark=False,
    background="#ffffff",
    surface="#f4f5f7",
    grid="#e4e7eb",
    faint="#aab1bb",
    muted="#5d6673",
    ink="#1b2129",
    accent="#f57c00",
    alarm="#d1242f",
    highlight="#ffc400",
    sequential=("#c3dcef", "#7fb2dc", "#3f7fbf", "#173f78"),
    heat=("#fdf1e3", "#f8c08a", "#ec7c4b", "#bf3142", "#5c0f3a"),
    positive=("#35a58b", "#6cc4a4", "#abdfc0"),
    negative=("#ee8433", "#f7a957", "#fbd08f"),
    flows=("#5696ff", "#4a8bf7", "#4384ee", "#9d9ccb", "#fba566", "#ff9b50", "#ff984a"),
    categories=(
        *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
        *("#d55e00", "#332288", "#999933", "#882255", "#44aa99"),
    ),
    threads=(
        *("#1c2c7c", "#b5177e", "#1f7ae0", "#222222"),
        *("#7d3fd0", "#8c1d18", "#5b6b00", "#6b7280"),
    ),
)
DARK = Theme(
    dark=True,
    background="#10151d",
    surface="#1a212c",
    grid="#28313e",
    faint="#566173",
    muted="#9ba6b5",
    ink="#eef1f5",
    accent="#ff9d2e",
    alarm="#ff6b6b",
    highlight="#ffc400",
    sequential=("#27405f", "#33669e", "#5c9bd3", "#b5d9f5"),
    heat=("#24202e", "#5e2a50", "#b63f4e", "#f08a4b", "#fde7b0"),
    positive=("#2a9d82", "#1f8069", "#196354"),
    negative=("#d0762a", "#ad5d1d", "#874818"),
    flows=("#5696ff", "#4690ff", "#58a4ff", "#a9c6f5", "#ffb468", "#ffa24f", "#ff984a"),
    categories=(
        *("#3d9be0", "#f0b232", "#22bd91", "#e08fbc", "#9fdcf7"),
        *("#f07a35", "#9588e8", "#bbcc33", "#cc6677", "#7fd1c0"),
    ),
    threads=(
        *("#ffffff", "#ff9ad9", "#86c5ff", "#ffe66b"),
        *("#c3a6ff", "#ff8f87", "#c9f27a", "#b6bfcc"),
    ),
)


def blend(stops: Sequence[str], share: float) -> str:
    """The colour at `share` (0 to 1) of the way along `stops`."""
    channels = np.array([_channels(stop) for stop in stops])
    places = np.linspace(0, 1, len(stops))
    return "#" + bytes(round(np.interp(share, places, c)) for c in channels.T).hex()


def ramp(stops: Sequence[str], count: int) -> list[str]:
    """`count` evenly spaced colours along `stops`; one colour is the middle."""
    return [blend(stops, index / (count - 1) if count > 1 else 0.5) for index in range(count)]


def contrast(one: str, other: str) -> float:
    """The contrast ratio of WCAG 2, from 1 to 21."""
    rgb = np.array([_channels(one), _channels(other)]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    dark, light = sorted(linear @ (0.2126, 0.7152, 0.0722) + 0.05)
    return float(light / dark)


def alike(one: str, other: str) -> bool:
    """Whether a reader could take one colour for the other."""
    return bool(np.linalg.norm(np.subtract(_channels(one), _channels(other))) < 64)


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))
