"""The paper's mapping tool: any page metric as size, colour or shape (WET, section 6.4).

Each metric's radii and classes are lists in signals, which all views look pages up in.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Key, dot, sample_values
from wakeline.compilers.guides.slider import bin_edges, bins_of
from wakeline.compilers.guides.top import colour_keys
from wakeline.compilers.marks.tree.data import categories
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.scales import Ordinal, Ramp
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import choice
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Tip
from wakeline.compilers.scene.primitives import path_through
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.masking import disambiguated
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.web.sequences import OTHER

TITLES = {
    "views": "Views",
    "visitors": "Visitors",
    "entries": "Entries",
    "exits": "Exits",
    "time_on_page": "Seconds there",
    "errors": "Errors",
    "clicks_in": "Arrivals",
    "clicks_out": "Departures",
    "section": "Section",
    "state": "State",
}
_HUES = (0, 2, 3, 6, 7, 4, 8)  # orange is the selection's colour, and red that of broken links
_SMALLEST, _VIRTUAL = 2.4, 4.5  # radii
_SHAPES = 8
_MAX_CHARACTERS = 300  # characters of a name


def _star(corners: int, radii: Sequence[float], turn: float = 0) -> Floats:
    angles = turn + np.arange(corners * len(radii)) * 2 * np.pi / (corners * len(radii))
    return np.column_stack([np.sin(angles), -np.cos(angles)]) * np.tile(radii, corners)[:, None]


def outline(shape: int, radius: float) -> str:
    """A circle, a cross, a square and so on, each of about the circle's area."""
    arm = np.array([(0, -0.55), (0.75, -1.3), (1.3, -0.75)])
    cross = np.vstack([arm @ np.linalg.matrix_power([[0, 1], [-1, 0]], n) for n in range(4)])
    others = [
        *(cross, _star(4, [1.25], np.pi / 4), _star(3, [1.45]), _star(4, [1.3])),
        *(_star(5, [1.5, 0.7]), _star(3, [1.45], np.pi), _star(4, [1.6, 0.6])),
    ]
    return path_through(others[shape - 1] * radius, 2, closed=True) if shape else dot(radius)


@dataclass(frozen=True)
class Metric:
    title: str
    classes: Integers
    labels: list[str]
    colours: list[str]
    values: Floats | None = None
    """Unless the metric is a category."""

    @property
    def edges(self) -> list[float]:
        return bin_edges(self.values) if self.values is not None else [0, 1]

    @property
    def bins(self) -> Integers:
        return self.classes * 0 if self.values is None else bins_of(self.values, self.edges)

    def radius(self, values: Floats, largest: float) -> Floats:
        """Radii with area proportional to value, scaled down if most are near the maximum."""
        assert self.values is not None
        known = np.nan_to_num(self.values).clip(0)
        usual = np.quantile(known, 0.7) ** 0.5 if len(known) else 1
        unit = min(largest / (known.max(initial=0) ** 0.5 or 1), 0.42 * largest / (usual or 1e-9))
        return np.maximum(unit * np.nan_to_num(values).clip(0) ** 0.5, _SMALLEST)


def _numeric(title: str, values: Floats, theme: Theme, words: Wording) -> Metric:
    values = np.where(np.isfinite(values), values, np.nan)
    known = values[~np.isnan(values)] if np.isfinite(values).any() else np.zeros(1)
    # Classes of about equal size, from values of two digits, so that skewed metrics show too.
    low = known.min()
    above = known[known > low]
    cuts = np.quantile(above, [0.2, 0.4, 0.6, 0.8], method="lower") if len(above) else above
    rounded = {float(f"{cut:.2g}") for cut in cuts}
    starts = [low, *sorted(cut for cut in rounded if low < cut <= known.max())]
    classes = bins_of(values, [*starts, np.inf])
    labels = [f"under {words.compact(starts[1])}" if len(starts) > 1 else "all"]
    labels += [f"{words.compact(start)}+" for start in starts[1:]]
    colours = Ramp("", theme.sequential, shades=len(starts) + 1).colours[1:]
    if np.isnan(values).any():
        classes[np.isnan(values)] = len(starts)
        labels, colours = [*labels, "unknown"], [*colours, theme.faint]
    return Metric(title, classes, labels, colours, values)


