"""The fetched knots as notation: named, coloured and measured, and then packed into lanes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.compilers.marks.knotline import layout
from wakeline.compilers.marks.knotline.knots import Knots
from wakeline.compilers.marks.knotline.ledger import Ledger
from wakeline.compilers.marks.knotline.saliency_map import Heat
from wakeline.compilers.marks.knotline.wording import Nouns, axis_of
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import abridge, shorten, text_width
from wakeline.transforms.arrays import Integers
from wakeline.transforms.periods import month_name

HEAD, FOOT = 13, 22  # of a lane: room for tags above the stems, and for the label below them
FLAG = 7  # the width of a tag's pennant
LABEL_SIZE, TAG_SIZE = 10, 10
SCROLLBAR = 14
SQUEEZE = 0.4  # how far the piles of a crowded stem may slide over each other
CLEARANCE = 13  # between one stem and the last pile of the next
_LEAST_ROOM, _MOST_ROOM = 46, 90
_GIANT = 14  # a radius
_HUES = 9
HUE_CODES = 16  # a stem's `flag` is this times the count of its top tagged knot, plus its hue
_ID_LENGTH, _TEXT_LENGTH = 60, 48


@dataclass(frozen=True)
class Palette:
    names: list[str]
    colours: list[str]
    """One for each name, and a last one for all else."""

    @classmethod
    def of(cls, names: list[str], theme: Theme) -> Palette:
        return cls(names[:_HUES], [*theme.categories[: min(len(names), _HUES)], theme.faint])

    def hues(self, values: pd.Series | list[str]) -> np.ndarray:
        found = pd.Index(self.names, dtype=object).get_indexer(pd.Index(values, dtype=object))
        return np.where(found < 0, len(self.names), found)


class Notation:
    """All that does not depend on how many lines fit, so a knot looks the same in any budget."""

    def __init__(self, ledger: Ledger, sums: Heat, fetched: Knots, canvas: Canvas) -> None:
        self.ledger, self.fetched, self.nouns = ledger, fetched, Nouns.of(ledger)
        self.width = canvas.width - SCROLLBAR
        knots = fetched.knots.assign(knot=fetched.knots.index)
        ranked = (
            knots.groupby("colour")["saliency"].sum().sort_values(ascending=False, kind="stable")
        )
        self.by_category = ledger.options.color is None
        self.palette = Palette.of(
            sums.categories if self.by_category else ranked.index.tolist(), canvas.theme
        )
        rows = pd.Index(sums.categories, dtype=object).get_indexer(
            pd.Index(knots["category"], dtype=object)
        )
        knots["row"] = np.where(rows < 0, len(sums.categories), rows)
        knots["hue"] = self.palette.hues(knots["colour"])
        self.radius = layout.radius_scale(knots["size"])
        knots["r"] = self.radius(knots["size"]).round(1)

        knots = knots.sort_values(["line", "t", "row", "knot"], ignore_index=True)
        knots["bunch"] = knots.groupby(["line", "t"]).ngroup()
        self.room = self._room(knots)
        totals = knots.groupby("bunch")["stem"].sum()
        self.length = layout.stem_scale(totals, self.room)
        knots["left"], knots["up"] = self._piles(knots, self.length(totals)[knots["bunch"]])
        knots["wide"] = knots.groupby("bunch")["left"].transform("max")
        self._set_step(knots)
        self.knots = knots.assign(tag=self._tags(knots))
        self.stems = self._stems()
        self.lines = self._lines()
        self.buyers = self._buyers()
        self.details = self._details()
        shared = fetched.shared
        others = shared[shared["buyer"] != shared["knot"].map(fetched.knots["buyer"])]
        self.shared = others.assign(buyer=self.code(others["buyer"]))
        """Each `knot` with the code of each `buyer` in it but the main one."""
        zoom = Zoom("zoom", [], "x", self.most_zoom)
        self.axis = axis_of(ledger, self.step, self.width, canvas.theme, self.margin, zoom)

    @property
    def lane_height(self) -> float:
        return HEAD + self.room + FOOT

    def x(self, t: pd.Series) -> pd.Series:
        """Of a stem."""
        return self.margin + (t + 0.5) * self.step

    def code(self, buyers: pd.Series) -> Integers:
        """Their places in `buyers`; -1 for none."""
        return self.buyers.index.get_indexer(pd.Index(buyers))

    def lanes(self, count: int) -> list[int]:
        """The lane of each of the first `count` lines."""
        order = list(range(count))
        if count and self.ledger.options.order == "similarity":
            order = layout.by_similarity(self.knots[self.knots["line"] < count])
        lines = self.lines.iloc[order]
        packed = layout.pack(lines["start"].tolist(), lines["end"].tolist())
        return [lane for _, lane in sorted(zip(order, packed, strict=True))]

    def giants(self, count: int) -> list[int]:
        """The knots that are large enough to hold their own figure, with no other such near."""
        knots = self.knots[(self.knots["r"] >= _GIANT) & (self.knots["line"] < count)]
        gaps = self.x(knots["t"]).groupby(knots["line"]).diff()
        crowded = (gaps < 2 * layout.MOST_RADIUS) | (gaps.shift(-1) < 2 * layout.MOST_RADIUS)
        return knots["knot"][~crowded].tolist()

    def _room(self, knots: pd.DataFrame) -> float:
        """Lanes grow until most of the top sellers' stems hold their knots without crowding."""
        top = knots[knots["line"] < 20]
        piled = float((2 * top["r"] + 0.6).groupby(top["bunch"]).sum().quantile(0.9))
        beside = self.width / len(self.ledger.span) - CLEARANCE
        piles = np.clip(beside // (2 * top["r"].max()), 1, 2)
        return float(np.clip(math.ceil(1.1 * piled / piles), _LEAST_ROOM, _MOST_ROOM))

    def _piles(self, knots: pd.DataFrame, lengths: layout.Floats) -> tuple[layout.Floats, ...]:
        """Piles stay below the top of their stem if there is room for them side by side."""
        radius, beside = knots["r"].to_numpy(), self.width / len(self.ledger.span) - CLEARANCE
        left, _ = layout.bunch(knots["bunch"], radius, lengths)
        fits = pd.Series(left + radius).groupby(knots["bunch"]).transform("max") <= beside
        return layout.bunch(knots["bunch"], radius, np.where(fits, lengths, self.room))

    def _reach(self, knots: pd.DataFrame) -> pd.Series:
        """How far each knot can extend to the left of its stem, at any zoom."""
        return 2 * knots["r"] + knots["left"] + 1

    def _set_step(self, knots: pd.DataFrame) -> None:
        intervals = len(self.ledger.span)
        rough = self.width / intervals
        over = self._reach(knots) - (knots["t"] + 0.5) * rough * 0.9
        self.margin = float(np.clip(math.ceil(over.max()), 0, self.width / 4))
        self.step = (self.width - self.margin - max(0, 12 - rough / 2)) / intervals
        self.most_zoom = max(4.0, min(400.0, intervals / 2))

    def _tags(self, knots: pd.DataFrame) -> pd.Series:
        """0 for no tag; else the zoom from which its count has room, which may be beyond reach."""
        since = pd.Series(0.0, knots.index)
        factors = [2**n for n in range(math.floor(math.log2(self.most_zoom)) + 1)]
        tagged = knots[knots["tagged"]].sort_values("count", ascending=False, kind="stable")
        for _, own in tagged.groupby("line"):
            widths = np.array([text_width(f"{n:,}", TAG_SIZE, bold=True) for n in own["count"]])
            since[own.index] = layout.room_for_labels(self.x(own["t"]).to_numpy(), widths, factors)
        return since.clip(upper=999)

    def _stems(self) -> pd.DataFrame:
        knots = self.knots.assign(
            pile=self.knots["up"] + self.knots["r"],
            flag=(self.knots["count"] * HUE_CODES + self.knots["hue"]) * self.knots["tagged"],
            tag=self.knots["tag"].where(self.knots["tagged"]),
        )
        stems = knots.groupby("bunch", as_index=False).agg(
            line=("line", "first"),
            t=("t", "first"),
            stem=("stem", "sum"),
            peak=("peak", "max"),
            pile=("pile", "max"),
            flag=("flag", "max"),
            tag=("tag", "min"),
        )
        following = stems.groupby("line")[["t", "stem"]].shift(-1)
        return stems.assign(next_t=following["t"], next_stem=following["stem"])

    def _lines(self) -> pd.DataFrame:
        """With `start` and `end`, between which all of a line lies, its label and tags too."""
        knots, lines = self.knots, self.fetched.lines.copy()
        noun = self.nouns.seller.capitalize()
        if self.ledger.options.anonymize:
            lines["name"] = [f"{noun} {line + 1}" for line in lines.index]
            lines["text"] = lines["name"]
        else:
            lines["name"] = [abridge(seller, _ID_LENGTH) for seller in lines["seller"]]
            lines["text"] = [
                shorten(f"{line + 1}. {noun} {name}", 170, LABEL_SIZE)
                for line, name in enumerate(lines["name"])
            ]
        lines["width"] = [math.ceil(text_width(label, LABEL_SIZE)) for label in lines["text"]]
        digits = np.log10(knots["count"].astype(float)) // 1 + 1
        side = np.where(knots["tag"] > 0, np.maximum(FLAG, 3.6 * digits), 1)
        x, by_line = self.x(knots["t"]), knots["line"]
        left = np.maximum(self._reach(knots), np.maximum(side, 10))
        lines["first"] = knots.groupby("line")["t"].min()
        lines["last"] = knots.groupby("line")["t"].max()
        label = np.minimum(self.x(lines["first"]) - 9, self.width - lines["width"])
        lines["start"] = np.minimum((x - left).groupby(by_line).min(), label)
        lines["end"] = np.maximum((x + side).groupby(by_line).max(), label + lines["width"])
        return lines

    def _buyers(self) -> pd.Series:
        """What to call each buyer, in order of appearance. The position is the buyer's code."""
        fetched = self.fetched
        seen = pd.concat([fetched.shared, fetched.details[["knot", "buyer"]]])
        ids = seen.sort_values("knot", kind="stable")["buyer"].dropna().unique()
        if self.ledger.options.anonymize:
            noun = self.nouns.buyer.capitalize()
            return pd.Series([f"{noun} {n + 1}" for n in range(len(ids))], ids, dtype=object)
        return pd.Series([abridge(buyer, _ID_LENGTH) for buyer in ids], ids, dtype=object)

    def _details(self) -> pd.DataFrame:
        """The fetched transactions, with their times, buyers and texts as the table has them."""
        rows = self.fetched.details
        minutes, which = np.unique(rows["moment"].to_numpy("datetime64[m]"), return_inverse=True)
        moments = minutes.tolist()
        spelt = [f"{m.day} {month_name(m)} {m.hour:02}:{m.minute:02}" for m in moments]
        bodies = {body: abridge(body, _TEXT_LENGTH) for body in rows["body"].dropna().unique()}
        return rows.assign(
            moment=pd.array(spelt, "str").take(which),
            buyer=rows["buyer"].map(self.buyers).astype(object).fillna("–").astype(str),
            body=rows["body"].map(bodies).astype(object).fillna("").astype(str),
        )
