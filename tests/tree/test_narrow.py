"""A narrow tree has the pages of a wide one, and a reader can reach them all."""

import numpy as np
import pandas as pd
import pytest

from tests.readers.reader import Reader
from tests.tree.test_chart import compiled, names, number, text
from wakeline.compilers.marks.tree.layout import screens
from wakeline.transforms.web.graph import NONE

DEEP = "/shop/boots/scree"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tree") / "checkout.html"
    compiled({"goal": "/checkout/thanks"}).save(path)
    return path


@pytest.mark.parametrize("seed", range(6))
def test_screens_hold_every_node_once_and_fit(seed):
    rng = np.random.default_rng(seed)
    up, depth = np.append(NONE, (rng.random(59) ** 0.4 * np.arange(1, 60)).astype(int)), [0]
    for parent in up[1:]:
        depth.append(depth[parent] + 1)
    parts = screens.split(pd.DataFrame({"page": range(60), "up": up, "depth": depth}), 2)
    assert max(part["depth"].max() for part in parts) == 2
    assert sorted(n for part in parts for n in part["node"][part["depth"] > 0]) == [*range(1, 60)]
    openers = [node for part in parts for node in part["node"][part["beyond"] > 0]]
    assert openers == [part["node"][0] for part in parts[1:]]
    assert len(parts[0]) + parts[0]["beyond"].sum() == 60


def reachable(page, view):
    """The pages that a reader meets by opening every branch, and going back each time."""
    found = names(page, f"{view}_targets")
    assert page.overlapping_text() == page.clipped_text() == []
    for node in [item.datum["node"] for item in page.items(f"{view}_openers")]:
        screen = page.signal(f"{view}_screen")
        page.click_item(f"{view}_openers", node=node)
        found |= reachable(page, view)
        page.click_item(f"{view}_closer")
        assert page.signal(f"{view}_screen") == screen
    return found


@pytest.mark.full
def test_a_phone_reaches_every_page_and_gives_the_same_csv(saved, chromium):
    with Reader(saved, width=1280) as reader:
        pages, table = names(reader, "paths_targets"), reader.csv()
        reader.resize(390)
        assert len(names(reader, "paths_targets")) < len(pages) / 3
        assert reachable(reader, "paths") == pages
        reader.click_item("paths_openers")
        assert reader.csv() == table
        assert (table[0]["Name"], table[0]["Took the whole path (sessions)"]) == (
            "/checkout/thanks",
            "433",
        )


@pytest.mark.full
def test_search_and_links_open_the_branch_that_has_the_page(saved, chromium):
    with Reader(saved, width=1280) as reader:
        reader.click_item("paths_targets", page=number(reader, DEEP))
        picked = reader.link()
        reader.press("Escape")
        reader.resize(390)
        assert DEEP not in names(reader, "paths_targets")
        reader.control("Find a page", "boots/scree")
        assert DEEP in names(reader, "paths_targets")
        assert "not drawn: /shop/boots/scree " not in text(reader, "paths_status") + " "
        reader.click_item("paths_closer")
        assert reader.control("Find a page").value == ""
        reader.press("Escape")
        reader.click_item("paths_openers")
        opened, shown = reader.link(), names(reader, "paths_targets")
    for width in (390, 760):
        with Reader(picked, width=width) as reader:
            assert reader.signal("page") == DEEP
            assert DEEP in names(reader, "paths_targets")
    with Reader(opened, width=390) as reader:
        assert names(reader, "paths_targets") == shown


@pytest.mark.full
def test_a_tree_of_links_in_columns_opens_too(open_chart):
    mark = {"layout": "columns", "landing-pages": 0, "subgraph": 14}
    wide, narrow = (open_chart(compiled(mark, width=width)) for width in (920, 350))
    assert names(narrow, "usage_targets") < names(wide, "usage_targets")
    assert reachable(narrow, "usage") == names(wide, "usage_targets")


@pytest.mark.full
def test_a_buttons_tooltip_does_not_cover_the_branch_that_it_opens(saved, chromium):
    with Reader(saved, width=390) as reader:
        reader.tap_item("paths_openers")
        assert reader.signal("paths_screen") > 0
        assert reader.page.get_by_role("tooltip").count() == 0
