"""Candidate positions for a page's label, and its name shortened to fit them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd

from wakeline.compilers.text.labels import Place, around, choose
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Floats

SIZE = 11
ZOOMS = (1, 1.7, 3, 6, 12)
NEVER = 99
LONGEST = 190


def short_name(page: str, parent: str | None) -> str:
    """A page's path, relative to its parent's folder if it lies below that."""
    if parent and page.startswith(parent + "/"):
        return page[len(parent) + 1 :] or page
    return page


def fitted(name: str, room: float, bold: bool = False) -> str:
    """Shorten a name to fit. Folders go first, since the end of a path says most."""
    name = name if len(name) < 400 else name[:200] + name[-200:]
    parts = name.split("/")
    while text_width(name, SIZE, bold) > room and len(parts) > 2:
        del parts[1]
        name = "…/" + "/".join(parts[1:])
    return shorten(name[:120], room, SIZE, bold)


def level(x: float, y: float, radius: float, cost: float = 0) -> list[Place]:
    return [place._replace(cost=cost + place.cost) for place in around("", x, y, radius + 2)]


def along(x: float, y: float, dx: float, dy: float, angle: float, cost: float = 0) -> Place:
    """A place that runs at `angle` (radians from three o'clock), and is never upside down."""
    degrees = (math.degrees(angle) + 90) % 360 - 90
    flipped = degrees > 90
    return Place(
        "",
        x,
        y,
        dx,
        dy,
        degrees - 180 if flipped else degrees,
        "right" if flipped else "left",
        cost=cost,
    )


def with_name(
    name: str, bold: bool, spots: Sequence[tuple[Place, float]], frame: tuple[float, float]
) -> list[Place]:
    """Each position with the name that fits there. A shortened name adds to the cost."""
    whole = text_width(name[:200], SIZE, bold)

    @cache
    def cut(limit: int) -> tuple[str, float]:
        text = fitted(name, limit, bold)
        loss = 1 - min(text_width(text, SIZE, bold) / min(whole, LONGEST), 1) if whole else 0
        return text, 1.5 * loss + 0.5 * text.endswith("…")

    places = []
    for place, room in spots:
        rooms = (min(room, _to_edge(place, frame), most, whole + 4) for most in (room, 104, 68))
        for limit in sorted({int(one // 4 * 4) for one in rooms}, reverse=True):
            if limit >= min(whole, 56):
                text, cost = cut(limit)
                places.append(place._replace(text=text, bold=bold, cost=place.cost + cost))
    return places


def _to_edge(place: Place, frame: tuple[float, float]) -> float:
    direction, turn = -1 if place.align == "right" else 1, math.radians(place.angle)
    directions, room = (direction * math.cos(turn), direction * math.sin(turn)), math.inf
    start = (place.x + place.dx, place.y + place.dy)
    for at, ahead, across, end in zip(start, directions, directions[::-1], frame, strict=True):
        margin = 1 + 7 * abs(across)
        if abs(ahead) > 1e-6:
            free = (end - margin - at if ahead > 0 else at - margin) / abs(ahead)
            room = min(room, 2 * min(free, at - margin) if place.align == "center" else free)
    return room


def placed(
    candidates: Sequence[Sequence[Place]],
    order: Sequence[int],
    circles: Floats,
    frame: tuple[float, float],
    **more: Any,
) -> pd.DataFrame:
    """A row for each page, with its label's `Place` and the `zoom` from which it has room."""
    found = choose([candidates[n] for n in order], *frame, circles=circles, zooms=ZOOMS, **more)
    rows = {}
    for node, label in zip(order, found, strict=True):
        blank = Place("", *circles[node, :2])
        rows[node] = (
            (*label.place, label.zoom) if label else (*[*candidates[node], blank][0], NEVER)
        )
    table = pd.DataFrame([rows[n] for n in range(len(rows))], columns=[*Place._fields, "zoom"])
    return table.drop(columns=["size", "cost"]).astype({"bold": int}).assign(r=circles[:, 2])
