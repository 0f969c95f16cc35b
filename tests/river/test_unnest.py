import pandas as pd
import pytest

from tests.river.conftest import transformed
from wakeline import WakelineError

ITEMS = [["b", "a c", "b"], [], ["é"], ["a c", "d"]]
FORMS = {
    "tags": ["<b><a c><b>", None, "<é>", "<a c><d>"],
    "semicolons": ["b; a c ;;b", " ", "é", "a c;d;"],
    "bars": ["b|a c|b", None, "é", "a c|d"],
    "json": ['["b", "a c", "b"]', "[]", '["é", null]', '["a c","d"]'],
    "python": ["['b', 'a c', 'b']", "[]", "['é']", "[a c, d]"],
    "lists": ITEMS,
}


def unnested(cells, **options):
    frame = pd.DataFrame({"n": range(len(cells)), "cell": cells})
    return transformed(frame, {"unnest": {"column": "cell", **options}})


@pytest.mark.parametrize("form", FORMS)
def test_each_item_gets_a_row_in_the_cells_order(form):
    rows = unnested(FORMS[form], **{"as": "item"}).events.frame()
    found = [
        (n, None, None) if pd.isna(item) else (n, item, order)
        for n, item, order in rows[["n", "item", "item_order"]].itertuples(index=False)
    ]
    assert found == [
        row
        for n, items in enumerate(ITEMS)
        for row in [(n, item, at + 1) for at, item in enumerate(items)] or [(n, None, None)]
    ]


def test_quoted_items_keep_their_commas_and_quotes():
    rows = unnested([r'["a, b", "say \"hi\"", "[x]"]']).events.frame()
    assert list(rows["cell"]) == ["a, b", 'say "hi"', "[x]"]


def test_the_delimiter_is_text_and_two_columns_multiply():
    frame = pd.DataFrame({"a": ["1.*2"], "b": ["x y"]})
    steps = {"unnest": {"column": "a", "by": ".*"}}, {"unnest": {"column": "b", "by": " "}}
    rows = transformed(frame, *steps).events.frame()
    assert list(rows["a"] + rows["b"]) == ["1x", "1y", "2x", "2y"]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["a b"], {}, "cannot tell what separates"),
        (["a;b"], {"as": "n"}, "already have a column 'n'"),
        ([";", ";"], {}, "empty in every row"),
        (["a", "a;" * 10_001], {}, r"10,001 items \(row 2\)"),
    ],
)
def test_faults_are_named(cells, options, message):
    with pytest.raises(WakelineError, match=message):
        unnested(cells, **options)
