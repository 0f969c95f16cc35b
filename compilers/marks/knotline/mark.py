"""The `knotline` mark: which sellers' transactions look wrong?"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import timedelta
from typing import Any, ClassVar, Self

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Disclosure, Mark, index_of
from wakeline.compilers.marks.knotline.data import ALIAS, Knots, read
from wakeline.compilers.marks.knotline.layout import extent_of
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text.findings import findings
from wakeline.compilers.marks.knotline.text.measures import measures
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.marks.knotline.views.scene import KnotScene
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import spell_duration
from wakeline.grammar.roles import match_column
from wakeline.grammar.style import plural
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.knots.lines import LEADERS
from wakeline.transforms.knots.summary import COUNT, Request, Summary
from wakeline.transforms.knots.tables import TABLES, knot_tables
from wakeline.transforms.periods import Calendar
from wakeline.transforms.saliency import scoring
from wakeline.transforms.step import Column, Contract, Known

_SHOWN_ROLES = ("amount", "quantity", "saliency")


class Knotline(KnotlineOptions, Mark):
    """A map of saliency by time and category, and each seller's transactions as a line of notes."""

    own_roles: ClassVar = scoring.INVOICE

    def discloses(self, known: Known) -> Disclosure | None:
        advice = "Draw an `aggregate` of them; or remove `privacy`, and set `anonymize: true`"
        return Disclosure("a knotline shows single sellers and their transactions", advice)

    def contract(self, known: Known) -> Contract:
        columns = [
            Column(name, (option,), "number")
            for option, name in (("size", self.size), ("stem", self.stem))
            if name and name != COUNT
        ]
        columns += [Column(self.color, ("color",))] if self.color else []
        if self.anonymize and self.columns:
            message = "these would show single rows' values, which `anonymize` hides. Remove them."
            raise WakelineError(message, at=("columns",))
        if self.anonymize:
            _refuse_ids(columns, known)
        columns += [Column(name, ("hollow", i)) for i, name in enumerate(self.hollow or ())]
        columns += [Column(name, ("columns", i)) for i, name in enumerate(self.columns)]
        needed = {"category": self.categories, "saliency": self.threshold is not None}
        return Contract(
            roles=("seller", "time", *(role for role, wanted in needed.items() if wanted)),
            optional=("buyer", "category", "text", "invoice", *_SHOWN_ROLES),
            columns=tuple(columns),
            optional_tables=(scoring.TABLE,),
            adds_tables=TABLES,
        )

    def apply(self, data: Dataset) -> Dataset:
        notes = data.run.spec.noted
        named = [str(name) for name in (*notes, self._selected) if name is not None]
        numbered = (re.fullmatch(ALIAS.format(r"(\d{1,9})"), name) for name in named)
        own = {f.name: getattr(self, f.name) for f in fields(Request) if hasattr(self, f.name)}
        own |= {
            "categories": tuple(map(str, self.categories)),
            "importance": self.importance if "importance" in self.model_fields_set else None,
            "wanted_ids": tuple(named),
            "wanted_ranks": tuple(int(n[1]) for n in numbered if n and self.anonymize),
        }
        data = data.adding(**knot_tables(Request(**own), data))
        if not self.interval:
            calendar = Calendar(Summary.of(data.tables["_map"]).best_length)
            spelt = calendar.period if calendar.months else spell_duration(calendar.duration)
            reason = "the shortest round one that leaves each stem room"
            data.report.chose("mark.interval", spelt, reason)
        return data

    def settled(self, result: Dataset) -> Self:
        return self.model_copy(update={"interval": Summary.of(result.tables["_map"]).length})

    def nouns(self, data: Dataset) -> Mapping[str, tuple[str, str]]:
        """`customer_id` as the seller makes the chart speak of customers."""
        roles = Summary.of(data.tables["_map"]).roles
        found = {r: scoring.noun_of(roles.get(r), r) for r in ("seller", "buyer", "category")}
        return {role: (noun, plural(noun)) for role, noun in found.items()}

    def describe(self, data: Dataset, words: Wording) -> Sequence[Measure]:
        return list(measures(self._names(data, words)))

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return list(findings(self._names(data, words)))

    def domains(self, data: Dataset) -> Domains:
        found = self._read(data)
        summary, knots, cells = found.summary, found.knots, found.cells
        first, last = map(summary.intervals.index_of, summary.extent)
        end = max(summary.intervals.start_time(last + 1), summary.extent[1] + timedelta(seconds=1))
        # The categories that share the last row do not set the scale, unless they alone have any.
        named = cells["value"][(cells["row"] < len(found.categories)) & (cells["value"] != 0)]
        values = named if len(named) else cells["value"]
        extents = {
            "map": (min(0.0, float(values.min())), max(0.0, float(values.max()))),
            "size": extent_of(knots["size"]),
            "stem": extent_of(knots.groupby(["line", "t"])["stem"].sum(), 0.2),
        }
        time = (summary.intervals.start_time(first), end)
        return Domains(time, found.lines["seller"].tolist(), found.coloured, extents)

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        names = self._names(data, canvas.words)
        sellers = names.data.lines["seller"].tolist()
        selected = None if self.select == "none" else 0
        if (name := self._selected) is not None:
            ids = data.tables["_lines"].read(Table.frame)["seller"].tolist()
            noun = canvas.words.one("seller")
            selected = ids.index(name) if name in ids else index_of(name, sellers, noun)
        drawn = KnotScene(self, names, canvas, selected)
        least = (selected or 0) + 1
        details = [
            Detail("lines", len(sellers), max(least, LEADERS)),
            Detail("tables", 1),
            Detail("lines", len(sellers), least),
        ]
        return Drawing(drawn.scene, details)

    @property
    def _selected(self) -> str | None:
        return None if self.select in (None, "top", "none") else str(self.select)

    def _names(self, data: Dataset, words: Wording) -> Names:
        """Kept with the tables, since a page draws the chart again for each width and theme."""
        kept = data.tables["_map"].read(_store)
        if "names" not in kept or kept["names"].words != words:
            kept["names"] = Names(self._read(data), words)
        names: Names = kept["names"]
        return names

    def _read(self, data: Dataset) -> Knots:
        kept = data.tables["_map"].read(_store)
        if "knots" not in kept:
            kept["knots"] = read(data, by_category=not self.color)
        knots: Knots = kept["knots"]
        return knots


def _store(_: Table) -> dict[str, Any]:
    return {}


def _refuse_ids(columns: Sequence[Column], known: Known) -> None:
    ids = [known.roles[role] for role in ("seller", "buyer", "invoice") if role in known.roles]
    message = "the chart would show the ids that `anonymize` hides. Choose another column."
    for column in columns:
        if match_column(column.name, ids):
            raise WakelineError(message, at=column.at)
    for role in _SHOWN_ROLES:
        if role in known.roles and match_column(known.roles[role], ids):
            raise WakelineError(message, at=("fields", role), rooted=True)
