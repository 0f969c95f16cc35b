"""A compiled chart, and the formats that it can be saved in."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from wakeline.compilers.compose.board import Board
from wakeline.compilers.compose.single import Single
from wakeline.compilers.emit.strict import dumps
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.metrics import measuring
from wakeline.export import files, page, render
from wakeline.export.page.height import height_of
from wakeline.export.page.layouts import Edition, PageLayouts, layout
from wakeline.export.tables import find_table, save_table
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset

if TYPE_CHECKING:
    import altair


class Chart:
    """What `wakeline.compile` returns. It displays in a notebook."""

    def __init__(self, figure: Single | Board, data: Dataset) -> None:
        self._figure, self._data = figure, data
        self._unfetched: tuple[frozenset[str], Callable[[], Dataset]] | None = None
        """Where only some of the source's columns were fetched: those, and a way to get all."""
        self._vega = self._written(figure, figure.vega())

    @property
    def findings(self) -> pd.DataFrame:
        """What the chart found, the most important first: the table `findings`."""
        return self.table("findings")

    @property
    def guide(self) -> list[str]:
        """How to read and use the chart."""
        return self._figure.guide

    @property
    def warnings(self) -> list[str]:
        """What was skipped or left out."""
        return list(self._data.report.warnings)

    @property
    def notes(self) -> list[str]:
        """Results worth reading, such as the quality of a model."""
        return list(self._data.report.notes)

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return self._data.offered

    def to_vega(self) -> Json:
        """Vega, with every view and interaction."""
        return dict(json.loads(self._vega))

    def to_vegalite(self) -> Json:
        """Vega-Lite, with the main view and tooltips."""
        return dict(json.loads(self._vegalite()))

    def to_altair(self) -> altair.LayerChart | altair.ConcatChart:
        """The same, to layer on, join to other charts and configure."""
        from wakeline.export.altair import to_altair

        prefix = f"w{self._version}_"
        with self._measuring():
            return to_altair(json.loads(dumps(self._figure.vegalite(prefix))))

    def table(self, name: str) -> pd.DataFrame:
        """A computed table, whole."""
        return find_table(self._data_for(name), name).frame()

    def save_table(self, name: str, path: str | PathLike[str]) -> None:
        """Write a computed table as .csv, .parquet or .xlsx."""
        save_table(self._data_for(name), name, Path(path))

    def _data_for(self, name: str) -> Dataset:
        """A table that carries the source's rows along must have all of their columns."""
        if self._unfetched is None or name not in self._data.tables:
            return self._data
        fetched, read_all = self._unfetched
        carries_rows = name == "events" or fetched <= set(self._data.tables[name].columns)
        return read_all() if carries_rows else self._data

    def to_bytes(self, ending: str) -> bytes:
        """The content of a file with this ending, such as `.png`."""
        content = FORMATS[format_of(Path(f"chart{ending}"))](self)
        return content.encode() if isinstance(content, str) else content

    def save(self, path: str | PathLike[str]) -> None:
        """Write the chart atomically. The ending picks the format."""
        files.write_atomically(Path(path), self.to_bytes(format_of(Path(path))))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        vega = self.to_vega()
        return {
            "application/vnd.vega.v5+json": vega,
            "text/html": page.fragment(self.page_layouts),
            "text/plain": vega["description"],
        }

    def _display_(self) -> Any:
        """marimo calls this. It runs a page's scripts only in a frame."""
        import marimo

        return marimo.iframe(
            page.page(self.page_layouts), height=f"{height_of(self.first_layout())}px"
        )

    def vegalite_within(self, max_bytes: int) -> str:
        """Vega-Lite's JSON, drawn again with less detail if it is over `max_bytes`."""
        with self._measuring():
            if len((written := dumps(self._figure.vegalite())).encode()) <= max_bytes:
                return written
            figure = self._figure.lite_within(max_bytes)
            return self._written(figure, figure.vegalite())

    @cached_property
    def page_layouts(self) -> PageLayouts:
        """The layouts that its HTML holds. They are drawn only when a page is asked for."""
        with self._measuring(), self._data.report.muted():
            page_layouts = PageLayouts.of(self._figure, self._version)
        for warning in page_layouts.warnings:
            self._data.report.warn(warning)
        return page_layouts

    @property
    def edition(self) -> Edition:
        """The earlier name of `page_layouts`."""
        return Edition(**vars(self.page_layouts))

    def first_layout(self) -> Json:
        """The first of `page_layouts`, without drawing the others."""
        with self._measuring():
            return layout(self._figure, self._version)

    @property
    def _version(self) -> str:
        return hashlib.sha256(self._vega.encode()).hexdigest()[:6]

    def _still(self) -> Json:
        """Vega with no controls, to make a picture from."""
        with self._measuring():
            return self._figure.vega("still")

    def _measuring(self) -> AbstractContextManager[None]:
        return measuring(self._data.run.spec.theme.font)

    def _vegalite(self) -> str:
        return self.vegalite_within(self._figure.canvas.max_bytes)

    def _written(self, figure: Single | Board, chart: Json) -> str:
        written, canvas = dumps(chart), figure.canvas
        if (size := len(written.encode())) > canvas.max_bytes:
            raise WakelineError(
                f"with the least detail, this chart takes {size:,} bytes, and `max-bytes` is "
                f"{canvas.max_bytes:,}. Raise it, or show fewer periods, items or views.",
                at=("max-bytes",),
                rooted=True,
            )
        for warning in figure.warnings:
            self._data.report.warn(warning)
        return written


FORMATS: dict[str, Callable[[Chart], str | bytes]] = {
    ".vl.json": lambda chart: chart._vegalite(),
    ".vg.json": lambda chart: chart._vega,
    ".html": lambda chart: page.page(chart.page_layouts),
    ".svg": lambda chart: render.svg(chart._still()),
    ".png": lambda chart: render.png(chart._still(), warn=chart._data.report.warn),
    ".pdf": lambda chart: render.pdf(chart._still(), warn=chart._data.report.warn),
}


def format_of(path: Path) -> str:
    for ending in FORMATS:
        if path.name.lower().endswith(ending):
            return ending
    endings = ", ".join(sorted(FORMATS))
    raise WakelineError(f"cannot tell the format of {path}. End its name with one of {endings}.")
