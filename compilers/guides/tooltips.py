"""Tooltip lines for a table's own columns. An HTML page makes its CSV from them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from wakeline.compilers.expr import Expr
from wakeline.compilers.scene.model import Tip
from wakeline.compilers.scene.signal import Signal

FOR_CSV = Signal("for_csv", False)
"""A page sets it while it computes the CSV. Every scene has it."""


def exact(values: Iterable[float]) -> list[str]:
    """Numbers as text, since a chart's rows round their numbers. A missing one is empty."""
    return [f"{value:.12g}" if math.isfinite(value) else "" for value in values]


def exact_in_csv(text: str, number: str) -> Expr:
    """The field `text`, but in the CSV the field `number`, which may be from `exact`."""
    raw = f"format(datum.{number}, '')"
    known = f"isValid(datum.{number}) && datum.{number} !== ''"
    return Expr(f"{FOR_CSV.name} && {known} ? {raw} : datum.{text}")


def tips(*lines: tuple[str, object]) -> list[Tip]:
    """A tooltip from labels and expressions. Of lines with one label, the last value stays."""
    return [Tip(label, Expr(str(code))) for label, code in dict(lines).items()]


def tip_labels(headings: Iterable[str]) -> list[str]:
    """Distinct labels for `Tip`, without the characters that are unsafe in an expression."""
    labels: list[str] = []
    for heading in headings:
        plain = " ".join(re.sub(r"[^\w()%,/²–-]|_", " ", heading).split()) or "Value"
        # A capital keeps it from being a key that JavaScript or a tooltip treats specially.
        label = plain[0].upper() + plain[1:]
        while label in labels:
            label += f" ({len(labels) + 1})"
        labels.append(label)
    return labels
