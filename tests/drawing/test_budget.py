from dataclasses import replace

import pandas as pd
import pytest

from wakeline.compilers.budget import Detail, Drawing, fitted, scene_bytes
from wakeline.compilers.expr import Expr
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene, Tip
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.theme import LIGHT


def test_tooltips_go_last():
    def draw(lines):
        tip = Tip("Line", Expr("1" + " + 1" * 200))
        return Scene(
            "Title", "", [Panel(Box(0, 0, 9, 9), [text(None, x=0, y=0, text="a", tooltip=[tip])])]
        )

    whole = scene_bytes(draw(1), canvas := Canvas(300, None, LIGHT))
    canvas = replace(canvas, max_bytes=whole - 1)
    found = fitted(Drawing(draw, [Detail("lines", 1)]), canvas)
    assert scene_bytes(found, canvas) < whole
    assert "Tooltips and findings are left out" in found.omitted[0].text


def scene(lines, table):
    """A line takes about 100 bytes, and the table 20,000."""
    words = [f"{n:097}" for n in range(lines)] + ["t" * 20_000] * table
    layer = text(pd.DataFrame({"text": words}), x=0, y=0)
    return Scene("Title", f"{lines} {table}", [Panel(Box(0, 0, 9, 9), [layer])])


@pytest.mark.parametrize(
    ("limit", "lines", "table"),
    [
        (200_000, (1000, 1000), 1),
        (60_000, (340, 390), 1),
        (20_000, (160, 190), 0),
        (100, (3, 3), 0),
    ],
)
def test_details_go_in_order_and_room_that_is_freed_is_used(limit, lines, table):
    canvas = Canvas(300, None, LIGHT, max_bytes=limit)
    found = fitted(Drawing(scene, [Detail("lines", 1000, 3), Detail("table", 1)]), canvas)
    kept = [*map(int, found.summary.split())]
    assert lines[0] <= kept[0] <= lines[1]
    assert kept[1] == table
    assert (scene_bytes(found, canvas) <= limit) == (limit > 100)
