"""The paths taken, in columns: a bar for each step, as tall as the sessions that got that far."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.layout import columns
from wakeline.compilers.marks.tree.layout.figures import Figure, related
from wakeline.compilers.marks.tree.layout.labels import SIZE, fitted
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.primitives import points
from wakeline.compilers.text.metrics import text_width

BAR = 9
ROW = 16
_PAD = 5  # between a bar and its label
_TOP = 26  # the levels' names


def lay_out(
    nodes: pd.DataFrame,
    names: Sequence[str],
    counts: Sequence[str],
    levels: Sequence[str],
    scale: Linear,
    full_width: float,
    margin: float,
    mirrored: bool,
) -> Figure:
    """A bar runs from `y` to `y2`, and those who go no further are its part below `split`.

    A leaf has its label beside it. Other bars have bands there, so theirs stand above them.
    `margin` stays free beyond the last column.
    """
    up, depth = nodes["up"].to_numpy(), nodes["depth"].to_numpy()
    leaf, tall = columns.is_leaf(up), scale(nodes["sessions"].to_numpy())
    bold = ~leaf
    width = full_width - margin
    name_widths = np.array([text_width(n[:200], SIZE, b) for n, b in zip(names, bold, strict=True)])
    count_widths = np.array([text_width(count, SIZE) for count in counts])
    needs = np.where(
        leaf,
        name_widths + count_widths + 8 + BAR + _PAD,
        np.maximum(name_widths, count_widths) + 10,
    )
    needs = np.maximum(needs, [text_width(levels[d], SIZE, True) - 20 for d in depth])
    edges = columns.starts(depth, leaf, needs.tolist(), width)
    x = edges[depth]
    start = x + (BAR + _PAD) * leaf
    room = np.where(leaf, width, edges[depth + 1] - 8) - start
    # The count follows the name, unless that would cut much of the name.
    beside = np.minimum(name_widths, np.where(leaf, 170, 250)) + count_widths + 8 <= room
    text_heights = np.where(beside, ROW, 2 * ROW - 2)
    leads = np.where(leaf, np.maximum(7 - tall / 2, 1), text_heights)
    heights = np.maximum(leads + tall + 4, text_heights)
    top, height = columns.tops(up, np.arange(len(up), dtype=float), heights, 7, leads)
    text_y, y = top + _TOP + 7, top + _TOP + leads
    left = scale(nodes["ended"].to_numpy())

    def across(at: np.ndarray | float) -> np.ndarray:
        return np.asarray(full_width - at if mirrored else at)

    paths, used = [""] * len(up), y.copy()
    for node in range(1, len(up)):
        above, thick = up[node], max(tall[node], 1)
        line = columns.curve(x[above] + BAR, used[above], x[node], y[node])
        line[:, 0] = across(line[:, 0])
        back = line[::-1] + np.array([0, thick])
        paths[node] = f"M{points(line[0])}C{points(line[1:])}L{points(back[0])}C{points(back[1:])}Z"
        used[above] += tall[node]

    texts = [
        fitted(name, room[n] - (count_widths[n] + 8) * beside[n], bold[n])
        for n, name in enumerate(names)
    ]
    shown = np.array([text_width(text, SIZE, b) for text, b in zip(texts, bold, strict=True)])
    counts = [
        c if count_widths[n] <= room[n] else c.partition(" · ")[0] for n, c in enumerate(counts)
    ]
    end = start + np.where(beside, shown + 8 + count_widths, np.maximum(shown, count_widths))
    rows = related(nodes).assign(
        ended=nodes["ended"],
        x=across(x),
        x2=across(x + BAR),
        y=y,
        y2=y + np.maximum(tall, 1.5),
        split=y + np.maximum(tall, 1.5) * (1 - left / tall),
        text=texts,
        bold=bold.astype(int),
        text_x=across(start + (count_widths + 8) * (beside & mirrored)),
        text_y=text_y,
        count=counts,
        count_x=across(start + (shown + 8) * (beside & (not mirrored))),
        count_y=text_y + 14 * ~beside,
        end=across(np.minimum(end, start + room)),
        path=paths,
    )
    heads = [fitted(name, edges[n + 1] - edges[n] - 6, True) for n, name in enumerate(levels)]
    boxes = [
        (min(a, b), top_y - 7, max(a, b), bottom_y + 7)
        for a, b, top_y, bottom_y in rows[["x", "end", "text_y", "count_y"]].to_numpy().tolist()
    ]
    named = pd.DataFrame({"x": across(edges[:-1]), "y": 9, "text": heads})
    return Figure(rows, levels=named, height=height + _TOP + 4, boxes=boxes)
