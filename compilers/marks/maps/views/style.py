"""How a count becomes a width, a colour and an opacity, and the legend that says so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr
from wakeline.compilers.guides.legend import Group, Key, sample_values
from wakeline.compilers.marks.maps.data import LEADING, Network
from wakeline.compilers.marks.maps.layout.outline import TAIL
from wakeline.compilers.marks.maps.layout.viewport import Viewport
from wakeline.compilers.marks.maps.text import phrases
from wakeline.compilers.scales import Linear, Log, Ramp, Root
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Tip
from wakeline.compilers.scene.theme import Theme, blend
from wakeline.compilers.text.wording import capital
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.places.flows import size_threshold

PERIODS = "period_names"
MIN_FLOWS = 12  # flows are drawn, whatever share they carry
_THINNEST = 0.7  # pixels
_UNCROWDED = 40  # flows
_MAX_OPENING = 1200  # flows for each whole cover that a mark tolerates
_SLIGHT = 0.02  # of the largest: smaller flows are hairlines, with more ink than they deserve
_SHARES = (0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55)


@dataclass(frozen=True, eq=False)
class Style:
    """Width is linear in the count. Colour and opacity follow its root or its log."""

    network: Network
    canvas: Canvas
    share: float
    """Of the traffic, that the opening flows carry."""
    peak: float
    widths: tuple[float, float]
    faintest: float
    usual_length: float
    """Of the largest flows, in pixels."""

    @classmethod
    def of(cls, viewports: Sequence[Viewport], canvas: Canvas, tolerated: float) -> Style:
        network = viewports[0].network
        options, step = network.options, network.opening
        levels = [level for viewport in viewports for level in viewport.levels]
        peaks = [level.flows.history["size"].max() for level in levels if len(level.flows)]
        peak = float(max(canvas.domains.extents["flow"][1], *peaks))
        share = options.share or (
            1 if options.min_count else min(_opening_share(one, tolerated) for one in viewports)
        )
        cover, ink, lengths = 1e-9, 1e-9, list[float]()
        for viewport in viewports:
            flows, box = viewport.levels[0].flows, viewport.box
            sizes, long = flows.at(step), viewport.lengths(flows)
            drawn = (sizes > 0) & (sizes >= size_threshold(sizes, share, MIN_FLOWS))
            cover = max(cover, long[drawn].sum() / (box.width * box.height))
            ink = max(ink, (long * sizes)[drawn].sum() / peak / (box.width * box.height))
            lengths += long[flows.largest(LEADING, step)].tolist()
        usual = float(np.median(lengths or [100]))
        # A flow should be longer than it is thick, in the opening period at least.
        now = max(network.flows.at(step).max(), 0.6 * peak)
        most = np.clip(usual / 2, 13, 16) * peak / now
        widest = options.thickness or np.clip(1.6 / np.sqrt(ink), 3, most)
        faintest = float(np.clip(0.16 / np.sqrt(cover), 0.1, 0.8))
        # Where there is room, small flows may be plain to see.
        thinnest = _THINNEST if options.thickness or cover > 0.05 else 1.2
        widths = (thinnest, round(float(widest), 1))
        return cls(network, canvas, share, peak, widths, round(faintest, 2), usual)

    @property
    def theme(self) -> Theme:
        return self.canvas.theme

    @property
    def small(self) -> float:
        """Flows up to this size all have the first colour and the least opacity."""
        small, largest = self.canvas.domains.extents["flow"]
        return small if self.peak < 2 * largest else 0.1 * self.peak  # merged flows are larger

    @property
    def land(self) -> str:
        return self.theme.tint(self.theme.faint, 0.26 if self.theme.dark else 0.22)

    @cached_property
    def ramp(self) -> Ramp:
        kind = Log if self.peak > 20 * self.small >= 200 else Root
        return Ramp("colours", self.theme.flows, (self.small, self.peak), kind, 32)

    @property
    def width(self) -> Linear:
        return Linear((0, self.peak), self.widths)

    @property
    def changes(self) -> tuple[str, str]:
        """Of what grew and what shrank."""
        gain, loss = self.theme.positive[0], self.theme.negative[0]
        return gain, loss

    @property
    def pale_changes(self) -> list[str]:
        """Of changes that chance could give."""
        return [blend((self.theme.faint, hue), 0.25) for hue in self.changes]

    @cached_property
    def _tested(self) -> Integers:
        """For each change that the judge confirmed: two places (the same for a place's own change)
        and its sign."""
        numbers, found = self.network.numbers, []
        for one in self.canvas.findings:
            if one.pattern == "difference" and one.subject:
                ends = [one.subject] if one.subject in numbers else one.subject.split(phrases.ARROW)
                sign = 1 if (one.after or 0) > (one.before or 0) else -1
                found.append((numbers.get(ends[0], -1), numbers.get(ends[-1], -1), sign))
        changes = np.array(found, int).reshape(-1, 3)
        return np.asarray(changes[changes[:, :2].min(axis=1) >= 0])

    def is_tested(self, rows: pd.DataFrame, leads: Integers) -> Flags:
        """Which flows changed beyond chance, or along with one of their places that did."""
        ends, signs = rows[["origin", "destination"]].to_numpy(), rows["after"] - rows["before"]
        found = np.zeros(len(rows), bool)
        for origin, destination, sign in self._tested:
            same = ends == leads[[origin, destination]]
            matches = same.any(axis=1) if origin == destination else same.all(axis=1)
            found |= matches & (signs.to_numpy() * sign > 0)
        return found

    @cached_property
    def format(self) -> str:
        whole = (self.network.rows["count"] % 1 == 0).all() and not phrases.averaged(self.network)
        return ",.0f" if whole else ",.1~f" if self.peak >= 10 else ",.3~r"

    def number(self, count: Code) -> str:
        return f"format({count}, '{self.format}')"

    def counted(self, count: Code) -> Expr:
        return Expr(f"{self.number(count)} + ' ' + {self.canvas.words.noun_code('move', count)}")

    def flow_tips(self, origin: Expr, destination: Expr) -> list[Tip]:
        fields = {"Net" if self.network.options.net else "Count": "count"}
        if self.network.meta.compared:
            fields = {"Before": "before", "After": "after"}
        return [
            Tip("From", origin),
            Tip("To", destination),
            *[Tip("Period", Expr(f"{PERIODS}[period]"))] * (self.network.steps > 1),
            *(Tip(label, self.counted(f"datum.{name}")) for label, name in fields.items()),
        ]

    def colour(self) -> Expr:
        """Of a row with `count`, and in a comparison `before`, `after` and `tested`."""
        if self.network.meta.compared:
            hue = "datum.after > datum.before ? '{}' : '{}'".format(*self.changes)
            pale = "datum.after > datum.before ? '{}' : '{}'".format(*self.pale_changes)
            return Expr(f"datum.tested ? ({hue}) : ({pale})")
        return self.ramp.expr("datum.count")

    def opacity(self) -> Expr:
        """A long flow has more ink than its count deserves, so small ones `fade` with length."""
        part = self.ramp.kind(self.ramp.domain, (0, 1), clamp=True).expr("datum.count")
        rising = f"({self.faintest} + {0.96 - self.faintest:.2f} * pow({part}, 1.6))"
        return Expr(f"{rising} * pow(datum.fade, 1 - {part})")

    def keys(self, round_trips: bool, merged: bool) -> list[Group]:
        """The last group is of the places."""
        network, words, theme = self.network, self.canvas.words, self.theme
        least = network.flows.history["size"].min()
        steps = sample_values(self.peak, (0.12, 0.55))
        compared, sizes = network.meta.compared, []
        for count in sorted({self.peak, *(step for step in steps if step >= least)}):
            shape = _tapered_path(34, min(float(self.width(count)), 22))
            colour = theme.muted if compared else self.ramp(count)
            opacity = max(self.faintest, 0.5 + 0.46 * count / self.peak)
            sizes.append(Key(phrases.amount(count, words), colour, shape, 34, opacity=opacity))
        unit = "Change in " * bool(compared) + "Net " * network.options.net + words.many("move")
        way = [Key("from", width=0), Key("to", theme.muted, _tapered_path(34, 6), 34)]
        kinds = [*zip(("grew", "shrank"), self.changes, strict=True)]
        kinds += zip(("", "within chance"), self.pale_changes, strict=True)
        places = [
            Key.dot("arrivals", theme.ink, 4, theme.ink),
            Key.dot("departures", theme.background, 4, theme.ink),
            *[Key.dot("round trips", self.staying, 4, theme.ink)] * round_trips,
            *[Key(f"+2: with 2 nearby {words.many('place')}", width=0)] * merged,
        ]
        if network.undirected:
            way[0] = Key("as listed: from", width=0)
            places[:2] = [Key.dot(f"{words.many('move')} in and out", theme.ink, 4)]
        return [
            (capital(unit) + phrases.averaged(network), sizes),
            *[("", [Key(name, hue, _tapered_path(26, 7), 26) for name, hue in kinds])]
            * bool(compared),
            ("", way),
            (capital(words.many("place")), places),
        ]

    @property
    def staying(self) -> str:
        """Of round trips."""
        return self.theme.tint(self.theme.ink, 0.42)


def _opening_share(viewport: Viewport, tolerated: float) -> float:
    """All flows if they have room, or else as much of the traffic as has, and always most."""
    flows = viewport.levels[0].flows
    sizes = flows.at(viewport.network.opening)
    cover = viewport.lengths(flows) / (viewport.box.width * viewport.box.height)
    for share in (1, *_SHARES):
        drawn = (sizes > 0) & (sizes >= size_threshold(sizes, share))
        # The flows that carry the last of the traffic add much ink and little else.
        room = tolerated / (2 if share == 1 else 1)
        fits = cover[drawn].sum() <= room and drawn.sum() <= _MAX_OPENING * room
        if drawn.sum() <= _UNCROWDED or (fits and sizes[drawn].min() >= _SLIGHT * sizes.max()):
            break
    return share


def _tapered_path(length: float, width: float) -> str:
    half, tail = width / 2, max(width * TAIL / 2, 0.15)
    left, neck = -length / 2, length / 2 - half
    cap = f"a{half:.2f} {half:.2f} 0 0 1 0 {width:.2f}"
    return f"M{left} {-tail:.2f}L{neck:.2f} {-half:.2f}{cap}L{left} {tail:.2f}Z"
