"""The label placer, against a plain test of polygons."""

from itertools import combinations

import numpy as np
import pytest

from wakeline.compilers.text.labels import LINE, Place, around, choose, repeat
from wakeline.compilers.text.metrics import text_width

ZOOMS = (1, 2, 4, 8)


def corners(place, zoom=1):
    wide, tall = text_width(place.text, place.size), LINE * place.size / 2
    start = {"left": 0, "center": -wide / 2, "right": -wide}[place.align]
    flat = np.array([start, start + wide, start + wide, start]) + 1j * tall * np.array(
        [-1, -1, 1, 1]
    )
    origin = complex(place.x * zoom + place.dx, place.y * zoom + place.dy)
    return origin + flat * np.exp(1j * np.radians(place.angle))


def overlap(one, other):
    for side in (*np.diff(one)[:2], *np.diff(other)[:2]):
        a, b = (one / side).real, (other / side).real
        if min(a.max(), b.max()) - max(a.min(), b.min()) < 1e-6:
            return False
    return True


@pytest.mark.parametrize("seed", range(3))
def test_slanted_labels_stay_inside_and_apart_at_every_zoom(seed):
    points = np.random.default_rng(seed).random((50, 3)) * (200, 120, 180)
    wishes = [
        [Place(f"name {n}", x, y, 4, 0, turn - 90, side) for side in ("left", "right")]
        for n, (x, y, turn) in enumerate(points.tolist())
    ]
    placed = [found for found in choose(wishes, 200, 120, zooms=ZOOMS) if found]
    assert len(placed) > 40
    assert {found.zoom for found in placed} >= {1, 2, 4}
    for zoom in (1, 1.4, 2, 3.1, 4, 8, 11):
        shown = [corners(found.place, zoom) for found in placed if found.zoom <= zoom]
        assert not any(overlap(*pair) for pair in combinations(shown, 2))
        every = np.concatenate(shown)
        assert min(every.real.min(), every.imag.min()) > -1e-3
        assert max(every.real.max() - 200 * zoom, every.imag.max() - 120 * zoom) < 1e-3


def test_the_number_of_labels_grows_with_the_area():
    wishes = [around("a", 50 + 40 * n, 50, 3) for n in range(12)]
    found = choose(wishes, 600, 100, zooms=(1, 2), most=2)
    assert [placed and placed.zoom for placed in found] == [1] * 2 + [2] * 6 + [None] * 4


def test_lines_and_circles_are_avoided():
    wish = [around("name", 100, 50, 4)]
    assert choose(wish, 200, 100)[0].place.align == "left"
    assert choose(wish, 200, 100, lines=[(120, 0, 120, 100)])[0].place.align == "right"
    assert choose([wish[0][:1]], 200, 100, circles=[(100, 50, 9)])[0]
    assert not choose([wish[0][:1]], 200, 100, circles=[(120, 50, 4)])[0]


def test_a_long_thing_is_named_again_and_again():
    rows = [(owner, x) for owner in range(3) for x in range(30, 600, 5)]
    places = [Place("strip", x, 20 + 4 * owner, align="center", cost=x) for owner, x in rows]
    owners = [owner for owner, _ in rows]
    chosen = repeat(places, owners, 150, spare=[owner == 2 for owner in owners])
    assert [[owners[n] for n in chosen].count(owner) for owner in range(3)] == [4, 4, 1]
    assert not any(
        overlap(corners(places[a]), corners(places[b])) for a, b in combinations(chosen, 2)
    )
