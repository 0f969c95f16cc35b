"""A mark is the last step: it may add tables like a transform, and then it draws."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from wakeline.compilers.emit.shared import size_of
from wakeline.compilers.emit.vega import to_vega
from wakeline.compilers.emit.vegalite import to_vegalite
from wakeline.compilers.scene.model import Canvas, Scene
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Step


class Mark(Step):
    def apply(self, data: Dataset) -> Dataset:
        """Add the mark's own tables. `wakeline table` stops here."""
        return data

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        raise NotImplementedError


def weigh(scene: Scene, canvas: Canvas) -> int:
    """The bytes that a scene takes."""
    return size_of((to_vegalite if canvas.lite else to_vega)(scene, canvas))


def fit(build: Callable[[int], Scene], most: int, canvas: Canvas, least: int = 1) -> Scene:
    """The scene with nearly as many items as fit in `max-bytes`, from `least` to `most`.

    `build(n)` draws the n most important items, and says in `Scene.omitted` what it left out.
    Size is close to linear in n, so a few tries are enough, and none is much larger than the
    limit. If even `least` is too large, that scene is returned for the pipeline to refuse.
    """

    def attempt(count: int) -> _Try:
        scene = build(count)
        return _Try(count, weigh(scene, canvas), scene)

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
    return low.scene


class _Try(NamedTuple):
    items: int
    size: int
    scene: Scene
