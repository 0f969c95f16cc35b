"""What each wiki can show, as files to upload and a snippet to paste. See docs/embedding.md."""

from __future__ import annotations

import base64
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from wakeline.compilers.emit.top_level import MARGIN
from wakeline.export import page
from wakeline.grammar.errors import WakelineError
from wakeline.pipeline import Job, load
from wakeline.publish.content import Content

KROKI_URL = 4_096
_KROKI_PREFIX = 100  # allowed for the server's address
HEDGEDOC_NOTE = 100_000
_HEDGEDOC_PROSE = 5_000  # left for the note's own text

COLUMNS = {
    "mkdocs": 688,
    "obsidian": 700,
    "hedgedoc": 728,
    "hedgedoc-2": 728,
    "confluence": 760,
    "confluence-cloud": 760,
    "confluence-data-center": 760,
    "iframe": 760,
    "git": 830,
    "github": 830,
}
"""The usual width of a host's text, in pixels. The others have room for a chart's usual width, or
get HTML that lays itself out."""

# The frame takes the page's height, and the page the host's mode: see export/page/host.js. A host
# that strips this keeps the height of its usual column.
_RESIZE_SCRIPT = (
    "const tell = () => this.contentWindow?.postMessage("
    "{wakelineInk: getComputedStyle(this).color}, '*'); "
    "window.addEventListener('message', (e) => { if (e.source === this.contentWindow) "
    "this.height = +e.data.wakelineHeight || this.height; }); "
    "for (const node of [document.documentElement, document.body]) "
    "new MutationObserver(tell).observe(node, {attributes: true}); tell();"
)


@dataclass(frozen=True)
class Embedding:
    snippet: str
    advice: str
    """What to do with the snippet and the files."""
    endings: tuple[str, ...] = ()
    """The chart's files that the snippet refers to."""


def for_column(job: Job, host: str, column: int | None = None) -> Job:
    """The job at the width of the host's column, unless the author has asked for less."""
    if column := column or (None if "width" in job.settings else COLUMNS.get(host)):
        spec, width = load(job).spec, column - 2 * MARGIN
        if width < spec.width or "width" not in spec.model_fields_set:
            return replace(job, settings={**job.settings, "width": str(width)})
    return job


def default_name(spec: Path) -> str:
    """Every folder from `wakeline new` holds a spec.yaml, and wikis need names that differ."""
    return spec.absolute().parent.name if spec.stem == "spec" else spec.stem


def stem_of(name: str) -> str:
    """A file name that needs no escaping in any markup."""
    return re.sub(r"[^\w-]+", "-", name).strip("-") or "chart"


def _fence(language: str, content: bytes) -> str:
    return f"```{language}\n{page.inert(content.decode())}```"


def _entities(text: str) -> str:
    """Text that neither Markdown nor wikitext takes for markup."""
    return re.sub(r"[^\w ,.;?%+–-]|_", lambda found: f"&#{ord(found[0])};", text)


def _picture(item: Content, why: str = "") -> Embedding:
    image = f"![{_entities(item.alt)}]({item.url('.png')})"
    snippet = f"{image}\n\n[Open the interactive chart]({item.url('.html')})"
    advice = "Upload the picture, put the page where readers can open it, and paste the snippet."
    return Embedding(snippet, f"{why} {advice}".strip(), (".png", ".html"))


def _mkdocs(item: Content) -> Embedding:
    advice = "Paste it in a site that uses mkdocs-charts-plugin. Wakeline's own plugin shows more."
    return Embedding(_fence("vegalite", item.chart.to_bytes(".vl.json")), advice)


def _obsidian(item: Content) -> Embedding:
    advice = "Paste it in a vault that has a Vega plugin."
    return Embedding(_fence("vega", item.chart.to_bytes(".vg.json")), advice)


def _hedgedoc(item: Content) -> Embedding:
    return _picture(item, "HedgeDoc 1 draws no Vega; for version 2, use `--for hedgedoc-2`.")


def _hedgedoc_2(item: Content) -> Embedding:
    room = HEDGEDOC_NOTE - _HEDGEDOC_PROSE
    try:
        fence = _fence("vega-lite", item.chart.vegalite_within(room).encode())
    except WakelineError:
        why = (
            f"Even with the least detail, this chart is over a note's {HEDGEDOC_NOTE:,} characters."
        )
        return _picture(item, why)
    return Embedding(
        fence, f"Paste it. It takes {len(fence):,} of a note's {HEDGEDOC_NOTE:,} characters."
    )


def kroki_length(source: bytes) -> int:
    """Kroki's URL holds the chart deflated and in base 64."""
    encoded = base64.urlsafe_b64encode(zlib.compress(source, 9))
    return _KROKI_PREFIX + len("/vegalite/svg/") + len(encoded)


def _kroki(language: str, item: Content) -> Embedding:
    source = item.chart.to_bytes(".vl.json")
    length = kroki_length(source)
    measured = (
        f"Kroki's URL for this chart has about {length:,} characters, of {KROKI_URL:,} allowed."
    )
    if length > KROKI_URL:
        return _picture(item, measured)
    return Embedding(_fence(language, source), f"{measured} Paste it, where Kroki is enabled.")


def _mediawiki(item: Content) -> Embedding:
    caption = _entities(item.title)
    parts = f"{item.name}.png|thumb|none|{item.width}px|alt={_entities(item.alt)}"
    advice = "Upload the PNG (or the SVG, where the wiki allows it), and paste the snippet."
    return Embedding(f"[[File:{parts}|<span>{caption}</span>]]", advice, (".png", ".svg"))


def _confluence(item: Content) -> Embedding:
    """Confluence Cloud has no HTML macro, and does not run an attached page."""
    other = "Where there is an HTML macro, use `--for confluence-html`."
    if item.base:
        width, height = item.width, item.height
        advice = (
            "Put the page on that server, and paste its address in an iFrame macro that is "
            f"{width} pixels wide and {height} high. {other}"
        )
        return Embedding(item.url(".html"), advice, (".html", ".png"))
    advice = (
        "Drag the picture into the page and paste the snippet as its alt text. Attach the "
        "interactive page for readers to download, or serve it and give `--base-url`."
    )
    return Embedding(item.alt, f"{advice} {other}", (".html", ".png"))


def _confluence_html(item: Content) -> Embedding:
    advice = "Paste it in an HTML macro. Without that macro, attach the page and the picture."
    return Embedding(item.fragment, advice, (".html", ".png"))


def _iframe(item: Content) -> Embedding:
    width, height = item.width, item.height
    snippet = (
        f'<iframe src="{item.url(".html")}" title="{page.text(item.alt)}" width="{width}" '
        f'height="{height}" style="border:0;max-width:100%" '
        f'sandbox="allow-scripts allow-downloads" loading="lazy" '
        f'onload="{_RESIZE_SCRIPT}"></iframe>'
    )
    return Embedding(snippet, "Put the page on a web server, and paste the snippet.", (".html",))


HOSTS: dict[str, Callable[[Content], Embedding]] = {
    "mkdocs": _mkdocs,
    "obsidian": _obsidian,
    "hedgedoc": _hedgedoc,
    "hedgedoc-2": _hedgedoc_2,
    "gitlab": partial(_kroki, "vegalite"),
    "wikijs": partial(_kroki, "kroki\nvegalite"),
    "github": _picture,
    "mediawiki": _mediawiki,
    "confluence": _confluence,
    "confluence-cloud": _confluence,
    "confluence-html": _confluence_html,
    "iframe": _iframe,
}
