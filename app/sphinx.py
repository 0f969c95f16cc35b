"""The directive `wakeline` for Sphinx. List it in `extensions` as `wakeline.sphinx`."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from wakeline.export import files, page
from wakeline.grammar.errors import WakelineError
from wakeline.publish.blocks import compile_block
from wakeline.version import VERSION

_RUNTIME = "wakeline.js"
_RUNS_SCRIPTS = "html and not epub"
_LOG = logging.getLogger("wakeline")


class ChartDirective(SphinxDirective):
    """The argument is the path of a spec, or else the content is a spec."""

    has_content = True
    optional_arguments = 1
    final_argument_whitespace = True
    option_spec: ClassVar[dict[str, Any]] = {"title": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        if bool(self.arguments) == bool(self.content):
            raise self.error("give the path of a spec, or a spec after a blank line, not both.")
        self.env.note_reread()  # the data may change while the page does not
        text = "\n".join(self.arguments or self.content)
        path = Path(self.get_source_info()[0] or self.env.doc2path(self.env.docname)).absolute()
        try:
            block = compile_block(text, self.options.get("title"), path, _LOG.info)
        except WakelineError as error:
            raise self.error(str(error)) from None
        chart = nodes.raw("", block.html(block.png_uri), format="html")
        picture = nodes.image(uri=block.png_uri, alt=block.description, width="100%")
        return [
            addnodes.only("", chart, expr=_RUNS_SCRIPTS),
            addnodes.only("", picture, expr=f"not ({_RUNS_SCRIPTS})"),
        ]


def _add_runtime(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if page.SPEC_CLASS in context.get("body", ""):
        files.write_all({Path(app.outdir, "_static", _RUNTIME): page.runtime().encode()})
        app.add_js_file(_RUNTIME, loading_method="defer")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("wakeline", ChartDirective)
    app.connect("html-page-context", _add_runtime)
    # Not read in parallel: that forks, which the threads of DuckDB and vl-convert do not survive.
    return {"version": VERSION, "parallel_read_safe": False, "parallel_write_safe": True}
