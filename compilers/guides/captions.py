"""The text around a view: its heading, and captions in the secondary colour."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Value
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.scene.model import Box, Layer, Panel
from wakeline.compilers.scene.primitives import Look, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import wrap

LINE = 15


def caption(label: Value, theme: Theme, **look: Unpack[Look]) -> Layer:
    """One line."""
    usual: Look = {"text": label, "x": 0, "y": 8, "fill": theme.muted}
    return text(None, **(usual | look))


def paragraphs(
    texts: Sequence[str], width: float, theme: Theme, top: float = 0, name: str = ""
) -> tuple[Layer, float]:
    """Wrapped text, and its height."""
    lines = [line for one in texts for line in wrap(one, width, 11)]
    rows = pd.DataFrame({"text": lines, "y": top + LINE * np.arange(len(lines)) + 8})
    return text(rows, name=name, x=0, fill=theme.muted), LINE * len(lines)


def view_title(
    box: Box, title: Value, subtitle: Value, theme: Theme, when: Code | None = None
) -> Panel:
    """A side view's heading, with a caption under it, at the top of `box`."""
    if isinstance(subtitle, str):
        below, _ = paragraphs([subtitle], box.width, theme, top=17)
    else:
        below = caption(subtitle, theme, y=25)
    return Panel(box, [heading(title, box.width - 4, theme), below], main=False, when=when)
