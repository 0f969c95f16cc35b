"""How wide text is in Arial, Helvetica or Liberation Sans, which share their advance widths.

The widths come from a table of Liberation Sans (see tools/font_widths.py), so they are the same on
every machine. Kerning is left out: it nearly always tightens a pair, so a width errs on the wide
side. Characters that the font lacks are drawn in whichever font the reader has, and get a generous
estimate for their script.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path

ELLIPSIS = "…"
# Characters that XML forbids, so that an SVG that held them would not open.
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_JOINER = "\u200d"
_AS_EMOJI = "\ufe0f"
_EMOJI_EMS = 1.3
_UNKNOWN_EMS = 1.1
# First and last code point, and ems. Where letters join or stack, this bounds the mean of a word
# rather than the widest letter.
_ESTIMATES = (
    (0x0180, 0x02FF, 0.8),  # more Latin, phonetics
    (0x0530, 0x05FF, 0.8),  # Armenian, Hebrew
    (0x0600, 0x08FF, 0.8),  # Arabic and its neighbours
    (0x0900, 0x0B7F, 0.85),  # Devanagari to Odia
    (0x0B80, 0x0DFF, 1.15),  # Tamil to Sinhala
    (0x0E00, 0x0EFF, 0.75),  # Thai, Lao
    (0x2600, 0x27BF, _EMOJI_EMS),
    (0x2B00, 0x2BFF, _EMOJI_EMS),
    (0xFF61, 0xFFDC, 0.6),  # half-width kana and hangul
    (0x1F000, 0x1FAFF, _EMOJI_EMS),
)
# Room for other fonts, as a factor on Arial's widths. An unknown one gets about that of Verdana
# and DejaVu Sans, which are among the widest text faces.
_WIDE_FONT_FACTOR = 1.2
_STRETCH = {
    **dict.fromkeys(("arial", "helvetica", "liberation sans", "arimo", "sans-serif"), 1.0),
    **dict.fromkeys(("times new roman", "liberation serif", "calibri", "carlito", "serif"), 1.0),
}
_FIXED_WIDTH = ("mono", "courier", "consolas", "menlo", "code")
_FACE: ContextVar[tuple[float, float]] = ContextVar("face", default=(1.0, 0.0))
_BLANKS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029]+")
_NEVER_FIRST = frozenset("、。，．！？：；）」』】〉》ー々")


def text_width(text: str, size: float, bold: bool = False) -> float:
    """The width in pixels of one line of `text` at a font size of `size` pixels."""
    stretch, least = _FACE.get()
    return size * stretch * _ems(text, bold, least)


@lru_cache(maxsize=32_768)
def _ems(text: str, bold: bool, least: float) -> float:
    advances = [_advance(character, bold) for character in unicodedata.normalize("NFC", text)]
    return sum((a and max(a, least) for a in advances) if least else advances)


@contextmanager
def measuring(font: Sequence[str]) -> Iterator[None]:
    """Within this block, leave room for whichever of a theme's font families a reader has."""
    names = [name.lower() for name in font]
    stretch = max((_STRETCH.get(name, _WIDE_FONT_FACTOR) for name in names), default=1.0)
    fixed = any(word in name for name in names for word in _FIXED_WIDTH)
    token = _FACE.set((1.0, 0.61) if fixed else (stretch, 0.0))
    try:
        yield
    finally:
        _FACE.reset(token)


def in_base_font(character: str) -> bool:
    """Whether Liberation Sans has it."""
    return ord(character) in _table(False)


def one_line(text: str) -> str:
    """`text` with each run of spaces, line breaks and control characters as one space."""
    return _BLANKS.sub(" ", text).strip(" ")


def abridge(text: str, most: int) -> str:
    """`text` on one line of at most `most` characters: for tooltips and lists, to bound bytes."""
    text = one_line(text)
    return text if len(text) <= most else text[: most - 1] + ELLIPSIS


def shorten(text: str, width: float, size: float, bold: bool = False) -> str:
    """`text` on one line of at most `width`, ending in an ellipsis where it was cut.

    The result is empty where not even the ellipsis fits.
    """
    text = one_line(text)
    if text_width(text, size, bold) <= width:
        return text
    room = width - text_width(ELLIPSIS, size, bold)
    if room < 0:
        return ""
    kept = ""
    for cluster in clusters(text):
        room -= text_width(cluster, size, bold)
        if room < 0:
            break
        kept += cluster
    return kept.rstrip() + ELLIPSIS


