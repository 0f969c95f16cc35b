"""A Python-Markdown extension that compiles each `wakeline` fence: for Zensical, MkDocs and more.

List it among a site's `markdown_extensions` as `wakeline.markdown`.
"""

from __future__ import annotations

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from markdown import Extension, Markdown
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor

from wakeline.export import page
from wakeline.publish.blocks import Block, compile_block
from wakeline.publish.fences import Fences, Page

_LOG = logging.getLogger("wakeline")


class WakelineExtension(Extension):
    def __init__(self, **options: Any) -> None:
        self.config = {"base_path": [".", "Where paths start, if the host names no page."]}
        super().__init__(**options)

    def extendMarkdown(self, md: Markdown) -> None:
        take = _Take(md, Path(self.getConfig("base_path")))
        # After snippets are included (32), and before any other reader of fences (31.05).
        md.preprocessors.register(take, "wakeline", 31.5)
        # Last, so that no other extension rewrites a chart's data or the runtime.
        md.postprocessors.register(_Fill(take), "wakeline", -100)


makeExtension = WakelineExtension


class _Take(Preprocessor):
    def __init__(self, md: Markdown, folder: Path) -> None:
        super().__init__(md)
        self._folder, self.fences = folder, Fences()

    def run(self, lines: list[str]) -> list[str]:
        self.fences = Fences()
        return self.fences.take(lines, self.page())

    def page(self) -> Page:
        """Neither host tells an extension its page, but each leaves a processor that knows."""
        if "rendering_context" in self.md.preprocessors:
            zensical: Any = self.md.preprocessors["rendering_context"]
            config = zensical.config
            return _WholePage(Path(config["root_dir"], config["docs_dir"], zensical.page.path))
        if "relpath" in self.md.treeprocessors:
            from wakeline.mkdocs import MkDocsPage

            mkdocs: Any = self.md.treeprocessors["relpath"]
            return MkDocsPage(mkdocs.file, mkdocs.config)
        return _WholePage(self._folder / "page.md")


class _Fill(Postprocessor):
    def __init__(self, take: _Take) -> None:
        super().__init__(take.md)
        self._take = take

    def run(self, text: str) -> str:
        return self._take.fences.fill(text, self._take.page())


@dataclass(frozen=True)
class _WholePage:
    """A page that holds its pictures and the runtime.

    Zensical empties the site's folder and then takes unchanged pages from its cache, so files
    that were written beside a page would be lost.
    """

    path: Path

    def compile(self, text: str, title: str | None) -> Block:
        return compile_block(text, title, self.path.absolute(), _LOG.warning)

    def png_url(self, block: Block) -> str:
        return block.png_uri

    def script(self) -> str:
        return f"<script>{page.runtime()}</script>"
