import pandas as pd

from tests.support import assert_valid
from wakeline.compilers.emit.vega import to_vega
from wakeline.compilers.emit.vegalite import to_vegalite
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Derived, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.theme import LIGHT


def test_each_language_carries_only_the_rows_that_it_draws():
    def rows(word):
        return Rows(pd.DataFrame({"x": [5], "y": [5], "text": [word]}))

    layers = [
        text(rows("everywhere")),
        text(Derived("live", rows("computed"))),
        text(rows("substitute"), stand_in=True),
    ]
    scene, canvas = Scene("Title", "", [Panel(Box(0, 0, 99, 9), layers)]), Canvas(300, None, LIGHT)
    for emit, expected in ((to_vega, "computed"), (to_vegalite, "substitute")):
        assert_valid(chart := emit(scene, canvas))
        found = [word for word in ("everywhere", "computed", "substitute") if word in str(chart)]
        assert found == ["everywhere", expected]
