"""A word cloud as a layer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import Look, Table, text
from wakeline.compilers.text.cloud import Word


def cloud_rows(words: Sequence[Word]) -> pd.DataFrame:
    """For each word: `text`, `weight`, `size`, `width`, and `x`, `y` at its baseline's middle."""
    return pd.DataFrame(
        [(w.text, w.weight, w.size, w.width, w.x + w.width / 2, w.baseline) for w in words],
        columns=["text", "weight", "size", "width", "x", "y"],
    )


def cloud(rows: Table, **look: Unpack[Look]) -> Layer:
    """Words from `cloud_rows`. Any `font_size` up to `size` stays inside the word's own box."""
    defaults: Look = {"align": "center", "baseline": "alphabetic", "font_size": Field("size")}
    return text(rows, **(defaults | look))
