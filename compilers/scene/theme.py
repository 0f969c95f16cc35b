"""Colours for light and dark pages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"  # all three have the same metrics


@dataclass(frozen=True)
class Theme:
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
    """The reader's selection."""
    accent_text: str
    """The accent, with enough contrast for text."""
    blues: tuple[str, ...]
    """From little to much; pass it to `ramp`."""
    categories: tuple[str, ...]
    """Paul Tol's and Okabe and Ito's hues, most distinct first for colour-blind readers."""


LIGHT = Theme(
    dark=False,
    background="#ffffff",
    surface="#f4f5f7",
    grid="#e4e7eb",
    faint="#aab1bb",
    muted="#5d6673",
    ink="#1b2129",
    accent="#f57c00",
    accent_text="#bf5600",
    blues=("#c3dcef", "#7fb2dc", "#3f7fbf", "#173f78"),
    categories=(
        *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
        *("#d55e00", "#332288", "#999933", "#882255", "#44aa99"),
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
    accent_text="#ffab4d",
    blues=("#27405f", "#33669e", "#5c9bd3", "#b5d9f5"),
    categories=(
        *("#3d9be0", "#f0b232", "#22bd91", "#e08fbc", "#9fdcf7"),
        *("#f07a35", "#9588e8", "#bbcc33", "#cc6677", "#7fd1c0"),
    ),
)
THEMES = {"light": LIGHT, "dark": DARK}


def blend(stops: Sequence[str], share: float) -> str:
    """The colour at `share` (0 to 1) of the way along `stops`."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops])
    places = np.linspace(0, 1, len(stops))
    return "#" + bytes(round(np.interp(share, places, c)) for c in channels.T).hex()


def ramp(stops: Sequence[str], count: int) -> list[str]:
    """`count` evenly spaced colours along `stops`; one colour is the middle."""
    return [blend(stops, index / (count - 1) if count > 1 else 0.5) for index in range(count)]
