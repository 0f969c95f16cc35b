"""One person's traces are in each chart without `privacy`, and in none with it."""

import pytest

from tests.privacy.conftest import compiled, secrets_in, written
from tests.support import assert_sound

LOYALTY = ["sessionize", {"loyalty-bin": {"period": "month"}}]
WEB = ["sessionize", "paths"]
BY_PLACE = {"aggregate": {"name": "t", "by": "place", "measures": {"most": {"max": "amount"}}}}
TOTALS = {
    "name": "t",
    "measures": {"most": {"max": "amount"}, "last": {"max": "user"}, "all": {"count": True}},
}
MODEL = [
    {"derive": {"group": "area"}},
    {"coopetition": {"step": "2d", "window": 40, "calibrate": False}},
]


def bars(table, name, figure):
    encoding = {"y": {"field": name}, "x": {"field": figure}}
    return {"type": "vega-lite", "table": table, "mark": "bar", "encoding": encoding}


CHARTS = {
    "flow": ("flow", LOYALTY, {}),
    "flow-money": ("flow", [{"loyalty-bin": {"period": "month", "measure": "amount"}}], {}),
    "flow-select": ({"type": "flow", "select": "Aster"}, LOYALTY, {}),
    "river": ({"type": "river", "period": "month"}, [], {}),
    "river-series": ({"type": "river", "period": "month"}, [], {"fields": {"value": "dwell"}}),
    "river-model": ({"type": "river", "show": "coopetition"}, MODEL, {}),
    "river-proposed": ("river", [{"topics": "auto"}], {}),
    "arc": ({"type": "arc", "period": "month", "fit": "all"}, [], {}),
    "arc-unnamed": ("arc", ["transitions"], {"fields": {"place": "none"}}),
    "arc-compared": ({"type": "arc", "compare": ["2024-01", "2024-03"]}, [], {}),
    "swarm": ({"type": "swarm", "rounds": 2}, [{"cluster-places": "100m"}], {}),
    "tree-paths": ({"type": "tree", "method": "paths", "entrances": True}, WEB, {}),
    "tree-links": ({"type": "tree", "views": ["structure", "usage", "sessions"]}, WEB, {}),
    "tree-entered": ({"type": "tree", "entrances": True, "window": "2024"}, WEB, {}),
    "tree-goal": ({"type": "tree", "goal": "/help"}, [*WEB, "subgraph"], {}),
    "plain": (bars("t", "place", "most"), [BY_PLACE], {}),
    "plain-pages": (bars("pages", "page", "views"), WEB, {}),
    "plain-links": (bars("links", "target", "clicks"), WEB, {}),
    "plain-lifecycle": (bars("lifecycle", "provider", "users"), LOYALTY, {}),
    "plain-transitions": (bars("transitions", "origin", "count"), ["transitions"], {}),
    "numbers": ({"type": "numbers", "table": "t"}, [{"aggregate": TOTALS}], {}),
    "facets": ({"type": "flow", "views": "flow"}, LOYALTY, {"facet": "area"}),
}


@pytest.mark.full
@pytest.mark.parametrize("name", CHARTS)
def test_nothing_of_theirs_is_in_the_file(name, log):
    mark, steps, more = CHARTS[name]
    if name != "river-proposed":  # which is safe by default
        assert secrets_in(written(compiled(log, mark, steps, None, **more)))
    chart = compiled(log, mark, steps, **more)
    text = written(chart)
    assert secrets_in(text) == []
    assert "fewer than 10 users behind them" in text
    assert secrets_in(" ".join(chart.findings["text"])) == []
    if name in ("flow-select", "river"):
        assert_sound(chart)


@pytest.mark.full
def test_nor_in_a_reports_page_or_picture(log):
    charts = [{"mark": CHARTS[name][0]} for name in ("flow", "plain")]
    chart = compiled(log, None, [*LOYALTY, BY_PLACE], charts=charts)
    assert secrets_in(chart.to_bytes(".svg").decode()) == []
    page = chart.to_bytes(".html").decode().lower()
    assert "aster" in page
    assert "zqx " not in page  # the page's scripts have every short run of letters
    assert written(chart).count("For privacy, names") == 2  # once in each form


def test_a_flow_traces_the_specs_selection_and_no_other(log, open_chart):
    mark = {"type": "flow", "providers": "Aster", "select": {"period": "2024-02-01", "level": 0}}
    page = open_chart(compiled(log, mark, LOYALTY))
    stated = page.signal("picks")
    assert min(row["selected"] for row in page.data("trace")) >= 10
    page.click_item("cells_0", t=3, source=0)
    assert page.signal("picks") == stated
    page.click_item("clear")
    assert page.data("trace") == []
