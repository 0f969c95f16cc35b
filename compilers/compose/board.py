"""A figure of several charts in a grid, within one `max-bytes`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from wakeline.compilers.budget import Drawing, scene_bytes
from wakeline.compilers.compose import grid
from wakeline.compilers.compose.cell import Cell, DrawnCell
from wakeline.compilers.compose.grid import Placed
from wakeline.compilers.compose.links import linked
from wakeline.compilers.compose.metadata import metadata
from wakeline.compilers.emit.strict import size_of
from wakeline.compilers.emit.top_level import MARGIN, config
from wakeline.compilers.emit.vega import Writer, vega_keys
from wakeline.compilers.emit.vegalite import LiteWriter, lite_keys
from wakeline.compilers.expr.tree import Scope
from wakeline.compilers.guides.frame import Framed, Medium, framed
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Json, Omission, Panel, Scene
from wakeline.compilers.scene.theme import Theme

_LEGENDS = ("color", "fill", "stroke", "size", "shape", "opacity")
_INDEPENDENT = {
    "align": "none",
    "spacing": grid.GUTTER,
    "resolve": {"scale": dict.fromkeys(_LEGENDS, "independent")},
}
_SPACER = {"width": 0, "height": 0, "mark": {"type": "rect", "opacity": 0, "aria": False}}


@dataclass(frozen=True)
class Board:
    charts: Sequence[DrawnCell]
    canvas: Canvas
    omitted: Sequence[Omission]
    notes: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        cells: Sequence[Cell],
        canvas: Canvas,
        omitted: Sequence[Omission],
        notes: Sequence[str] = (),
    ) -> Board:
        currencies = {cell.canvas.words.currency for cell in cells} - {None}
        if len(currencies) == 1:  # for the `$` of a plain chart's own formats
            canvas = replace(canvas, words=replace(canvas.words, currency=currencies.pop()))
        empty = cls([], canvas, omitted, notes)
        return empty._fitted([grid.sized(cell, canvas.width) for cell in cells])

    @property
    def warnings(self) -> list[str]:
        return [*map(str, self.omitted), *(line for one in self.charts for line in one.warnings)]

    @property
    def guide(self) -> list[str]:
        return list(dict.fromkeys(line for one in self.charts for line in one.guide))

    def lite_within(self, max_bytes: int) -> Board:
        canvas = replace(self.canvas, max_bytes=max_bytes, lite=True)
        return replace(self, canvas=canvas)._fitted([one.cell for one in self.charts])

    def redrawn(self, width: int, theme: Theme) -> Board:
        charts = [one.redrawn(grid.sized(one.cell, width), theme) for one in self.charts]
        return replace(self, charts=charts, canvas=replace(self.canvas, width=width, theme=theme))

    def metadata(self) -> Json:
        rows, whole = self._arranged("page")
        return metadata(whole, [one for row in rows for one in row])

    def vega(self, medium: Medium = "live") -> Json:
        rows, whole = self._arranged(medium)
        placed = [one for row in rows for one in row]
        bodies = [Writer(one.whole, one.scene.data, one.canvas, one.scope).body() for one in placed]
        shared = [] if medium == "still" else linked(placed, bodies)
        bodies.insert(0, Writer(whole, (), self.canvas).body())
        body = {key: [part for one in bodies for part in one[key]] for key in bodies[0]}
        lines = dict.fromkeys(line for one in placed for line in one.scene.help)
        return {
            **vega_keys(whole, self.canvas, list(lines) if medium == "live" else ()),
            "config": config(self.canvas, [panel for one in placed for panel in one.whole.panels]),
            **body,
            "signals": [*body["signals"], *shared],
        }

    def vegalite(self, prefix: str = "") -> Json:
        """A concatenation, which Vega-Lite sizes itself."""
        rows, whole = self._arranged("lite")
        params: list[Json] = []
        datasets: Json = {}

        def view(part: Framed, canvas: Canvas, name: str) -> Json:
            writer = LiteWriter(part, canvas, Scope(prefix + name))
            body, box = writer.body(), writer.view.box
            params.extend(body.pop("params", ()))
            datasets.update(body.pop("datasets"))
            found = {"width": box.width, "height": box.height, **body}
            # Vega lines up the corners of views, and not of all that is drawn around them.
            for columns, inset in ((2, box.x - part.box.x), (1, box.y - part.box.y)):
                if inset:
                    datasets[prefix + "corner"] = [{}]
                    corner = {"data": {"name": prefix + "corner"}, **_SPACER}
                    found = {
                        "concat": [corner, found],
                        "columns": columns,
                        **_INDEPENDENT,
                        "spacing": 0,
                    }
            return found

        views = [[view(one.whole, one.canvas, one.scope.prefix) for one in row] for row in rows]
        if len(whole.panels) > 1:  # the footnotes
            footer = whole.panels[-1]
            views.append([view(replace(whole, panels=[footer], box=footer.box), self.canvas, "")])
        keys = lite_keys(
            whole,
            self.canvas,
            whole.box,
            [p for row in rows for one in row for p in one.whole.panels],
        )
        return {
            **{
                key: part
                for key, part in keys.items()
                if key not in ("width", "height", "autosize")
            },
            "padding": MARGIN,
            **({"params": params} if params else {}),
            "datasets": datasets,
            "concat": [{"concat": row, **_INDEPENDENT} for row in views],
            "columns": 1,
            **_INDEPENDENT,
        }

    def _arranged(self, medium: Medium) -> tuple[list[list[Placed]], Framed]:
        rows = grid.arranged(self.charts, self.canvas.width, medium)
        placed = [one for row in rows for one in row]
        room = Panel(Box(0, 0, self.canvas.width, max(one.box.bottom for one in placed)), [])
        description = " ".join(one.whole.description for one in placed if one.whole.description)
        groups = {one.cell.group for one in self.charts}
        title = self.charts[0].scene.title if len(groups) == 1 and None not in groups else ""
        scene = Scene(title, description, [room], notes=self.notes, omitted=self.omitted)
        return rows, framed(scene, self.canvas, medium)

    def _fitted(self, cells: Sequence[Cell]) -> Board:
        """Prefixes and shared signals add some bytes to the sum of the charts' own sizes."""
        limit = self.canvas.max_bytes
        budget = 0.96 * limit
        for _ in range(4):
            board = replace(self, charts=_divide_budget(cells, budget, self.canvas.lite))
            if (size := size_of(board.vegalite() if self.canvas.lite else board.vega())) <= limit:
                break
            budget -= 1.5 * (size - limit) + 0.01 * limit
        return board


def _divide_budget(cells: Sequence[Cell], budget: float, lite: bool) -> list[DrawnCell]:
    """Charts with no detail to give up take what they need, and the others equal shares of the
    rest. What one leaves unused goes to those that were cut short."""
    drawn: dict[int, DrawnCell] = {}
    sizes: dict[int, int] = {}

    def fit(waiting: list[int]) -> list[int]:
        """Returns those that filled their share."""
        left, full = budget - sum(size for n, size in sizes.items() if n not in waiting), []
        for done, n in enumerate(waiting):
            share = max(int(left / (len(waiting) - done)), 1)
            drawn[n] = cells[n].within(share, lite)
            sizes[n] = scene_bytes(drawn[n].scene, replace(cells[n].canvas, lite=lite))
            left -= sizes[n]
            if sizes[n] > 0.7 * share and drawn[n].scene.omitted:
                full.append(n)
        return full

    reducible = [n for n, cell in enumerate(cells) if isinstance(cell.drawing, Drawing)]
    fit([n for n in range(len(cells)) if n not in reducible])
    full = fit(reducible)
    if full and abs(budget - sum(sizes.values())) > 0.15 * sum(sizes[n] for n in full):
        fit(full)
    return [drawn[n] for n in range(len(cells))]
