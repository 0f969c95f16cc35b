"""Fitting a drawing into `max-bytes`, by reducing the details that its mark declares."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from wakeline.compilers.emit.strict import size_of
from wakeline.compilers.emit.vega import to_vega
from wakeline.compilers.emit.vegalite import to_vegalite
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer, Omission, Pins, Scene


class Detail(NamedTuple):
    """A number of items that can be cut from `most` to `least`. An on/off part has `most` 1."""

    name: str
    most: int
    least: int = 0


@dataclass(frozen=True)
class Drawing:
    scene: Callable[..., Scene]
    """Takes each detail by its name, draws that many of the most important, and says in
    `Scene.omitted` what it left out."""
    details: Sequence[Detail] = ()
    """In the order in which they are given up. A name may come again, with a lower `least`."""


class _Attempt(NamedTuple):
    items: int
    size: int
    scene: Scene


def scene_bytes(scene: Scene, canvas: Canvas) -> int:
    """The size of a scene's JSON, in bytes."""
    return size_of(to_vegalite(scene, canvas) if canvas.lite else to_vega(scene, canvas))


def fitted(drawing: Drawing | Scene, canvas: Canvas) -> Scene:
    """The most detailed scene that fits. Tooltips go last; the caller refuses one still too big."""
    if isinstance(drawing, Scene):
        return drawing
    if not drawing.details:
        return drawing.scene()
    counts = {detail.name: detail.most for detail in reversed(drawing.details)}
    full_counts = dict(counts)

    def fit_detail(name: str, least: int, most: int) -> _Attempt:
        found = _search(lambda n: drawing.scene(**{**counts, name: n}), least, most, canvas)
        counts[name] = found.items
        return found

    for step, (name, _, least) in enumerate(drawing.details):
        best = fit_detail(name, min(least, counts[name]), counts[name])
        if best.size <= canvas.max_bytes:
            # A detail that goes all at once may leave room for those that went before it.
            for earlier in reversed(drawing.details[:step]):
                if best.size < 0.9 * canvas.max_bytes and earlier.name != name:
                    best = fit_detail(earlier.name, counts[earlier.name], full_counts[earlier.name])
            break
    scene = replace(best.scene, cut={k: n for k, n in counts.items() if n < full_counts[k]})
    return scene if best.size <= canvas.max_bytes else _without_tooltips(scene)


def _without_tooltips(scene: Scene) -> Scene:
    """Without tooltips, help and findings. The author's notes stay."""
    panels = [
        replace(
            p,
            layers=[*map(_without_tooltip, p.layers)],
            pins=p.pins if p.pins.notes | p.pins.lettered else Pins(),
        )
        for p in scene.panels
    ]
    omission = Omission(
        "Tooltips and findings are left out, to keep the chart small.", "Raise `max-bytes`"
    )
    brief = not any(panel.pins.findings for panel in panels)
    return replace(
        scene, panels=panels, hint="", help=(), brief=brief, omitted=[*scene.omitted, omission]
    )


def _without_tooltip(layer: Layer) -> Layer:
    """Remove the tooltip, but keep the layer receiving pointer events."""
    pointer = {"cursor": "default"} if layer.tooltip else {}
    return replace(layer, tooltip=(), channels={**pointer, **layer.channels})


def with_same_cuts(drawing: Drawing | Scene, cut: Mapping[str, int]) -> Scene:
    """The scene with the same details left out as in another layout, whose `cut` this is."""
    if isinstance(drawing, Scene):
        return drawing
    full_counts = {detail.name: detail.most for detail in reversed(drawing.details)}
    counts = {name: min(most, cut.get(name, most)) for name, most in full_counts.items()}
    return replace(drawing.scene(**counts), cut=cut)


def _search(build: Callable[[int], Scene], least: int, most: int, canvas: Canvas) -> _Attempt:
    """Search for about the largest number of items that fits, or else `least`.

    Size is close to linear in the items, so a few tries are enough, and none is much too large.
    """

    def attempt(count: int) -> _Attempt:
        scene = build(count)
        return _Attempt(count, scene_bytes(scene, canvas), scene)

    limit = canvas.max_bytes
    low = other = attempt(min(most, max(least, limit // 400)))
    if low.size > limit and low.items > least:
        low = attempt(least)
    for _ in range(12):
        ceiling = other.items - 1 if other.size > limit else most
        if low.items >= ceiling or low.size > (0.95 if ceiling < most else 1) * limit:
            break
        guess = 3.0 * max(low.items, 1)
        if other.size != low.size:
            slope = (other.items - low.items) / (other.size - low.size)
            guess = low.items + (0.98 * limit - low.size) * slope
        if low.size > 0.95 * limit and guess * 1.05 < most:
            break
        tried = attempt(
            ceiling
            if guess * 1.05 >= most == ceiling
            else min(max(int(guess), low.items + 1), ceiling)
        )
        if tried.size > limit:
            other = tried
        else:
            low, other = tried, other if other.size > limit else low
    return low
