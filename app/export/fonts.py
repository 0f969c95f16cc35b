"""Font fallback for PNG and PDF: an installed font for each character, or a warning.

Left to itself vl-convert picks any font that has a character, often a thin serif. Where one label
needs two such fonts it draws boxes, and it never says so.
"""

from __future__ import annotations

import logging
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from html import escape, unescape
from itertools import groupby
from pathlib import Path
from typing import Any

from wakeline.compilers.text.metrics import in_base_font

_LABEL = re.compile(r'(<text [^>]*?font-family="([^"]*)"[^>]*>)(.*?)</text>', re.DOTALL)
_BETWEEN_TAGS = re.compile(r"(?:^|(?<=>))[^<]+")
# vl-convert brings Liberation Sans along, which stands in for these.
_BASE = ("arial", "helvetica", "liberation sans", "arimo", "sans-serif")
_GENERIC = ("serif", "monospace", "cursive", "fantasy", "system-ui")
_PREFERRED = ("noto sans", "noto sans cjk jp", "source han sans", "pingfang sc", "microsoft yahei")
_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.fonts",
    "~/.local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "~/Library/Fonts",
    "$SYSTEMROOT/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)
_FONT_FOR = {
    **dict.fromkeys(("Han", "Hiragana", "Katakana", "Hangul", "Bopomofo"), "Noto Sans CJK"),
    **dict.fromkeys(("Latin", "Greek", "Cyrillic"), "Noto Sans"),
    "emoji": "Noto Color Emoji",
    "symbols": "Noto Sans Symbols",
}


def with_fonts(picture: str, warn: Callable[[str], None]) -> str:
    """The SVG with a fallback font named on each run of text that Arial lacks."""
    absent: dict[str, None] = {}
    unknown: dict[str, None] = {}

    def refitted(label: re.Match[str]) -> str:
        families = tuple(name.strip(" '\"") for name in unescape(label[2]).split(","))
        own = tuple(name for name in families if name.lower() not in (*_BASE, *_GENERIC))
        if own and not any(name.lower() in _installed() for name in own):
            unknown[own[0]] = None
        text = _BETWEEN_TAGS.sub(lambda found: _spans(found[0], own, absent), label[3])
        return f"{label[1]}{text}</text>"

    picture = _LABEL.sub(refitted, picture)
    for family in unknown:
        warn(f"the font '{family}' is not installed, so pictures use Arial. Install it")
    for script, characters in groupby(sorted(absent, key=_script), _script):
        font = _FONT_FOR.get(script, f"Noto Sans {script}")
        warn(
            f"no installed font has the {script} in '{''.join(characters)[:12]}', so pictures "
            f"show boxes there. Install one, such as {font}"
        )
    return picture


def _spans(markup: str, families: tuple[str, ...], absent: dict[str, None]) -> str:
    if markup.isascii():
        return markup
    text = unescape(markup)
    fonts: list[str | None] = []
    for character in text:
        before = fonts[-1] if fonts else None
        if before and (character == " " or _has(before, character)) and not character.isalnum():
            fonts.append(before)  # spaces and marks stay with their words
        elif in_base_font(character) or _is_invisible(character):
            fonts.append(before if _is_invisible(character) else None)
        else:
            fonts.append(_font_for(character, families))
            absent |= {} if fonts[-1] else {character: None}
    spans = []
    for font, pairs in groupby(zip(fonts, text, strict=True), lambda pair: pair[0]):
        run = escape("".join(character for _, character in pairs), quote=False)
        spans.append(f"<tspan font-family=\"'{escape(font)}'\">{run}</tspan>" if font else run)
    return "".join(spans)


def _is_invisible(character: str) -> bool:
    is_selector = "VARIATION SELECTOR" in unicodedata.name(character, "")
    return is_selector or unicodedata.category(character) in ("Cc", "Cf", "Zs", "Zl", "Zp")


def _script(character: str) -> str:
    from fontTools.unicodedata import script, script_name

    name = str(script_name(script(character)))
    if name not in ("Common", "Inherited", "Unknown"):
        return name
    return "emoji" if re.match("[\u2600-\u27bf\U0001f000-\U0001faff]", character) else "symbols"


@cache
def _font_for(character: str, families: tuple[str, ...]) -> str | None:
    """The label's own font if it has the character, or else the plainest font that has it."""
    installed = _installed()
    wanted = [name.lower() for name in families if name.lower() in installed]
    if re.match("Han|Hira|Kata|Bopo", _script(character)) or "\u3000" <= character <= "\u30ff":
        wanted += [name for name in _PREFERRED if name in installed]
    rest = sorted(
        installed,
        key=lambda name: ("sans" not in name, "mono" in name, "cjk" in name, len(name), name),
    )
    named = (installed[name][0] for name in (*wanted, *rest))
    return next((family for family in named if _has(family, character)), None)


def _has(family: str, character: str) -> bool:
    return ord(character) in _characters(_installed()[family.lower()][1])


@cache
def _installed() -> dict[str, tuple[str, Path]]:
    """Each family by its name in lower case: the name as written, and its plainest file."""
    folders = (Path(os.path.expanduser(os.path.expandvars(name))) for name in _FOLDERS)  # noqa: PTH111
    paths = [
        path
        for folder in folders
        for path in folder.rglob("*")
        if path.suffix.lower() in (".ttf", ".otf", ".ttc", ".otc")
    ]
    found: dict[str, tuple[str, Path]] = {}
    for path in sorted(paths, key=lambda p: (len(p.stem.replace("-Regular", "")), p)):
        with suppress(Exception), _opened(path) as font:  # a damaged font is as good as none
            family = font["name"].getDebugName(16) or font["name"].getDebugName(1)
            if not re.search("^[.]|LastResort|['\"]", family):
                found.setdefault(family.lower(), (family, path))
    return found


@cache
def _characters(path: Path) -> frozenset[int]:
    with suppress(Exception), _opened(path) as font:
        # Reading the glyphs' real names would take most of the time.
        font.setGlyphOrder([str(number) for number in range(font["maxp"].numGlyphs)])
        return frozenset(font.getBestCmap())
    return frozenset()


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Open a font file. In a collection, the first font is the regular one."""
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.ERROR)  # its remarks on a font's flaws
    with TTFont(path, fontNumber=0, lazy=True) as font:
        yield font
