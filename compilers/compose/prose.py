"""A short Markdown text as a scene: headings, paragraphs, lists, bold and italics.

A chart holds no markup and no link, so HTML stays text, and a link keeps only its words.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.text.metrics import one_line, text_width, unbreakable, wrap

_SIZE, _HEADING, _LINE, _INDENT = 13, 15, 19, 20
_MAX_LINE_WIDTH = 720  # longer lines are hard to read


class _Run(NamedTuple):
    text: str
    bold: bool
    italic: bool


@dataclass
class _Block:
    size: int
    depth: int
    bullet: str
    runs: list[_Run] = field(default_factory=list)


def prose(markdown: str, canvas: Canvas) -> Scene:
    blocks, rows, y = list(_blocks(markdown)), list[tuple[object, ...]](), 0.0
    for block in blocks:
        left = min(block.depth * _INDENT, canvas.width / 2)
        if rows:
            y += 2 if block.bullet else 7
        if block.bullet:
            rows.append(
                (block.bullet, left - _INDENT + 2, y + _LINE / 2, block.size, "normal", "normal")
            )
        for line in _lines(block, min(canvas.width, _MAX_LINE_WIDTH) - left):
            x = left
            for words, bold, italic in line:
                start = x + text_width(words[: len(words) - len(words.lstrip())], block.size, bold)
                look = ("bold" if bold else "normal", "italic" if italic else "normal")
                rows.append((words.strip(), start, y + _LINE / 2, block.size, *look))
                x += text_width(words, block.size, bold)
            y += _LINE
    frame = pd.DataFrame(rows, columns=["text", "x", "y", "size", "weight", "style"])
    layer = text(
        frame,
        name="prose",
        font_size=Field("size"),
        font_weight=Field("weight"),
        font_style=Field("style"),
        fill=canvas.theme.ink,
    )
    description = one_line(" ".join("".join(run.text for run in block.runs) for block in blocks))
    return Scene("", description, [Panel(Box(0, 0, canvas.width, y), [layer])])


def _blocks(markdown: str) -> Iterator[_Block]:
    from markdown_it import MarkdownIt

    depth, bullet, heading = 0, "", False
    for token in MarkdownIt("commonmark", {"html": False}).parse(markdown):
        if token.tag in ("li", "blockquote"):
            depth += token.nesting
            bullet = ""
            if token.type == "list_item_open":
                bullet = f"{token.info}." if token.info else "•"
        elif token.type.startswith("heading"):
            heading = token.nesting > 0
        elif token.content:
            block = _Block(_HEADING if heading else _SIZE, depth, bullet)
            bold, italic, bullet = int(heading), 0, ""
            for part in token.children or [token]:
                if part.tag == "strong":
                    bold += part.nesting
                elif part.tag == "em":
                    italic += part.nesting
                words = " " if part.type.endswith("break") else part.content.replace("\n", " ")
                block.runs.append(_Run(words, bold > 0, italic > 0))
            yield block


def _lines(block: _Block, width: float) -> list[list[_Run]]:
    lines: list[list[_Run]] = [[]]
    used = 0.0
    for run in block.runs:
        for word in unbreakable(run.text):
            fits = text_width(word.rstrip(), block.size, run.bold) <= width
            for piece in [word] if fits else wrap(word, width, block.size, run.bold):
                if used and used + text_width(piece.rstrip(), block.size, run.bold) > width:
                    lines.append([])
                    used = 0
                line = lines[-1]
                joined = line.pop().text if line and line[-1][1:] == run[1:] else ""
                line.append(run._replace(text=joined + piece))
                used += text_width(piece, block.size, run.bold)
    return lines
