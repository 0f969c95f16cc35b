import numpy as np
import pandas as pd
import pytest

from tests.knotline.conftest import SALIENCY
from wakeline import WakelineError, pipeline
from wakeline.sources.sql import cols, sql
from wakeline.sources.synthetic.transactions import BULK, BURST, PROMOTION
from wakeline.transforms.saliency import learning, step
from wakeline.transforms.saliency.features import extract, with_features


def scored(frame, top=None, **options):
    spec = {"transforms": [{"saliency": options}], "mark": "knotline", **(top or {})}
    job = pipeline.Job(spec, frame)
    plan = pipeline.validate(pipeline.load(job), job)
    return pipeline.transform(plan, pipeline.read(plan))


def features_of(frame, **options):
    data = scored(frame, **options)
    found = extract(step.Saliency.model_validate(options), data)
    named = {f"f{index}": feature for index, feature in enumerate(found)}
    events = with_features(data, named).events
    table = data.engine.frame(sql("select $f from $e order by __row", f=cols(named), e=events))
    return table.set_axis([feature.name for feature in found], axis=1)


def test_frequencies_and_watch_lists_match_pandas(orders, tmp_path):
    orders = orders.assign(buyer=orders["buyer"].where(orders.index % 50 > 0))
    (tmp_path / "list.csv").write_text("note,address\nx,Dunmore\n")
    watch = [{"values": ["7001", "10003"]}, {"column": "address", "data": tmp_path / "list.csv"}]
    found = features_of(
        orders, features=[], watch=watch, frequency="5m", **{"pair-frequency": "1h"}
    )
    slots = {length: orders["time"].dt.floor(length) for length in ("5min", "h")}
    expected = [
        orders["seller"].isin([7001, 10003]),
        orders["address"] == "Dunmore",
        orders.groupby(["seller", slots["5min"]])["id"].transform("size"),
        orders.groupby(["seller", "buyer", slots["h"]])["id"].transform("size"),
    ]
    for name, values in zip(found, expected, strict=True):
        np.testing.assert_array_equal(found[name].astype(float), values.astype(float))


def test_words_match_whole_and_in_any_case():
    texts = ["CASH  back!", "cashback", "accredits", None, "5* (wow)", "请返现吧", "a\ncash\nback"]
    frame = pd.DataFrame({"seller": 1, "time": pd.Timestamp("2024-01-01"), "text": texts})
    found = features_of(frame, words=["Cash Back", "credits", "5* (", "返现"])
    assert [np.flatnonzero(found[name]).tolist() for name in found] == [
        *([0, 6], [], [4], [5]),
        [0, 4, 5, 6],
    ]


def test_the_planted_cases_score_high_and_the_promotion_low(chart):
    events = chart.table("events").set_index(["seller", "category"]).sort_index()
    assert events.loc[[BURST[:2], BULK[:2]], "fake"].isna().all()
    assert events.loc[[BURST[:2], BULK[:2]], "saliency"].min() > 0.9
    assert events.loc[PROMOTION[:2], "saliency"].max() < 0.1


def test_rules_and_quality_describe_the_scores(chart):
    events, rules = chart.table("events").dropna(subset="fake"), chart.table("rules")
    assert (rules["saliency"] == (rules["salient"] + 1) / (rules["rows"] + 2)).all()
    assert events.groupby("saliency").size().equals(rules.groupby("saliency")["rows"].sum())
    assert rules["rule"].str.contains("quantity > ").any()
    quality = chart.table("quality").set_index("scope")
    fake = events["fake"].astype(bool)
    assert quality.loc["training", "recall"] == (events["saliency"][fake] > 0.5).mean()
    assert quality.loc["cross-validated", "auc"] > 0.95
    assert "Cross-validated in 5 folds by seller" in chart.notes[0]


def test_counting_only_the_labelled_groups_gives_the_same_tree(orders, chart, monkeypatch):
    monkeypatch.setattr(learning, "_FEW", 1)
    assert scored(orders, **SALIENCY).tables["rules"].frame().equals(chart.table("rules"))


def test_too_many_labels_are_sampled_but_a_rare_class_stays(orders, monkeypatch):
    monkeypatch.setattr(learning, "MAX_TRAINING", 200)
    data = scored(orders, label="fake")
    quality = data.tables["quality"].frame().iloc[0]
    assert quality["salient"] == orders["fake"].sum()
    assert quality["rows"] < 0.7 * orders["fake"].count()
    assert "a sample of about 200" in data.report.warnings[0]


@pytest.mark.parametrize(
    ("yes", "no", "rest", "options"),
    [
        ("Yes", "no", " ", {}),
        (1.0, 0.0, None, {}),
        ("TRUE", "false", None, {}),
        ("fraud", "ok", "pending", {"positive": "Fraud", "negative": ["ok", "fine"]}),
    ],
)
def test_spellings_of_labels(orders, yes, no, rest, options):
    labels = [rest if pd.isna(fake) else yes if fake else no for fake in orders["fake"]]
    quality = scored(orders.assign(fake=labels), label="fake", **options).tables["quality"].frame()
    assert set(quality["rows"]) == {orders["fake"].count()}
    assert set(quality["salient"]) == {orders["fake"].sum()}


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        (["yes"] * 30, {}, "one class only .30 rows, all salient"),
        (["yes", "no", "no"], {}, "too few labels .1 salient and 2 not"),
        (["yes", "maybe"], {}, "'maybe' in 'fake' .row 2. is not a label"),
        (["yes", "no"] * 9, {"features": "time"}, "derive"),
        (["yes", "no"] * 9, {"features": "fake"}, "give the answer away"),
        (["yes", "no"] * 9, {"features": []}, "nothing to learn from"),
        (["yes", "no"] * 9, {"positive": "yes"}, "both `positive` and `negative`"),
        (["yes", "no"] * 9, {"pair-frequency": "often"}, "neither true, false nor a duration"),
    ],
)
def test_bad_labels_and_features_are_explained(orders, labels, options, message):
    with pytest.raises(WakelineError, match=message):
        scored(orders.assign(fake=pd.Series(labels)), label="fake", **options)


def test_a_label_file_needs_an_id(orders, tmp_path):
    with pytest.raises(WakelineError, match="needs `id`"):
        scored(orders.drop(columns="id"), labels=tmp_path / "labels.csv")


def test_without_labels_a_column_is_the_saliency_and_the_sample_is_stratified(orders):
    data = scored(orders, column="amount", sample=80)
    events, sample = data.events.frame(), data.tables["to_label"].frame()
    assert events["saliency"].equals(events["amount"])
    assert len(sample) == 80
    assert sample["id"].is_unique
    assert sample["label"].isna().all()
    bar = events["amount"].mean() + 2 * events["amount"].std(ddof=0)
    offered, held = (t.groupby(["category", t["amount"] > bar]).size() for t in (sample, events))
    assert (offered >= np.minimum(held, offered.max() - 1)).all()
    other = scored(orders, {"seed": 1}, column="amount", sample=80).tables["to_label"].frame()
    assert set(other["id"]) != set(sample["id"])


def test_labelled_rows_are_not_offered_again(chart):
    assert chart.table("to_label")["fake"].isna().all()
