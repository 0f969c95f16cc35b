"""A spec inside a page of a site, compiled: for MkDocs, the Markdown extension and Sphinx."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from wakeline.export import page
from wakeline.export.render import width_of
from wakeline.grammar.document import Text, parse_yaml
from wakeline.grammar.errors import WakelineError


@dataclass(frozen=True)
class Block:
    fragment: str
    """Without the runtime, which a page loads once."""
    png: bytes
    description: str
    width: int

    @property
    def png_name(self) -> str:
        return f"{hashlib.sha256(self.png).hexdigest()[:16]}.png"

    @property
    def png_uri(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png).decode()}"

    def html(self, png_url: str) -> str:
        """Readers without scripts get the picture."""
        image = f'<img src="{png_url}" alt="{page.text(self.description)}" width="{self.width}">'
        return f"<noscript data-search-exclude>{image}</noscript>{self.fragment}"


def compile_block(text: str, title: str | None, path: Path, log: Callable[[str], None]) -> Block:
    """`text` is a spec or the path of one. Faults and warnings name its place in the page."""
    from wakeline import pipeline  # slow, and most pages have no chart

    line, indent = _place(text, path)
    placed = "\n" * line + "".join(f"{' ' * indent}{row}\n" for row in text.split("\n"))
    try:
        tree, faults = parse_yaml(placed, str(path), path.parent)
        if faults:
            raise WakelineError(faults)
        spec = path.parent / tree if isinstance(tree, Text) else tree
        if not isinstance(spec, Path | dict):
            raise WakelineError("write a spec here, or the path of one.")
        settings = {"title": title.replace("$", "$$")} if title else {}
        chart = pipeline.compile_chart(pipeline.Job(spec, settings=settings))
        vega, page_layouts, png = chart.to_vega(), chart.page_layouts, chart.to_bytes(".png")
    except WakelineError as error:
        raise WakelineError(f"the chart at {path}:{line} has a fault.\n{error}") from None
    for warning in chart.warnings:
        log(f"{path}:{line}: {warning}")
    return Block(
        page.fragment(page_layouts, runtime=False), png, vega["description"], width_of(vega)
    )


def _place(text: str, path: Path) -> tuple[int, int]:
    """The number of lines above `text` in the file, and of columns to its left.

    It is looked up, because hosts take off front matter and include other files before they
    hand a page over, and each counts lines in its own way.
    """
    wanted = [row.rstrip() for row in text.split("\n")]
    first = next((index for index, row in enumerate(wanted) if row), 0)
    with suppress(OSError):
        rows = [row.rstrip() for row in path.read_text("utf-8", "replace").split("\n")]
        for start in range(len(rows) - len(wanted) + 1):
            if all(rows[start + index].endswith(row) for index, row in enumerate(wanted)):
                return start, len(rows[start + first]) - len(wanted[first])
    return 0, 0
