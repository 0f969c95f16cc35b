"""An MkDocs plugin that compiles each `wakeline` fence when the site is built."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from mkdocs.exceptions import PluginError
from mkdocs.plugins import BasePlugin, get_plugin_logger
from mkdocs.utils import get_relative_url

from wakeline.export import files, page
from wakeline.grammar.errors import WakelineError
from wakeline.publish.blocks import Block, compile_block
from wakeline.publish.fences import Fences

_FOLDER = "assets/wakeline"
_LOG = get_plugin_logger("wakeline")


class Plugin(BasePlugin):
    def on_pre_build(self, **_: Any) -> None:
        self._fences = Fences()

    def on_page_markdown(self, markdown: str, /, **context: Any) -> str:
        site = MkDocsPage(context["page"].file, context["config"])
        return "\n".join(self._fences.take(markdown.split("\n"), site))

    def on_post_page(self, output: str, /, **context: Any) -> str:
        """Charts go in last, so that no other plugin or template sees their data."""
        return self._fences.fill(output, MkDocsPage(context["page"].file, context["config"]))


class MkDocsPage:
    """A page whose pictures and runtime are files of the site."""

    def __init__(self, file: Any, config: Any) -> None:
        self._file, self._config = file, config

    def compile(self, text: str, title: str | None) -> Block:
        path = Path(self._file.abs_src_path or Path(self._config["docs_dir"], self._file.src_uri))
        try:
            return compile_block(text, title, path, _LOG.info)  # a warning fails a strict build
        except WakelineError as error:
            raise PluginError(str(error)) from None

    def png_url(self, block: Block) -> str:
        return self._published(block.png_name, block.png)

    def script(self) -> str:
        url = self._published("runtime.js", page.runtime().encode())
        return f'<script src="{url}" defer></script>'

    def _published(self, name: str, content: bytes) -> str:
        files.write_all({Path(self._config["site_dir"], _FOLDER, name): content})
        return str(get_relative_url(f"{_FOLDER}/{name}", self._file.url))
