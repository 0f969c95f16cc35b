"""The `numbers` mark: a row of headline numbers, each with its change if wanted."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from wakeline.compilers.mark import TableMark
from wakeline.compilers.marks.numbers.figures import Figure, Tile
from wakeline.compilers.marks.numbers.options import MAX_VALUES, Number, NumbersOptions
from wakeline.compilers.marks.numbers.views import Change, tiles_panel
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import KeyPath, WakelineError, within
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Measure
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.window import Window, earlier


class Numbers(NumbersOptions, TableMark):
    """A row of headline numbers from a table."""

    def contract(self, known: Known) -> Contract:
        if self.select is not None:
            raise WakelineError("numbers have no `select`. Use `filter`.", at=("select",))
        named: dict[KeyPath, str] = {("table",): self.table}
        named |= {
            ("values", n, "table"): one.table for n, one in enumerate(self.values) if one.table
        }
        return self.reading(known, named)

    def earlier_window(self, window: Window) -> Window | None:
        if self.compare is None:
            return None
        return window.previous() if self.compare == "previous" else window.year_before()

    def describe(self, data: Dataset, words: Wording) -> Iterator[Measure]:
        if windows := self._windows(data):
            for measure, tile in self._tiles(data, words).items():
                if comparison := tile.comparison(measure, windows):
                    yield comparison

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        tiles, windows = self._tiles(data, canvas.words), self._windows(data)
        is_real = {one.measure: one.pattern == "difference" for one in canvas.findings}
        changes = [Change(tile.change, is_real.get(measure)) for measure, tile in tiles.items()]
        panel = tiles_panel(list(tiles.values()), changes, canvas)
        summary = "; ".join(
            f"{tile.label}: {tile.text}" + (f" ({change.in_words})" if change.text else "")
            for tile, change in zip(tiles.values(), changes, strict=True)
        )
        # The tiles say what the findings would, except who is behind a change.
        has_drivers = bool(data.run.spec.drivers) and any(is_real.values())
        scene = Scene("", summary, [panel], brief=not has_drivers)
        if windows is None:
            return scene
        time = canvas.words.span(windows[0].start, windows[0].end)
        if earlier(self.table) not in data.tables:
            lacking = f"The data does not cover both this time and {time}, so nothing is compared."
            return replace(scene, omitted=[Omission(lacking, "Choose another `window`.")])
        before, now = ((window.end - window.start).days for window in windows)
        unequal = not math.isclose(before, now, rel_tol=0.02)
        lengths = f" ({before} days, against {now})" if unequal else ""
        return replace(scene, notes=[f"Compared with {time}{lengths}."])

    def _windows(self, data: Dataset) -> tuple[Window, Window] | None:
        """The earlier and the current window, or None without `compare`."""
        if self.compare and data.window is None:
            message = "`compare` needs a `window`, such as `window: last 4 weeks`."
            raise WakelineError(message, at=("compare",))
        before = data.window and self.earlier_window(data.window)
        return (before, data.window) if before and data.window else None

    def _tiles(self, data: Dataset, words: Wording) -> dict[str, Tile]:
        """The tiles, by the name that their measure has in the findings."""
        tiles: dict[str, Tile] = {}
        for index, one in enumerate(self.values or self._every_column(data)):
            name = one.table or self.table
            with within("values", index):
                now = Figure.of(data.tables[name], name, one)
            table = data.tables.get(earlier(name))
            before = Figure.of(table, name, one) if table and table.count() == 1 else None
            measure = f"{now.column} per {now.per}" if now.per else now.column
            if measure in tiles:
                measure += f" {index + 1}"
            tiles[measure] = Tile(one, now, before, words)
        return tiles

    def _every_column(self, data: Dataset) -> list[Number]:
        if len(columns := data.tables[self.table].columns) > MAX_VALUES:
            raise WakelineError(
                f"at most {MAX_VALUES} numbers fit. Choose them in `values`.", at=("table",)
            )
        return [Number(column=name) for name in columns]
