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
from typing import Any

from wakeline.export.files import write_atomically
from wakeline.export.page.compression import deflated
from wakeline.export.page.layouts import PageLayouts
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
_SCRIPTS = (
    *("base", "inflate", "tooltip", "view", "items", "mouse", "touch", "keys"),
    *("state", "tables", "csv", "tools", "host", "layouts", "mount"),
)
SPEC_CLASS = "wakeline-spec"
_MAX_UNCOMPRESSED = 900_000  # characters of a chart, which with Vega itself stay under 2 MB
_SYNTAX = re.compile("[`<>&'\\u2028\\u2029]|[{](?=[{%#])|[$](?=[{])")
_COLOUR = re.compile(r"#[0-9a-fA-F]{3,8}|[a-zA-Z]+|(rgb|hsl)a?\([\d\s.,%]+\)")


def page(chart: PageLayouts | Vega) -> str:
    """A whole document that shows one chart."""
    vega = chart.vega if isinstance(chart, PageLayouts) else chart
    background = vega.get("background")
    if not (isinstance(background, str) and _COLOUR.fullmatch(background)):
        background = "white"
    style = f"body {{ margin: 0; background: {background} }} .wakeline {{ margin: 0 auto }}"
    if isinstance(chart, PageLayouts) and (night := chart.layouts[0]["manual"]["night"]):
        style += f" @media (prefers-color-scheme: dark) {{ body {{ background: {night} }} }}"
    heading = f'<h1 class="wakeline-unseen">{text(title_of(vega))}</h1>'
    body = f'<main class="wakeline-page">{heading}{fragment(chart)}</main>'
    style += " h1 { position: absolute; margin: 0; clip-path: inset(50%) }"
    return document(title_of(vega), _POLICY, f"<style>{style}</style>", body)


def document(title: str, policy: str, style: str, body: str) -> str:
    """`style` and `body` are markup. The empty icon keeps a browser from asking for one."""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{text(title)}</title>
<link rel="icon" href="data:,">
{style}
</head>
<body>
{body}
</body>
</html>
"""


def fragment(chart: PageLayouts | Vega, runtime: bool = True) -> str:
    """A block to put in another page, any number of times.

    Without `runtime` it holds no code, and the page loads `runtime()` once, before or after it.
    Bare Vega has one layout, and no buttons.
    """
    vega = chart.vega if isinstance(chart, PageLayouts) else chart
    parts = {"spec": _compact(vega)}
    if isinstance(chart, PageLayouts):
        parts["manual"] = _compact(chart.layouts[0]["manual"])
        parts["layouts"] = deflated(_compact(chart.others()))
    escaped = {name: inert(part) for name, part in parts.items()}
    if is_large := sum(map(len, escaped.values())) > _MAX_UNCOMPRESSED:
        escaped["spec"] = deflated(parts["spec"])
    # In an attribute, because some sites run every script element again when they change pages.
    data = " ".join(f"data-{name}='{part}'" for name, part in escaped.items())
    description = text(vega.get("description") or title_of(vega))
    block = (  # `v-pre` tells Vue that this is no template
        f'<div class="wakeline" v-pre><noscript>{description}</noscript>'
        f'<span class="{SPEC_CLASS}" hidden {data}></span></div>'
    )
    if not runtime:
        return block
    return f"{block}\n<script>{_deflated_script() if is_large else _script()}</script>"


def _compact(part: Any) -> str:
    return json.dumps(part, separators=(",", ":"), allow_nan=False)


def inert(json_text: str) -> str:
    """The same JSON, with nothing that HTML, Markdown or a template language takes for syntax.

    These characters occur only inside JSON's strings, where an escape means the same.
    """
    return _SYNTAX.sub(lambda found: f"\\u{ord(found[0]):04x}", json_text)


def runtime() -> str:
    """The JavaScript that draws every fragment of a page, those added later too.

    It also defines `wakeline.mount(element, spec)`, which resolves to the Vega view and may be
    called again on the same element. The present view is at `element.wakelineView`.
    """
    return _script()


@cache
def _script() -> str:
    own = resources.files(__package__)
    style = " ".join(own.joinpath("page.css").read_text(encoding="utf-8").split())
    code = "".join(own.joinpath(f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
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


@cache
def _deflated_script() -> str:
    inflate = resources.files(__package__).joinpath("inflate.js").read_text(encoding="utf-8")
    return (
        f"{_CREDIT}\n(async (nonce) => {{\n{inflate}"
        f'const text = await inflated("{deflated(_script())}");\n'
        'document.head.append(Object.assign(document.createElement("script"), { nonce, text }));\n'
        '})(document.currentScript?.nonce ?? "");\n'
    )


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


def text(words: str) -> str:
    """ASCII on one line, which no HTML, Markdown or template around it takes for markup."""
    line = escape(" ".join(words.split())).replace("{", "&#123;")
    return line.encode("ascii", "xmlcharrefreplace").decode()
