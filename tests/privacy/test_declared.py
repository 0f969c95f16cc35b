"""A transform that only says which columns count users, under a mark with no privacy code."""

import pandas as pd
import pytest

import wakeline
from wakeline.extend import Contract, UserCount
from wakeline.transforms import TRANSFORMS

ROWS = pd.DataFrame(
    {"team": ["Large", "Shy", "Tiny"], "users": [40, 30, 9], "won": [10, 9, 9]}
).assign(rate=lambda rows: rows["won"] / rows["users"])


@pytest.fixture
def drawn(monkeypatch):
    """`distinct` stands in for a transform that makes the table `teams`."""
    counts = {"teams": UserCount("users", parts={"won": ("rate",)})}
    step = TRANSFORMS.model("distinct")
    contract = Contract(adds_tables=("teams",), user_counts=counts)
    monkeypatch.setattr(step, "contract", lambda self, known: contract)
    monkeypatch.setattr(
        step, "apply", lambda self, data: data.adding(teams=data.engine.load("t", ROWS, ("team",)))
    )
    encoding = {"x": {"field": "team"}, "y": {"field": "users"}}
    mark = {"type": "vega-lite", "table": "teams", "mark": "bar", "encoding": encoding}
    spec = {"transforms": ["distinct"], "mark": mark, "privacy": {"min-users": 10}}
    return wakeline.compile(spec, pd.DataFrame({"user": [1]}))


def test_small_rows_go_and_small_parts_are_emptied(drawn):
    copy = drawn._data.tables["_protected_teams"].frame().astype(object)
    rows = copy.where(copy.notna(), None).to_numpy().tolist()
    assert rows == [["Large", 40, 10, 0.25], ["Shy", 30, None, None]]


def test_the_chart_draws_the_copy_and_the_author_keeps_the_table(drawn):
    written = drawn.to_bytes(".vg.json").decode()
    assert "Shy" in written and "Tiny" not in written
    assert drawn.table("teams")["users"].tolist() == [40, 30, 9]
