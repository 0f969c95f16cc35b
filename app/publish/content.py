"""What a wiki page says of a chart, before it is put in any markup."""

from __future__ import annotations

import hashlib
import json
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from urllib.parse import quote

from wakeline.chart import Chart
from wakeline.export import page
from wakeline.export.page.height import height_of
from wakeline.export.render import title_of, width_of


class Section(NamedTuple):
    """The findings of one chart. Only a report's charts have headings."""

    heading: str
    findings: list[str]


@dataclass(frozen=True)
class Content:
    chart: Chart
    name: str
    """Identifies the marked part of the page, and starts the names of its files."""
    last_date: str = ""
    base: str = ""
    """Where an author who uploads the files will serve them from; by default, beside the page."""

    @cached_property
    def _vega(self) -> dict:
        return self.chart.to_vega()

    @property
    def title(self) -> str:
        return one_line(title_of(self._vega))

    @property
    def alt(self) -> str:
        return one_line(self._vega["description"])

    @property
    def width(self) -> int:
        return width_of(self._vega)

    @property
    def height(self) -> int:
        """Of the HTML page, with its controls and buttons."""
        return height_of(self.chart.first_layout())

    def url(self, ending: str) -> str:
        base = quote(self.base.rstrip("/"), safe=":/%") + "/" if self.base else ""
        return base + quote(self.name + ending)

    @cached_property
    def sections(self) -> list[Section]:
        """The findings that the picture prints."""
        charts = self.chart.first_layout()["manual"]["charts"]
        return [
            Section(one_line(chart["name"]), [one_line(text) for _, text in chart["findings"]])
            for chart in charts
            if chart["findings"]
        ]

    @property
    def footer(self) -> str:
        dated = f"Data up to {self.last_date}. " if self.last_date else ""
        return f"{dated}Wakeline updates this chart and its findings, and replaces edits to them."

    @cached_property
    def fragment(self) -> str:
        return page.fragment(self.chart.page_layouts)

    def file_name(self, ending: str) -> str:
        """Named by content, so that an upload never replaces the picture that a page shows."""
        return f"{self.name}-{self._digest}{ending}"

    def file(self, ending: str) -> bytes:
        return self._png if ending == ".png" else self.chart.to_bytes(ending)

    @cached_property
    def _png(self) -> bytes:
        return self.chart.to_bytes(".png")

    @cached_property
    def _digest(self) -> str:
        """Without `usermeta`, whose hash of the spec changes with the data file's name."""
        drawn = {key: part for key, part in self._vega.items() if key != "usermeta"}
        return hashlib.sha256(json.dumps(drawn).encode() + self._png).hexdigest()[:12]


def one_line(text: str) -> str:
    """Text that every wiki stores unchanged: composed, and without control characters."""
    text = re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", " ", text)
    return re.sub(" +", " ", unicodedata.normalize("NFC", text)).strip()


def part_name(name: str) -> str:
    """ASCII that needs no escaping in a marker, a file name or a link."""
    plain = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:60]
    if name.isascii():
        return plain or "chart"
    return f"{plain or 'chart'}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
