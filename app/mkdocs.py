"""An MkDocs plugin that compiles each `wakeline` fence when the site is built."""

from __future__ import annotations

import re
from html import escape
from pathlib import Path
from typing import Any

from mkdocs.exceptions import PluginError
from mkdocs.plugins import BasePlugin, get_plugin_logger
from mkdocs.utils import get_relative_url

from wakeline import pipeline
from wakeline.chart import Chart
from wakeline.export import files, page
from wakeline.grammar.document import Text, parse_yaml
from wakeline.grammar.errors import WakelineError

_FOLDER = "assets/wakeline"
# Every fence is matched, so that an example of a `wakeline` fence inside another is left alone.
_FENCE = re.compile(
    r"^(?P<indent>[ \t]*)(?P<mark>(?P<sign>[`~])(?P=sign){2,})[ \t]*(?P<language>[^`\n]*?)[ \t]*\n"
    r"(?P<body>.*?)^[ \t]*(?P=mark)(?P=sign)*[ \t]*$",
    re.MULTILINE | re.DOTALL,
)
_LOG = get_plugin_logger("wakeline")


class Plugin(BasePlugin):
    def on_pre_build(self, **_: Any) -> None:
        self._blocks: dict[str, str] = {}
        self._assets: dict[str, bytes] = {}

    def on_page_markdown(self, markdown: str, /, **context: Any) -> str:
        current = context["page"]
        source = current.file.content_string
        front_matter = source[: max(source.find(markdown), 0)].count("\n")
        path = Path(current.file.abs_src_path or current.file.src_uri)

        def placeholder(fence: re.Match[str]) -> str:
            if fence["language"] != "wakeline":
                return fence[0]
            above = front_matter + markdown.count("\n", 0, fence.start("body"))
            chart = _compile("\n" * above + fence["body"], path, above)
            token = f"wakelinechart{len(self._blocks)}x"
            self._blocks[token] = self._block(chart, token, current.url)
            return f"\n{fence['indent']}{token}\n"

        return _FENCE.sub(placeholder, markdown)

    def on_post_page(self, output: str, /, **context: Any) -> str:
        """Charts go in last, so that neither Markdown nor the search index sees their data."""
        output, count = re.subn(
            r"(?:<p>)?(wakelinechart\d+x)(?:</p>)?",
            lambda found: self._blocks.get(found[1], found[0]),
            output,
        )
        if not count:
            return output
        runtime = get_relative_url(f"{_FOLDER}/runtime.js", context["page"].url)
        before, end, after = output.rpartition("</body>")
        return f'{before}<script src="{runtime}" defer></script>{end}{after}'

    def on_post_build(self, **context: Any) -> None:
        if self._blocks:
            folder = Path(context["config"]["site_dir"], _FOLDER)
            assets = {**self._assets, "runtime.js": page.runtime().encode()}
            files.write_all({folder / name: content for name, content in assets.items()})

    def _block(self, chart: Chart, token: str, url: str) -> str:
        vega = chart.to_vega()
        self._assets[f"{token}.png"] = chart.to_bytes(".png")
        still = get_relative_url(f"{_FOLDER}/{token}.png", url)
        image = f'<img src="{still}" alt="{escape(vega["description"])}">'
        return f"<noscript>{image}</noscript>{page.fragment(vega, runtime=False)}"


def _compile(text: str, path: Path, line: int) -> Chart:
    """`text` is a spec or the path of one, padded so that its lines are the page's."""
    try:
        tree, faults = parse_yaml(text, str(path), path.parent)
        if faults:
            raise WakelineError(faults)
        spec = path.parent / tree if isinstance(tree, Text) else tree
        chart = pipeline.compile_chart(pipeline.Job(spec))
    except WakelineError as error:
        raise PluginError(f"the chart at {path}:{line} has a fault.\n{error}") from None
    for warning in chart.warnings:  # not as warnings, which would fail every strict build
        _LOG.info(f"{path}:{line}: {warning}")
    return chart
