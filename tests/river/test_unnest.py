import pandas as pd
import pytest

from tests.river.conftest import transformed
from wakeline import WakelineError, pipeline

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


def test_escapes_in_json_are_decoded():
    rows = unnested([r'["caf\u00e9", "\ud83d\ude00"]', '["café"]']).events.frame()
    assert list(rows["cell"]) == ["café", "😀", "café"]


ORDERS = [
    {"total": 11, "items": [{"sku": "a", "price": 1.0}, {"sku": "b, c", "price": 10.0}]},
    {"total": 7, "items": [{"sku": None, "price": 5.5}, {"sku": "a", "price": 1.5}]},
    {"total": 0, "items": []},
]


@pytest.fixture(params=["jsonl", "parquet"])
def orders(request, tmp_path):
    path, frame = tmp_path / f"orders.{request.param}", pd.DataFrame(ORDERS)
    if request.param == "parquet":
        frame.to_parquet(path)
    else:
        frame.to_json(path, orient="records", lines=True)

    def summed(value, *steps):
        measures = {"n": {"sum": value}}
        job = pipeline.Job(
            {
                "data": path,
                "transforms": [*steps, {"aggregate": {"name": "t", "measures": measures}}],
                "mark": {"type": "numbers", "table": "t"},
            }
        )
        plan = pipeline.validate(pipeline.load(job), job)
        return pipeline.transform(plan, pipeline.read(plan))

    return summed


def test_a_list_of_objects_gives_a_row_for_each(orders):
    data = orders('"items.price"', {"unnest": "items"})
    rows = data.events.frame()
    assert rows["items.sku"].fillna("").tolist() == ["a", "b, c", "", "a", ""]
    assert rows["items.price"].fillna(0).tolist() == [1, 10, 5.5, 1.5, 0]
    assert not data.report.warnings


def test_members_of_one_list_are_not_crossed(orders):
    steps = [{"unnest": {"column": f"items.{name}", "as": name}} for name in ("sku", "price")]
    rows = orders("cast(price as double)", *steps).events.frame()
    found = list(zip(rows["sku"].fillna(""), rows["price"].astype(float).fillna(0), strict=True))
    assert found == [("a", 1), ("b, c", 10), ("", 5.5), ("a", 1.5), ("", 0)]


def test_an_amount_that_would_count_twice_gets_a_warning(orders):
    (warning,) = orders("total", {"unnest": "items"}).report.warnings
    assert "repeats 'total' for each item in 2 of 3 rows" in warning
