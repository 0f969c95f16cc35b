"""Labels that may lie at any angle, and the zoom at which each first has room."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wakeline.compilers.text.metrics import one_line, shorten, text_width
from wakeline.transforms.arrays import Floats

ZOOMS = (1, 1.7, 3, 6, 12)
NEVER = 99
SIZE = 11
_HALF = 6.1  # half the height of a label
_LONGEST = 190
_PATIENCE = 60  # after this many labels without room, the rest wait for the next zoom


@dataclass(frozen=True)
class Spot:
    """A place for a label: it starts `dx`, `dy` from its page and runs at `angle` (in radians,
    clockwise from three o'clock) for at most `room` pixels."""

    dx: float
    dy: float
    angle: float
    room: float = _LONGEST
    centred: bool = False
    cost: float = 0


@dataclass(frozen=True)
class Label:
    text: str
    spot: Spot
    zoom: float


def around(radius: float, cost: float = 0) -> list[Spot]:
    """Level places on each side of a page."""
    side, corner = radius + 4, 0.7 * radius + 2
    return [
        *(Spot(way * side, 0, np.pi * (way < 0), cost=cost) for way in (1, -1)),
        *(Spot(0, way * (radius + 8), 0, centred=True, cost=cost + 0.1) for way in (-1, 1)),
        *(
            Spot(way * corner, up * (corner + 6), np.pi * (way < 0), cost=cost + 0.2)
            for way in (1, -1)
            for up in (-1, 1)
        ),
    ]


def short_name(page: str, parent: str | None) -> str:
    """A page below its parent's folder needs only the rest of its path."""
    page = one_line(page) or "(blank)"
    if parent and parent != "/" and page.startswith(parent + "/"):
        return page[len(parent) + 1 :] or page
    return page


def fitted(name: str, room: float, bold: bool) -> str:
    """Folders go first, since the end of a path says most."""
    name = name if len(name) < 400 else name[:200] + name[-200:]
    parts = name.split("/")
    while text_width(name, SIZE, bold) > room and len(parts) > 2:
        del parts[1]
        name = "…/" + "/".join(parts[1:])
    return shorten(name[:120], room, SIZE, bold)


def place(
    names: Sequence[str],
    points: Floats,
    radii: Floats,
    spots: Sequence[Sequence[Spot]],
    bold: Sequence[bool],
    order: Sequence[int],
    frame: tuple[float, float],
    lines: Floats,
    fixed: Sequence[tuple[float, float, float]] = (),
) -> list[Label]:
    """Each page's label, chosen in `order`. Labels keep clear of each other, of other pages, of
    the `fixed` level texts (x, y, width) and of the edges of the frame, which is from the origin.
    Where there is a choice, they also avoid `lines` (x, y, x2, y2) and later labels' only place.
    """
    count = len(names)
    # A box is its anchor (which zooming moves), its middle's offset, its direction and half size.
    boxes = np.zeros((2 * count + len(fixed), 8))
    boxes[:, 4] = 1
    boxes[:count, :2], boxes[:count, 6:] = points, 0.8 * radii[:, None]
    for row, (x, y, width) in enumerate(fixed, count):
        boxes[row, :2], boxes[row, 6:] = (x, y), (width / 2, _HALF)
    used = count + len(fixed)
    options = {n: _options(names[n], points[n], spots[n], bold[n], frame) for n in order}
    along = lines[:, 2:] - lines[:, :2]
    length = np.hypot(*along.T)[:, None] + 1e-9
    strokes = np.hstack([lines[:, :2], along / 2, along / length, length / 2, 0 * length])
    claims = np.array([options[n][0][2] for n in order if len(spots[n]) == 1 and options[n]])
    avoided = np.vstack([strokes, claims.reshape(-1, 8)])
    prices = np.append(np.full(len(strokes), 0.3), np.full(len(claims), 0.9))
    labels: dict[int, Label] = {}
    for level, zoom in enumerate(ZOOMS):
        misses = 0
        for page in order:
            if page in labels or not options[page]:
                continue
            if misses > _PATIENCE and zoom < ZOOMS[-1]:
                break
            mine = np.array([option[2] for option in options[page]])
            apart = np.hypot(*(boxes[:used, :2] - points[page]).T) * zoom
            near = apart < _reach(mine).max() + _reach(boxes[:used])
            near[page] = False
            others = boxes[:used][near]
            blocked = _meet(mine, others, np.array([zoom, 1.3 * zoom, *ZOOMS[level + 1 :]]))
            if len(free := np.flatnonzero(~blocked.any(axis=1))):
                costs = np.array([options[page][n][3] for n in free])
                if len(spots[page]) > 1 and not level:
                    costs += _meet(mine[free], avoided, np.ones(1)) @ prices
                text, spot, boxes[used], _ = options[page][free[costs.round(6).argmin()]]
                labels[page], used = Label(text, spot, zoom), used + 1
            else:
                misses += 1
    return [
        labels.get(n) or Label(*(options[n][0][:2] if options[n] else ("", spots[n][0])), NEVER)
        for n in range(count)
    ]


def _options(
    name: str, point: Floats, spots: Sequence[Spot], bold: bool, frame: tuple[float, float]
) -> list[tuple[str, Spot, list[float], float]]:
    """The label at each spot, in full and cut shorter, the best first."""
    found = []
    whole = text_width(name[:200], SIZE, bold)
    texts: dict[int, tuple[str, float]] = {}
    for spot in spots:
        along = (float(np.cos(spot.angle)), float(np.sin(spot.angle)))
        start = (point[0] + spot.dx, point[1] + spot.dy)
        room = spot.room
        for at, way, across, end in zip(start, along, along[::-1], frame, strict=True):
            margin = 1 + _HALF * abs(across)
            if not margin <= at <= end - margin:
                room = 0
            elif abs(way) > 1e-6:
                ahead = (end - margin - at if way > 0 else at - margin) / abs(way)
                room = min(room, 2 * min(ahead, at - margin) if spot.centred else ahead)
        for limit in {
            int(min(r, whole + 4) // 4 * 4) for r in (room, min(room, 104), min(room, 68))
        }:
            if limit < min(whole, 56):
                continue
            if limit not in texts:
                text = fitted(name, limit, bold)
                texts[limit] = text, text_width(text, SIZE, bold)
            text, width = texts[limit]
            shift = 0 if spot.centred else width / 2
            middle = (spot.dx + along[0] * shift, spot.dy + along[1] * shift)
            box = [*point, *middle, *along, width / 2 + 1.5, _HALF]
            loss = 1 - min(width / min(whole, _LONGEST), 1) if whole else 0
            found.append(
                (spot.cost + 1.5 * loss + 0.5 * text.endswith("…"), -limit, text, spot, box)
            )
    return [(*option[2:], option[0]) for option in sorted(found, key=lambda option: option[:2])]


def _reach(boxes: Floats) -> Floats:
    """How far at most each box extends from its anchor."""
    return np.hypot(boxes[:, 2], boxes[:, 3]) + np.hypot(boxes[:, 6], boxes[:, 7])


def _meet(mine: Floats, others: Floats, zooms: Floats) -> np.ndarray:
    """Which of `mine` overlap which `others` at any of the zooms, by separating axes."""
    a, b = mine.T[:, :, None], others.T[:, None, :]
    dx, dy = ((b[n] - a[n]) * zooms[:, None, None] + b[n + 2] - a[n + 2] for n in (0, 1))
    cos, sin = np.abs(a[4] * b[4] + a[5] * b[5]), np.abs(a[4] * b[5] - a[5] * b[4])
    touching = np.ones(dx.shape, bool)
    for one, other in ((a, b), (b, a)):
        touching &= np.abs(dx * one[4] + dy * one[5]) < one[6] + other[6] * cos + other[7] * sin
        touching &= np.abs(dy * one[4] - dx * one[5]) < one[7] + other[6] * sin + other[7] * cos
    return np.asarray(touching.any(axis=0))
