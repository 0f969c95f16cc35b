"""The words on a view: names of places, pointers off screen, notes and the findings' numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.marks.maps.data import LEADING
from wakeline.compilers.marks.maps.layout.frame import RouteSampler
from wakeline.compilers.marks.maps.text.phrases import ARROW
from wakeline.compilers.marks.maps.views.basemap import SCALE_BAR
from wakeline.compilers.marks.maps.views.places import PlaceView
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer, Pins, Rows, Tip
from wakeline.compilers.scene.primitives import haloed, symbol, text
from wakeline.compilers.text.labels import Place, around, choose
from wakeline.compilers.text.metrics import ELLIPSIS, shorten, text_width
from wakeline.transforms.arrays import Floats, Integers

_ZOOMS = (1, 1.6, 2.5, 4, 6, 10)
_SIZE = 11
_MIN_KEPT = 10  # characters of a name that is cut at a space
_APART = 90  # pixels between two pointers
_MAX_POINTERS = 8
_NAMED = 0.005  # of the moves: a pointer to fewer has its name only in its tooltip


@dataclass(frozen=True, eq=False)
class Labels:
    places: PlaceView
    canvas: Canvas
    """With only the notes and findings that no earlier view has pinned."""
    sample_route: RouteSampler

    @cached_property
    def pins(self) -> Pins:
        view = self.places.view
        network, box = view.viewport.network, view.viewport.box
        busy = self._first[:12]
        solid = [
            (x - r, y - r, x + r, y + r)
            for x, y, r in (
                *zip(busy["x"], busy["y"], self.places.radii(busy), strict=True),
                *self._flow_obstacles,
            )
        ]
        pins = pinned(
            self.canvas, self._locate, box, zoom=view.zoom, obstacles=[*solid, *self._bar]
        )
        if network.steps == 1:
            return pins
        # A finding is of the opening period.
        now = f"(datum.finding < 0 || period === {network.opening})"
        layers = [replace(one, when=f"({one.when or 'true'}) && {now}") for one in pins.layers]
        return replace(pins, layers=layers)

    def layers(self, kept: Integers) -> list[Layer]:
        view, theme = self.places.view, self.canvas.theme
        x, y = view.viewport.projection.expr()
        names = view.viewport.once("labels", self._place_labels)
        names = names[names["place"].isin([*kept, -1])]
        label = text(
            Rows(names.drop(columns="place"), f"names_{view.number}", 1),
            name=f"labels_{view.number}",
            text=Expr(f"datum.texts[{view.level}]"),
            x=x,
            y=y,
            dx=Field("dx"),
            dy=Field("dy"),
            align=Field("align"),
            fill=Expr(f"datum.offscreen ? '{theme.muted}' : '{theme.ink}'"),
            when=f"datum.zoom <= {view.zoom.factor} && datum.texts[{view.level}]",
        )
        pointers = symbol(
            self._pointers,
            name=f"strays_{view.number}",
            x=x,
            y=y,
            shape="M0-1L.8 .8L0 .4L-.8 .8Z",
            size=150,
            angle=Field("angle"),
            fill=theme.muted,
            stroke=theme.background,
            tooltip=[
                Tip("Beyond the edge", Field("name")),
                *[Tip("Period", Expr("'all'"))] * (view.viewport.network.steps > 1),
                Tip("In and out", view.style.counted("datum.count")),
            ],
        )
        return [*[pointers] * bool(len(self._pointers)), *haloed(label, theme.background)]

    @property
    def _first(self) -> pd.DataFrame:
        return self.places.frame[self.places.frame["first"] == 0]

    @property
    def _bar(self) -> list[tuple[float, float, float, float]]:
        viewport = self.places.view.viewport
        return [
            (0, viewport.box.height - SCALE_BAR[1], SCALE_BAR[0], viewport.box.height)
        ] * viewport.has_one_scale

    def _points_along(self, origin: Integers, destination: Integers) -> Floats:
        """Points along flows: on the curve where that is known, or else near it."""
        points = self.places.view.viewport.points
        return self.sample_route(points[origin], points[destination])

    @cached_property
    def _flow_obstacles(self) -> list[tuple[float, float, float]]:
        """Circles along the largest flows, which words should not cover."""
        viewport, style = self.places.view.viewport, self.places.view.style
        flows, step = viewport.levels[0].flows, viewport.network.opening
        if not len(largest := flows.largest(LEADING, step)):
            return []
        routes = self._points_along(flows.origin[largest], flows.destination[largest])
        radii = style.width(flows.at(step)[largest]) / 2
        return [(x, y, r) for route, r in zip(routes, radii, strict=True) for x, y in route[1:-1]]

    def _locate(self, subject: str | None, day: date | None) -> Spot | None:
        view = self.places.view
        viewport, network = view.viewport, view.viewport.network
        if (place := network.numbers.get(subject or "")) is not None:
            if place not in viewport.extent.used or place in viewport.offscreen:
                return None
            lead = self._first[self._first["place"] == viewport.levels[0].leads[place]]
            x, y = viewport.points[place]
            return Spot(x, y, float(self.places.radii(lead)[0]) + 2.5)
        start, _, end = (subject or "").partition(ARROW)
        rows = viewport.rows[: viewport.most]
        pair = rows["pair"][
            (rows["origin"] == network.numbers.get(start, -1))
            & (rows["destination"] == network.numbers.get(end, -1))
        ]
        if pair.empty:
            return None
        leg = int(np.searchsorted(viewport.legs.flow, pair.iloc[0]))
        x, y = viewport.legs.start[leg] + view.tracks.middles[leg]
        if not (0 < x < viewport.box.width and 0 < y < viewport.box.height):
            return None
        size = view.frame["count"][view.frame["rank"] == pair.index[0]].iloc[0]
        return Spot(x, y, float(view.style.width(size)) / 3)

    @property
    def _pointers(self) -> pd.DataFrame:
        return self.places.view.viewport.once("pointers", self._place_pointers)

    def _place_pointers(self) -> pd.DataFrame:
        """One for each stretch of the edge that places lie beyond, the busiest first."""
        viewport = self.places.view.viewport
        network, rows, size = viewport.network, viewport.extent.moves, viewport.box
        ends = np.concatenate([rows["origin"], rows["destination"]])
        traffic = np.bincount(ends, np.tile(rows["count"], 2), len(viewport.points))
        waiting = viewport.offscreen[np.argsort(-traffic[viewport.offscreen], kind="stable")]
        found = list[tuple[object, ...]]()
        while len(waiting) and len(found) < _MAX_POINTERS:
            at = viewport.points[waiting[0]]
            near = np.hypot(*(viewport.points[waiting] - at).T) < _APART
            group, waiting = waiting[near], waiting[~near]
            count = rows["count"][
                rows["origin"].isin(group) | rows["destination"].isin(group)
            ].sum()
            name = _short_name(network.places["name"].iloc[group[0]], min(140, size.width / 3))
            name += f" +{len(group) - 1}" * (len(group) > 1)
            angle = np.degrees(np.arctan2(at[0] - size.width / 2, size.height / 2 - at[1])) % 360
            x, y = at.clip(9, (size.width - 9, size.height - 9))
            named = not found or count >= _NAMED * rows["count"].sum()
            named = named and not network.is_point_cloud
            found.append((x, y, angle, name, count, int(named)))
        return pd.DataFrame(found, columns=["x", "y", "angle", "name", "count", "named"])

    def _place_labels(self) -> pd.DataFrame:
        """One label for each place that has room, and the zoom from which it has."""
        viewport = self.places.view.viewport
        box, levels, wanted = viewport.box, viewport.levels, viewport.network.options.labels
        if wanted is None:
            wanted = int(np.clip(box.width * box.height / 17_000, 6, 28))
            wanted *= not viewport.network.is_point_cloud
        most = min(max(40 if self.canvas.narrow else 80, wanted), self.canvas.max_bytes // 2500)
        named = self._by_prominence()[: most if wanted else 0]
        room = min(170, box.width / 2.5)
        pointers = self._pointers[self._pointers["named"] == 1]
        entries = [
            (-1, [name] * len(levels), x, y, 7.0)
            for name, x, y in pointers[["name", "x", "y"]].to_numpy()
        ]
        for place, x, y, radius in zip(
            *(named[c] for c in ("place", "x", "y")), self.places.radii(named), strict=True
        ):
            texts = [
                _short_name(self.places.group_name(n, place), room)
                if level.leads[place] == place
                else ""
                for n, level in enumerate(levels)
            ]
            entries.append((place, texts, x, y, radius + 1))
        # The pins are placed already, and move with the zoom as labels do.
        data = self.pins.layers[0].data if self.pins.layers else None
        pins = (
            data.frame[["x", "y", "dx", "dy", "half"]].to_numpy() if isinstance(data, Rows) else ()
        )
        fixed = [
            [Place("0" * round(half / 3.9 + 0.9), x, y, dx, dy, align="center", size=14)]
            for x, y, dx, dy, half in pins
        ]
        candidates = [around(max(texts, key=len), x, y, r) for _, texts, x, y, r in entries]
        first = self._first[:300]
        arrows = [(x - 3, y - 3, x + 3, y + 3) for x, y in self._pointers[["x", "y"]].to_numpy()]
        circles = [
            *zip(first["x"], first["y"], self.places.radii(first), strict=True),
            *self._flow_obstacles,
        ]
        found = choose(
            [*fixed, *candidates],
            box.width - 2,
            box.height - 2,
            obstacles=[*self._bar, *arrows],
            circles=[circle for circle in circles if circle[2] > 1.6],
            covering=1,
            lines=[(x + dx / 3, y + dy / 3, x + dx, y + dy) for x, y, dx, dy, _ in pins],
            crossing=5,
            zooms=_ZOOMS,
            most=wanted + len(fixed) + len(pointers),
        )
        rows = [
            (place, texts, int(place < 0), at.zoom, x, y, at.place.dx, at.place.dy, at.place.align)
            for (place, texts, x, y, _), at in zip(entries, found[len(fixed) :], strict=True)
            if at
        ]
        columns = ["place", "texts", "offscreen", "zoom", "x", "y", "dx", "dy", "align"]
        return pd.DataFrame(rows, columns=columns)

    def _by_prominence(self) -> pd.DataFrame:
        """Those in the text, then by traffic, which counts for less beside a busier place."""
        viewport = self.places.view.viewport
        flows = viewport.levels[0].flows
        largest = flows.ends(flows.largest(4, viewport.network.opening))
        found = (viewport.network.numbers.get(one.subject or "") for one in self.canvas.headlines)
        mentioned = [*viewport.noted, *largest[:2], *found, *largest[2:]]
        frame = self.places.frame.sort_values("first", kind="stable").drop_duplicates("place")
        frame = frame[(np.arange(len(frame)) < 500) | frame["place"].isin(mentioned)]
        points = frame[["x", "y"]].to_numpy()
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        alone = np.where(np.tri(len(points), k=-1, dtype=bool), apart, np.inf).min(axis=1)
        score = frame["now"].to_numpy() * np.clip(alone, 15, 60)
        rank = [
            mentioned.index(place) if place in mentioned else len(mentioned)
            for place in frame["place"]
        ]
        return frame.iloc[np.lexsort((-score, frame["first"].to_numpy(), np.array(rank)))]


def _short_name(name: str, width: float) -> str:
    """A long name loses a remark in brackets before it is cut, and keeps the size of its group."""
    parts = re.fullmatch(r"(.*?)( \+\d+)?", name[:200], re.DOTALL)
    assert parts is not None
    name, more = parts[1], parts[2] or ""
    if text_width(name + more, _SIZE) > width:
        name = re.sub(r"(?<=\S) \([^()]*\)", "", name)
    cut = shorten(name, width - text_width(more, _SIZE), _SIZE)
    if cut != name and not name[len(cut) - 1 :][:1].isspace():  # "San Francisco…", not "… Inter…"
        words = cut.rpartition(" ")[0].rstrip(" ,-")
        cut = words + ELLIPSIS if len(words) >= _MIN_KEPT else cut
    return cut + more
