"""Static images of a Vega spec, drawn by vl-convert. PNG and PDF are made from the SVG."""

from __future__ import annotations

import hashlib
import json
import logging
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any

from wakeline.compilers.emit.javascript import converter
from wakeline.compilers.text.metrics import NOT_XML
from wakeline.export.fonts import with_fonts
from wakeline.export.pdf_order import in_fixed_order
from wakeline.grammar.errors import WakelineError

Vega = Mapping[str, Any]

MAX_PIXELS = 250_000_000  # a gigabyte while it is drawn

_TAG = re.compile(r"<[^>]*>")
_COUNTED_ID = re.compile(r'(?<= id=")(?:clip|gradient_)\d+|(?<=url\(#)(?:clip|gradient_)\d+')
_ONE_AT_A_TIME = threading.Lock()
_LOG = logging.getLogger("wakeline")


def svg(vega: Vega) -> str:
    """An SVG with no script or link, whose accessible text is the spec's `description`."""
    vl_convert = converter()
    if _refers_outside(vega):
        raise WakelineError("cannot draw a chart that has a URL in it. Put its data in `values`.")
    with _drawing("SVG"):
        spec = _fit_for_xml(vega)
        drawn = vl_convert.vega_to_svg(json.dumps(spec, allow_nan=False), allowed_base_urls=[])
    return _described(_with_stable_ids(drawn), spec)


def png(vega: Vega, scale: float = 2, warn: Callable[[str], None] = _LOG.warning) -> bytes:
    """A PNG at `scale` times the chart's size. `warn` is called for missing fonts."""
    import vl_convert

    if not scale > 0:
        raise WakelineError(f"the scale of a PNG must be above 0, not {scale}.")
    picture = svg(vega)
    width, height = (_extent(picture, side) * scale for side in ("width", "height"))
    if width * height > MAX_PIXELS:
        raise WakelineError(
            f"a PNG of {width:,.0f} × {height:,.0f} pixels is over the limit of {MAX_PIXELS:,}. "
            "Lower `width` or `height`, or write an SVG or a PDF."
        )
    picture = with_fonts(picture, warn)
    with _drawing("PNG"):
        return vl_convert.svg_to_png(picture, scale=scale)


def pdf(vega: Vega, warn: Callable[[str], None] = _LOG.warning) -> bytes:
    """A one-page vector PDF with its fonts embedded."""
    import vl_convert

    picture = with_fonts(svg(vega), warn)
    with _drawing("PDF"):
        drawn = vl_convert.svg_to_pdf(picture)
    return in_fixed_order(drawn)


def width_of(vega: Vega) -> int:
    """The chart's width in pixels, with its padding."""
    return round(vega["width"] + vega["padding"]["left"] + vega["padding"]["right"])


def title_of(vega: Vega) -> str:
    """The chart's title as one line, or "Chart" where it has no fixed one."""
    title = vega.get("title")
    text = title.get("text") if isinstance(title, Mapping) else title
    if isinstance(text, list):
        text = " ".join(map(str, text))
    return text if isinstance(text, str) and text else "Chart"


def _refers_outside(node: object) -> bool:
    """vl-convert's list of allowed URLs covers data alone; it would still fetch an image."""
    if isinstance(node, list):
        return any(map(_refers_outside, node))
    if not isinstance(node, Mapping):
        return False
    if "url" in node or "href" in node or node.get("type") == "image":
        return True
    users_data = ("values", "value", "usermeta")
    return any(_refers_outside(child) for key, child in node.items() if key not in users_data)


def _fit_for_xml(node: Any) -> Any:
    """Show control characters by their symbols: one in a label makes vl-convert abort Python."""
    if isinstance(node, str):
        return NOT_XML.sub(lambda c: chr(0x2400 + ord(c[0])) if c[0] < " " else "\ufffd", node)
    if isinstance(node, Mapping):
        return {_fit_for_xml(key): _fit_for_xml(child) for key, child in node.items()}
    return [*map(_fit_for_xml, node)] if isinstance(node, list | tuple) else node


def _with_stable_ids(picture: str) -> str:
    """Rename clips and gradients, which Vega numbers on from one picture to the next.

    The new names start with a hash of the picture, so two can be pasted into one page.
    """

    def renamed(prefix: str) -> str:
        names: dict[str, str] = {}

        def name(found: re.Match[str]) -> str:
            return names.setdefault(found[0], f"{prefix}-{len(names)}")

        # Within tags only: the same words in a label are the user's.
        return _TAG.sub(lambda tag: _COUNTED_ID.sub(name, tag[0]), picture)

    if not _COUNTED_ID.search(picture):
        return picture
    digest = hashlib.sha256(renamed("w").encode()).hexdigest()
    return renamed(f"w{digest[:8]}")


def _described(picture: str, vega: Vega) -> str:
    title = title_of(vega)
    description = escape(vega.get("description") or title)
    root, body = picture.split(">", 1)
    return (
        f'{root} role="img" aria-label="{description}">'
        f"<title>{escape(title)}</title><desc>{description}</desc>{body}"
    )


def _extent(picture: str, side: str) -> float:
    return float(picture.split(f' {side}="', 1)[1].split('"', 1)[0])


@contextmanager
def _drawing(kind: str) -> Iterator[None]:
    """Raise rendering errors. Vega only logs an error in an expression, and draws half a chart."""
    causes = []
    with _ONE_AT_A_TIME, tempfile.TemporaryFile() as log:
        standard_error = os.dup(2)
        try:
            os.dup2(log.fileno(), 2)
            yield
        except (ValueError, RuntimeError) as error:
            causes = [line for line in str(error).splitlines() if not line.startswith("    at ")]
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)
        log.seek(0)
        logged = log.read().decode(errors="replace")
    if causes := re.findall(r"^ERROR (.*)", logged, re.MULTILINE) or causes:
        raise WakelineError(f"cannot draw the chart as {kind}: {' '.join(causes)[:500]}")
    sys.stderr.write(logged)