def shorten_apart(texts: Sequence[str], width: float, size: float) -> list[str]:
    """As `shorten`, but texts that would then look alike lose their middles instead."""
    short = [shorten(text, width, size) for text in texts]
    counts = Counter(text.casefold() for text in short)

    def with_end(text: str) -> str:
        start = shorten(text, width / 3, size)
        room, end = width - text_width(start, size), ""
        for cluster in reversed(list(clusters(one_line(text)))):
            if (room := room - text_width(cluster, size)) < 0:
                break
            end = cluster + end
        return start + end.lstrip()

    return [
        with_end(text) if counts[cut.casefold()] > 1 and cut != one_line(text) else cut
        for text, cut in zip(texts, short, strict=True)
    ]


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """`text` as lines of at most `width`, with at least one character on each.

    Lines break at line breaks, spaces and hyphens and between East Asian characters. A word that
    is wider than a line is broken wherever it must be.
    """
    lines = []
    for paragraph in text.splitlines():
        line = ""
        for piece in unbreakable(one_line(paragraph)):
            fits = text_width(piece.rstrip(" "), size, bold) <= width
            for part in [piece] if fits else clusters(piece):
                if line and part != " " and text_width(line + part.rstrip(" "), size, bold) > width:
                    lines.append(line.rstrip(" "))
                    line = ""
                line += part
        if line:
            lines.append(line)
    return lines


def clusters(text: str) -> list[str]:
    """Grapheme clusters: a letter with its marks, a joined emoji, a flag."""
    found: list[str] = []
    for character in text:
        if found and _continues(found[-1], character):
            found[-1] += character
        else:
            found.append(character)
    return found


def _continues(cluster: str, character: str) -> bool:
    if character < "\u0300":
        return False
    code = ord(character)
    return (
        unicodedata.category(character)[0] == "M"
        or _JOINER in (character, cluster[-1])
        or unicodedata.combining(cluster[-1]) == 9  # a virama ties two consonants
        or 0x1160 <= code <= 0x11FF  # the vowel or last consonant of a hangul syllable
        or 0x1F3FB <= code <= 0x1F3FF  # a skin tone
        or 0xE0020 <= code <= 0xE007F  # the tag of a regional flag
        or (len(cluster) == 1 and all(0x1F1E6 <= half <= 0x1F1FF for half in (ord(cluster), code)))
    )


def unbreakable(line: str) -> list[str]:
    """Split a line where it may break. Each piece keeps its trailing space."""
    pieces: list[str] = []
    last = ""
    for cluster in clusters(line):
        after_hyphen = last in ("-", "–", "—") and len(pieces[-1]) > 1
        between = after_hyphen or _is_wide(cluster[0]) or (last and _is_wide(last[0]))
        if not last or last == " " or (between and cluster != " " and cluster not in _NEVER_FIRST):
            pieces.append("")
        pieces[-1] += cluster
        last = cluster
    return pieces


def _is_wide(character: str) -> bool:
    assigned = unicodedata.category(character) != "Cn"
    return assigned and unicodedata.east_asian_width(character) in "WF"


@lru_cache(maxsize=8192)
def _advance(character: str, bold: bool) -> float:
    """A character's advance width, in ems."""
    code, category = ord(character), unicodedata.category(character)
    if character == _AS_EMOJI:  # turns a narrow symbol such as © into a picture
        return _EMOJI_EMS / 2
    if category in ("Mn", "Me", "Cf"):
        return 0.0
    known = _table(bold)
    if category == "Cc":
        return known[ord(" ")]
    if code in known:
        return known[code]
    # A font without a bold face is thickened by the browser.
    stretch = 1.1 if bold else 1.0
    for first, last, ems in _ESTIMATES:
        if first <= code <= last:
            return ems * stretch
    if _is_wide(character):
        return _EMOJI_EMS if category == "So" else 1.0
    base = unicodedata.normalize("NFD", character)[0]
    if ord(base) in known:  # accents add little, but the fallback font may be a wide one
        return known[ord(base)] * 1.25
    return _UNKNOWN_EMS * stretch


@cache
def _table(bold: bool) -> dict[int, float]:
    table = json.loads(Path(__file__).with_name("widths.json").read_bytes())
    return {
        code: advance / table["em"]
        for first, advances in table["bold" if bold else "regular"].items()
        for code, advance in enumerate(advances, int(first))
    }
