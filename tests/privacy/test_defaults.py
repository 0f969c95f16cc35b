"""What holds without `privacy`: words need five users, and names lose addresses and tokens."""

import pandas as pd
import pytest

from tests.privacy.conftest import compiled, written
from wakeline.transforms.topics.propose import propose_topics

RIVER = {"type": "river", "period": "month"}
SECRET = "/reset/9f86d081884c7d659a2feaa0c55ad015?to=ann@example.org"
MASKED = "/reset/[token]?to=[email]"


def saying(crowd, word, users):
    """These users say it before every switch, and in every post on one topic."""
    chosen = crowd["user"].isin([f"u{n}" for n in range(users)])
    chosen &= crowd["text"].str.contains("refund")
    return crowd["text"].where(~chosen, crowd["text"] + f" {word}")


@pytest.mark.parametrize(
    ("mark", "steps"),
    [(RIVER, []), ({"type": "flow", "views": "words"}, ["sessionize", "loyalty-bin"])],
)
def test_a_word_needs_five_users_however_often_they_use_it(mark, steps, crowd):
    log = crowd.assign(text=saying(crowd, "zqxfour", 4))
    text = written(compiled(log.assign(text=saying(log, "zqxforty", 40)), mark, steps, None))
    assert "zqxforty" in text
    assert "zqxfour" not in text


def test_five_are_enough_and_with_no_users_five_rows_are(crowd):
    extra = ["zqxfive"] * 5 + ["zqxfour"] * 4
    log = pd.concat([crowd, crowd.drop_duplicates("user")[:9].assign(text=extra)])
    for data in (log, log.drop(columns="user")):
        text = written(compiled(data, RIVER, least=None))
        assert "zqxfive" in text
        assert "zqxfour" not in text


def test_a_proposed_keyword_needs_five_users():
    texts = ["#tax"] * 5 + ["#school"] * 5 + ["#mine"] * 20
    assert list(propose_topics(texts, users=[*range(10), *[0] * 20])) == ["#school", "#tax"]


BARS = {"type": "vega-lite", "table": "pages", "mark": "bar"}
BARS["encoding"] = {"y": {"field": "page"}, "x": {"field": "views"}}
LOYALTY = [{"loyalty-bin": {"period": "month", "measure": "events"}}]


@pytest.mark.full
@pytest.mark.parametrize(
    ("column", "name", "mark", "steps", "more"),
    [
        ("page", "/help", BARS, ["sessionize", "paths"], {}),
        ("provider", "Aster", {"type": "flow", "select": SECRET}, LOYALTY, {}),
        ("topic", "Tax", RIVER | {"select": SECRET}, [], {}),
        ("place", "Quay", {"type": "arc", "select": SECRET}, [], {}),
        (
            "area",
            "North",
            {"type": "numbers", "table": "t"},
            [{"aggregate": {"name": "t"}}],
            {"facet": "area"},
        ),
    ],
)
def test_names_are_masked(column, name, mark, steps, more, crowd):
    log = crowd.drop(columns="referrer").replace({column: {name: SECRET}})
    text = written(compiled(log, mark, steps, None, **more))
    assert MASKED in text
    assert "9f86d" not in text
    assert "ann@" not in text
    if column == "page":
        assert SECRET in written(compiled(log, mark | {"mask": False}, steps, None))
