"""`wakeline` fences in Markdown, also in quotes, lists and admonitions."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from textwrap import dedent
from typing import Protocol

from wakeline.publish.blocks import Block

_OPENING = re.compile(
    r"(?P<lead>[ \t>]*)(?P<bullet>(?:[-*+]|\d+[.)])[ \t]+)?(?P<mark>`{3,}(?!.*`)|~{3,})(?P<info>.*)"
)
_OURS = re.compile(r"wakeline(?:[\s{]|$)|\{\s*\.wakeline[\s}]")
_TITLE = re.compile(r"""\btitle=(["'])(.*?)\1""")
_TOKEN = re.compile(r"<p>(wakelinechart\d+x)</p>|(wakelinechart\d+x)")


class Page(Protocol):
    """What differs from one site builder to another."""

    def compile(self, text: str, title: str | None) -> Block: ...

    def png_url(self, block: Block) -> str: ...

    def script(self) -> str:
        """The element that loads the runtime."""


class Fences:
    """Takes fences out of Markdown, and later fills their charts into its HTML."""

    def __init__(self) -> None:
        self._blocks: dict[str, Block] = {}

    def take(self, lines: Sequence[str], page: Page) -> list[str]:
        def token(text: str, title: str | None) -> str:
            word = f"wakelinechart{len(self._blocks)}x"
            self._blocks[word] = page.compile(text, title)
            return word

        return replace_fences(lines, token)

    def fill(self, html: str, page: Page) -> str:
        """The runtime goes beside the first chart.

        A theme that changes pages without loading them runs only the scripts in the content.
        """
        is_first = True

        def chart(found: re.Match[str]) -> str:
            nonlocal is_first
            if not (block := self._blocks.get(found[1] or found[2])):
                return found[0]
            script, is_first = page.script() if is_first else "", False
            return block.html(page.png_url(block)) + script

        return _TOKEN.sub(chart, html)


def replace_fences(lines: Sequence[str], stand_in: Callable[[str, str | None], str]) -> list[str]:
    """Each fence becomes a paragraph of what `stand_in` gives for its text and its title.

    Every fence is followed to its end, so that an example inside another is left alone.
    """
    result: list[str] = []
    at = 0
    while at < len(lines):
        opening = _OPENING.fullmatch(lines[at].rstrip())
        body = _body(opening, lines[at + 1 :]) if opening else None
        end = at + 1 if body is None else at + len(body) + 2
        if opening and body is not None and _OURS.match(opening["info"].strip()):
            title = _TITLE.search(opening["info"])
            word = stand_in(dedent("\n".join(body)), title[2] if title else None)
            gap = opening["lead"].rstrip()
            result += [gap, opening["lead"] + (opening["bullet"] or "") + word, gap]
        else:
            result += lines[at:end]
        at = end
    return result


def _body(opening: re.Match[str], following: Sequence[str]) -> list[str] | None:
    """The lines up to the closing mark, without their quote signs. None if there is no mark."""
    quote = re.compile(r"[ \t]*>" * opening["lead"].count(">"))
    closing = re.compile(rf"\s*{opening['mark']}+\s*")
    body: list[str] = []
    for line in following:
        if not (signs := quote.match(line)):
            break
        if closing.fullmatch(line, signs.end()):
            return body
        body.append(line[signs.end() :].rstrip("\r"))
    return None
