"""How a count becomes a width, a colour and an opacity, and the legend that says so."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakeline.compilers.guides.legend import Key, dot
from wakeline.compilers.marks.maps.data import amount
from wakeline.compilers.marks.maps.layout.outline import TAIL
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.theme import Theme, ramp

BLUE, ORANGE = "#5696ff", "#ff984a"  # the paper's (86, 150, 255) and (255, 152, 74)
# Mixed directly, the two meet in grey, which would make middling flows the dullest.
_BETWEEN = {
    True: ("#4690ff", "#58a4ff", "#a9c6f5", "#ffb468", "#ffa24f"),
    False: ("#4a8bf7", "#4384ee", "#9d9ccb", "#fba566", "#ff9b50"),
}
_TONES = 32
_THINNEST = 0.7  # pixels


@dataclass(frozen=True)
class Style:
    """Width is linear in the count. Colour and opacity follow its root, as most are small."""

    peak: float
    thickness: float
    faintest: float
    theme: Theme

    @classmethod
    def of(
        cls, peak: float, ink: float, thickness: float | None, theme: Theme, cover: float
    ) -> Style:
        """`cover` is how often lines 1 px wide would cover the map; `ink` weighs them by count."""
        widest = thickness or float(np.clip(1.5 / np.sqrt(ink), 3, 11))
        faintest = float(np.clip(0.2 / np.sqrt(cover), 0.05, 0.55))
        faintest *= 1 if theme.dark else 0.6  # on white, the same blue hides more of the map
        return cls(peak, round(widest, 1), round(faintest, 2), theme)

    @property
    def colours(self) -> list[str]:
        return ramp((BLUE, *_BETWEEN[self.theme.dark], ORANGE), _TONES)

    @property
    def opacities(self) -> list[float]:
        rise = np.linspace(0, 1, _TONES) ** (2 if self.theme.dark else 2.4)
        return [round(float(o), 3) for o in self.faintest + (0.96 - self.faintest) * rise]

    def signals(self) -> list[Signal]:
        return [Signal("colours", self.colours), Signal("opacities", self.opacities)]

    def width(self, count: float) -> float:
        return _THINNEST + (self.thickness - _THINNEST) * count / self.peak

    def width_code(self, count: str) -> str:
        return f"({_THINNEST} + {(self.thickness - _THINNEST) / self.peak:.9g} * {count})"

    def tone_code(self, count: str) -> str:
        return f"round({_TONES - 1} * sqrt(min(1, {count} / {self.peak:.9g})))"

    def keys(self, unit: str, least: float) -> list[tuple[str, list[Key]]]:
        steps = {round_below(self.peak * share) for share in (0.02, 0.15, 0.55)}
        counts = sorted({self.peak, *(step for step in steps if step >= least)})
        sizes = []
        for count in counts:
            tone = round((_TONES - 1) * (count / self.peak) ** 0.5)
            # A lone line needs more than the opacity at which hundreds overlap.
            opacity = max(self.opacities[tone], 0.55)
            shape = _comet(34, min(self.width(count), 18))
            sizes.append(Key(amount(count), self.colours[tone], shape, 34, opacity=opacity))
        muted = self.theme.muted
        way = [Key("from", width=0), Key("to", muted, _comet(40, 6), 40)]
        place = Key("place, sized by its traffic", self.theme.ink, dot(2.5), 6)
        return [(unit[0].upper() + unit[1:], sizes), ("Direction", way), ("", [place])]


def _comet(length: float, width: float) -> str:
    half, tail = width / 2, max(width * TAIL / 2, 0.15)
    left, neck = -length / 2, length / 2 - half
    cap = f"a{half:.2f} {half:.2f} 0 0 1 0 {width:.2f}"
    return f"M{left} {-tail:.2f}L{neck:.2f} {-half:.2f}{cap}L{left} {tail:.2f}Z"