def _categorical(
    title: str, values: list[str], ranked: Sequence[str], theme: Theme, has_folded: bool
) -> Metric:
    """The first of the `ranked` categories get the colours. Folded pages are grey too."""
    hues = [theme.categories[hue] for hue in _HUES if hue < len(theme.categories)]
    custom = len(theme.categories) < 10  # its few hues are all meant to be used
    scale = Ordinal.of("", ranked, theme, theme.categories if custom else hues)
    keys = colour_keys(scale, values, shares_grey=has_folded)
    slots = {key.label: slot for slot, key in enumerate(keys)}
    classes = np.array([slots.get(value, len(keys) - 1) for value in values], int)
    return Metric(title, classes, [key.label for key in keys], [key.fill for key in keys])


class Encodings:
    """Size, colour and shape for the pages drawn from any root, indexed as in `pages`.

    Those that only stand in for a source or for other pages come last, in no class and no bin.
    """

    RADIUS = "page_radii[size_by][datum.page]"
    COLOUR = "metric_colours[colour_by][page_classes[colour_by][datum.page] + 1]"
    SHAPE = "shapes[max(page_classes[shape_by][datum.page], 0) % length(shapes)]"

    def __init__(
        self,
        names: Names,
        options: TreeOptions,
        pages: Integers,
        side: float | None,
        canvas: Canvas,
        menus: bool,
    ) -> None:
        """`side` is that of the smallest radial view or graph, and None for columns."""
        site, self.names, self.pages = names.forest.site, names, pages
        self.theme, self.words = canvas.theme, canvas.words
        self.max_radius = float(np.clip(side / 55, 7, 14)) if side else 9.0
        self.max_stroke = float(np.clip(side / 85, 5, 10)) if side else 7.0
        self.page_names = disambiguated(map(names.of, pages.tolist()))
        self.frame = site.pages.iloc[pages[pages < len(site.pages)]]
        opening = (
            site.metric(options.size or site.main_metric, ("size",), number=True),
            site.metric(options.color, ("color",)),
            site.metric(options.shape, ("shape",)),
        )
        known = [name for name in site.metrics if site.pages[name].notna().any()]
        offered = [name for name in site.metrics if (menus and name in known) or name in opening]
        # Numbers come first, so that one index serves all three controls.
        self.columns = sorted(offered, key=lambda name: not site.is_number(name))
        self.metrics = [
            self._metric(name, canvas.domains.coloured if name == opening[1] else None)
            for name in self.columns
        ]
        self.numeric = [metric for metric in self.metrics if metric.values is not None]
        self.size, self.colour, self.shape = map(self.columns.index, opening)

    def _title(self, name: str) -> str:
        words, site = self.words, self.names.forest.site
        own = {
            "clicks_in": f"{words.many('click')} in",
            "clicks_out": f"{words.many('click')} out",
            "time_on_page": f"seconds on {words.one('page')}",
            "visitors": words.many("user") if "user" in words.nouns else "visitors",
            "section": "section" if site.has_addresses else words.one("page"),
        }
        return capital(own[name]) if name in own else TITLES.get(name, name)

    def _metric(self, name: str, ranked: Sequence[str] | None) -> Metric:
        title, column = self._title(name), self.frame[name]
        theme, forest = self.theme, self.names.forest
        if forest.site.is_number(name):
            return _numeric(title, column.to_numpy(float, na_value=np.nan), theme, self.words)
        if name == "state":
            broken = (column == "broken").to_numpy().astype(np.int64)
            labels = ["working", "broken"][: broken.max(initial=0) + 1]
            return Metric(title, broken, labels, [theme.categories[0], theme.alarm])
        values = column.astype("string").fillna("unknown").tolist()
        has_folded = forest.size + OTHER in self.pages
        metric = _categorical(title, values, ranked or categories(forest, name), theme, has_folded)
        return replace(metric, labels=[self.names.safe(label) for label in metric.labels])

    def _padded(self, values: Sequence[object] | np.ndarray, filler: object) -> list[object]:
        listed = values.tolist() if isinstance(values, np.ndarray) else list(values)
        return listed + [filler] * (len(self.pages) - len(self.frame))

    def radii(self, metric: int) -> Floats:
        values = self.metrics[metric].values
        assert values is not None
        radii = self.metrics[metric].radius(values, self.max_radius).round(1)
        return np.array(self._padded(radii, _VIRTUAL), float)

    def signals(self, sized: bool) -> list[Signal]:
        titles = [metric.title for metric in self.metrics]
        own = [name for name in self.columns if name not in TITLES]
        notes = [
            "\n".join(f"{name}: {self._written(row[name])}" for name in own)
            for row in self.frame.to_dict("records")
        ]
        values = [
            [None if pd.isna(v) else round(v, 1) for v in self.frame[name].tolist()]
            for name in self._in_tooltip
        ]
        size = choice("size_by", "Size", titles[: len(self.numeric)], self.size)
        shape = choice("shape_by", "Shape", titles, self.shape)
        compact, muted = self.words.compact, self.theme.muted
        return [
            size if sized else replace(size, bind=None),
            choice("colour_by", "Colour", titles, self.colour),
            shape if sized else replace(shape, bind=None),
            Signal("metric_titles", titles),
            Signal("metric_colours", [[muted, *metric.colours] for metric in self.metrics]),
            Signal("metric_edges", [[*map(compact, metric.edges)] for metric in self.metrics]),
            Signal("shapes", [outline(shape, 1) for shape in range(_SHAPES)]),
            Signal("page_names", self.page_names),
            Signal("page_radii", [self.radii(n).tolist() for n in range(len(self.numeric))]),
            Signal("page_classes", [self._padded(metric.classes, -1) for metric in self.metrics]),
            Signal("page_bins", [self._padded(metric.bins, -1) for metric in self.metrics]),
            Signal("page_values", [self._padded(column, None) for column in values]),
            *([Signal("page_notes", self._padded(notes, ""))] if own else []),
        ]

    def tips(self) -> list[Tip]:
        tips = [
            Tip(TITLES[name], Expr(f"page_values[{index}][datum.page]"), ",")
            for index, name in enumerate(self._in_tooltip)
        ]
        more = any(name not in TITLES for name in self.columns)
        return tips + ([Tip("More", Expr("page_notes[datum.page]"))] if more else [])

    @property
    def _in_tooltip(self) -> list[str]:
        return [name for name in self.columns[: len(self.numeric)] if name in TITLES]

    def size_keys(self, index: int) -> tuple[str, list[Key]]:
        metric = self.metrics[index]
        assert metric.values is not None
        most = np.nan_to_num(metric.values).max(initial=0)
        values = np.array(sample_values(round_below(most) if most > 0 else 0, (1 / 20, 1 / 4, 1)))
        radii = metric.radius(values, self.max_radius)
        whole = bool((np.nan_to_num(metric.values) % 1 == 0).all())
        keys = [
            Key.dot(self.words.compact(value), "transparent", radius, self.theme.muted)
            for value, radius in zip(values, radii, strict=True)
            if value == values[-1] or (radius > _SMALLEST and (value >= 1 or not whole))
        ]
        return metric.title, keys

    def colour_keys(self, index: int) -> tuple[str, list[Key]]:
        metric = self.metrics[index]
        pairs = zip(metric.labels, metric.colours, strict=False)
        return metric.title, [Key.dot(label, colour) for label, colour in pairs]

    def shape_keys(self, index: int) -> tuple[str, list[Key]]:
        metric = self.metrics[index]
        return metric.title, [
            Key(label, self.theme.muted, outline(shape % _SHAPES, 4), 10)
            for shape, label in enumerate(metric.labels)
        ]

    def _written(self, value: object) -> str:
        if value is None or value is pd.NA or value != value:
            return "–"
        if isinstance(value, float | int) and not isinstance(value, bool):
            return self.words.number(value, 0 if abs(value) >= 1000 else 3, trim=True)
        return self.names.safe(str(value))[:_MAX_CHARACTERS]
