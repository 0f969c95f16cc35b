import pandas as pd

import wakeline
from wakeline.compilers.guides.top import colour_keys
from wakeline.compilers.scales import Ordinal
from wakeline.compilers.scene.theme import LIGHT
from wakeline.transforms.top import top

SIZES = pd.Series({"d": 5, "b": 5, "a": 1, "e": 9, "c": 2})


def test_the_largest_are_kept_with_ties_by_name_and_the_rest_adds_up():
    kept, rest = top(SIZES, 2)
    assert (kept, rest.to_dict()) == (["e", "b"], {"d": 5, "c": 2, "a": 1})
    assert top(SIZES, 2, first=["a", "absent"]).kept == ["a", "e"]


def test_a_rest_of_one_is_kept_unless_the_number_is_exact():
    assert top(SIZES, 4).rest.empty
    assert top(SIZES, 4, exact=True).rest.to_dict() == {"a": 1}


def test_names_without_a_colour_share_one_grey_key_and_a_single_one_keeps_its_name():
    colour = Ordinal.of("", "abcd", LIGHT, LIGHT.categories[:2])
    several, single = colour_keys(colour, "abcd"), colour_keys(colour, "bd")
    assert [key.label for key in several] == ["a", "b", "others"]
    assert [key.label for key in single] == ["b", "d"]
    assert several[-1].fill == single[-1].fill == LIGHT.faint


def test_the_facets_of_a_funnel_draw_the_largest_groups_of_all(open_chart):
    sizes = {"x": [30, 29, 28, 27, 26, 25, 2, 1], "y": [3, 3, 3, 3, 3, 3, 9, 8]}
    users = [(s, g, n) for s in sizes for g, size in enumerate(sizes[s]) for n in range(size)]
    rows = [
        (f"{site}{group}-{n}", site, f"g{group}", step, pd.Timestamp(2024, 1, 1 + day))
        for site, group, n in users
        for day, step in enumerate(["view", "buy"])
    ]
    spec = {
        "fields": {"user": "id", "time": "at", "page": "step"},
        "transforms": [{"funnel": {"steps": ["view", "buy"], "by": "source"}}],
        "mark": "funnel",
        "facet": "site",
    }
    frame = pd.DataFrame(rows, columns=["id", "site", "source", "step", "at"])
    page = open_chart(wakeline.compile(spec, frame))
    assert page.signal("c1_groups") == page.signal("c2_groups") == [f"g{n}" for n in range(6)]
    assert "Not drawn: 2 other groups, with 17 users." in page.texts()
