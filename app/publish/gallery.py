"""A static site of a folder of specs. It opens from disk, and loads nothing from elsewhere."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from pathlib import Path

from markdown_it import MarkdownIt

from wakeline.chart import Chart
from wakeline.export import page
from wakeline.grammar.document import read_source
from wakeline.publish.content import Content
from wakeline.publish.hosts import HOSTS

_DOWNLOADS = {
    ".html": "Interactive page",
    ".png": "PNG",
    ".svg": "SVG",
    ".vg.json": "Vega",
    ".vl.json": "Vega-Lite",
}
_SHOWN = {"iframe": "Any page", "github": "Markdown (GitHub, GitLab)", "mediawiki": "MediaWiki"}
_LINKED = {"mkdocs": "MkDocs charts", "obsidian": "Obsidian"}  # too long to show
_POLICY = (
    "default-src 'self' file:; style-src 'self' file: 'unsafe-inline'; img-src 'self' file: data:"
)


@dataclass(frozen=True)
class Piece:
    stem: str
    mark: str
    title: str
    caption: str
    background: str


def piece_files(piece: Piece, chart: Chart, spec: Path, source: str) -> Iterator[tuple[str, bytes]]:
    """A piece's page and downloads, by their paths in the site. `source` is the spec to show."""
    stem, subject = piece.stem, Content(chart, piece.stem)
    yield from ((f"{stem}/{stem}{ending}", chart.to_bytes(ending)) for ending in _DOWNLOADS)
    yield f"{stem}/{stem}.yaml", source.encode()
    for host in _LINKED:
        yield f"{stem}/{stem}.{host}.txt", HOSTS[host](subject).snippet.encode()

    def links(labels: dict[str, str]) -> str:
        items = (f'<a href="{stem}{end}" download>{label}</a>' for end, label in labels.items())
        return f'<p class="links">{"".join(items)}</p>'

    snippets = "".join(
        f"<details><summary>{label}</summary><pre>{escape(HOSTS[host](subject).snippet)}</pre></details>"
        for host, label in _SHOWN.items()
    )
    body = f"""<nav><a href="../index.html">← All charts</a></nav>
<div class="chart">{page.fragment(chart.page_layouts, runtime=False)}</div>
<div class="columns">
<section><h2>How to read it</h2>{_how_to_read(chart, spec)}
<h2>Download</h2>{links({**_DOWNLOADS, ".yaml": "Spec"})}
<h2>Embed</h2>{snippets}{links({f".{host}.txt": label for host, label in _LINKED.items()})}
<p>For other wikis, run <code>wakeline embed {escape(spec.name)} --for HOST</code>.</p></section>
<section><h2>Spec</h2><pre>{escape(source)}</pre></section>
</div>
<script src="../runtime.js" defer></script>"""
    yield f"{stem}/index.html", _document(piece.title, body, "../")


def site_files(pieces: Sequence[Piece], title: str) -> Iterator[tuple[str, bytes]]:
    cards = "".join(
        f'<a class="card" href="{piece.stem}/index.html">'
        f'<div class="thumbnail" style="background: {piece.background}">'
        f'<img src="{piece.stem}/{piece.stem}.png" alt="" loading="lazy"></div>'
        f"<small>{piece.mark}</small><h2>{escape(piece.title)}</h2><p>{escape(piece.caption)}</p></a>"
        for piece in pieces
    )
    yield (
        "index.html",
        _document(title, f'<h1>{escape(title)}</h1><div class="cards">{cards}</div>'),
    )
    yield "runtime.js", page.runtime().encode()
    yield "gallery.css", resources.files(__package__).joinpath("gallery.css").read_bytes()


def _how_to_read(chart: Chart, spec: Path) -> str:
    """The Markdown beside the spec, without HTML or pictures, and then the chart's own notes."""
    note = spec.with_suffix(".md")
    markdown = MarkdownIt("commonmark", {"html": False}).disable("image")
    written = markdown.render(read_source(note)) if note.is_file() else ""
    return written + "".join(f"<p>{escape(line)}</p>" for line in chart.guide)


def _document(title: str, body: str, root: str = "") -> bytes:
    style = f'<link rel="stylesheet" href="{root}gallery.css">'
    return page.document(title, _POLICY, style, body).encode()
