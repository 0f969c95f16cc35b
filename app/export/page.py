"""Interactive charts as HTML that needs no network and no `eval`."""

from __future__ import annotations

import json
import os
import re
from contextlib import suppress
from functools import cache
from html import escape
from importlib import metadata, resources
from pathlib import Path

from wakeline.export.files import write_atomically
from wakeline.export.render import Vega, title_of
from wakeline.grammar.errors import WakelineError

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)
_CREDIT = (
    "/*! Includes Vega, Vega-Lite and Vega-Embed (BSD-3-Clause, University of Washington "
    "Interactive Data Lab) and D3 (ISC, Mike Bostock). */"
)
_COLOUR = re.compile(r"#[0-9a-fA-F]{3,8}|[a-zA-Z]+|(rgb|hsl)a?\([\d\s.,%]+\)")


def page(vega: Vega) -> str:
    """A whole document that shows one chart."""
    background = vega.get("background")
    if not (isinstance(background, str) and _COLOUR.fullmatch(background)):
        background = "white"
    style = f"body {{ margin: 0; background: {background} }} .wakeline {{ margin: 0 auto }}"
    return document(title_of(vega), _POLICY, f"<style>{style}</style>", fragment(vega))


def document(title: str, policy: str, style: str, body: str) -> str:
    """`style` and `body` are markup. The empty icon keeps a browser from asking for one."""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{_text(title)}</title>
<link rel="icon" href="data:,">
{style}
</head>
<body>
{body}
</body>
</html>
"""


def fragment(vega: Vega, runtime: bool = True) -> str:
    """A block to put in another page, any number of times.

    Without `runtime` it holds no code, and the page loads `runtime()` once, before or after it.
    """
    # With no "<" left, nothing in the data can end the element or open a comment.
    spec = json.dumps(vega, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    description = _text(vega.get("description") or title_of(vega))
    block = (
        f'<div class="wakeline"><noscript>{description}</noscript>'
        f'<script type="application/json" class="wakeline-spec">{spec}</script></div>'
    )
    return f"{block}\n<script>{_script()}</script>" if runtime else block


def runtime() -> str:
    """The JavaScript that draws every fragment of a page, those added later too.

    It also defines `wakeline.mount(element, spec)`, which resolves to the Vega view and may be
    called again on the same element. The view stays at `element.wakelineView`.
    """
    return _script()


@cache
def _script() -> str:
    own = resources.files(__package__)
    style = " ".join(own.joinpath("page.css").read_text(encoding="utf-8").split())
    code = own.joinpath("page.js").read_text(encoding="utf-8")
    script = (
        f"{_CREDIT}\n"
        # A heading with the id "wakeline" is also `window.wakeline`, hence the test for `mount`.
        'if (!window.wakeline?.mount) (() => {\n"use strict";\n'
        f"const embed = (() => {{ let found;\n{_vega_embed()}\nreturn found; }})();\n"
        f"const STYLE = {json.dumps(style)};\n{code}}})();\n"
    )
    # ASCII reads the same whatever encoding the host declares.
    script = re.sub(r"[^\x00-\x7f]", lambda found: json.dumps(found[0])[1:-1], script)
    return re.sub(r"<(?=/?script|!--)", r"\\x3c", script, flags=re.IGNORECASE)


def _vega_embed() -> str:
    """Vega and its expression interpreter, out of vl-convert.

    Bundling takes seconds and always gives the same text, so it is kept in the user's cache.
    """
    kept = None
    with suppress(OSError, RuntimeError, UnicodeError):  # no home folder, or nothing kept yet
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "wakeline")
        kept = folder / f"vega-embed-{metadata.version('vl-convert-python')}.js"
        bundle = kept.read_bytes().decode()
        if re.search(r"found=[\w$]+;\s*\Z", bundle[-100:]):  # it is whole
            return bundle

    import vl_convert

    bundle = vl_convert.javascript_bundle("found = vegaEmbed;")
    if kept is not None:
        with suppress(WakelineError):  # a read-only home only costs time
            write_atomically(kept, bundle)
    return bundle


def _text(words: str) -> str:
    """ASCII on one line, which neither HTML nor Markdown around it takes for markup."""
    return escape(" ".join(words.split())).encode("ascii", "xmlcharrefreplace").decode()
