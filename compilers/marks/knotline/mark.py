"""The `knotline` mark: which sellers' transactions look wrong?"""

from __future__ import annotations

from functools import partial

from wakeline.compilers.budget import fit, weigh
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.knotline.knots import Drawn
from wakeline.compilers.marks.knotline.ledger import COUNT, Ledger
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.picture import Picture
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import match_column
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known

_LEAST_LINES = 3  # if fewer would fit, the tables of transactions go first


class Knotline(KnotlineOptions, Mark):
    """A map of saliency by time and category, and each seller's transactions as a line of notes."""

    def contract(self, known: Known) -> Contract:
        columns = [
            Column(name, (option,), "number")
            for option, name in (("size", self.size), ("stem", self.stem))
            if name and name != COUNT
        ]
        columns += [Column(name, ("hollow", i)) for i, name in enumerate(self.hollow or ())]
        if self.color:
            columns.append(Column(self.color, ("color",)))
            ids = [known.roles[role] for role in ("seller", "buyer") if role in known.roles]
            if self.anonymize and match_column(self.color, ids):
                message = "the legend would show the ids that `anonymize` hides. Choose another."
                raise WakelineError(message, at=("color",))
        needed = {"category": self.categories, "saliency": self.threshold is not None}
        return Contract(
            roles=("seller", "time", *(role for role, wanted in needed.items() if wanted)),
            optional=("buyer", "category", "amount", "quantity", "text", "saliency"),
            columns=tuple(columns),
            adds_tables=("map", "knots", "knotlines"),
        )

    def apply(self, data: Dataset) -> Dataset:
        ledger = Ledger(self, data)
        return data.adding(Drawn(ledger), **ledger.tables())

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        drawn = data.fact(Drawn)
        assert drawn is not None
        ledger, fetched = drawn.ledger, drawn.knots
        picture, lines = Picture(ledger, fetched, canvas), len(fetched.lines)
        least = picture.scene(min(lines, _LEAST_LINES))
        rich = weigh(least, canvas) <= canvas.max_bytes
        return fit(partial(picture.scene, rich=rich), lines, canvas)
