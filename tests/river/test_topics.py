"""`topics`, `classify`, `topic-leaders` and `fold`."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.metrics import precision_score, recall_score
from sklearn.svm import LinearSVC

from tests.river.conftest import transformed
from tests.support import HOSTILE
from wakeline import WakelineError
from wakeline.sources.synthetic.posts import post_counts, post_log, with_spam
from wakeline.transforms.topics.classify import hold_out
from wakeline.transforms.words import terms


def assigned(texts, options):
    data = transformed(pd.DataFrame({"text": texts}), {"topics": options})
    return list(data.events.frame().itertuples(index=False, name=None)), data.report


@pytest.mark.parametrize(
    ("keyword", "hits", "misses"),
    [
        ("tax", ["TAX cut", "a #tax", "(tax)", "买tax了"], ["taxi", "syntax", "http://a.b/tax"]),
        ("#tax", ["no #Tax!"], ["tax", "#taxi"]),
        ("tax*", ["Taxes", "tax"], ["syntax"]),
        ("health care", ["Health\n care"], ["health and care"]),
        ("c++", ["I like C++."], ["c", "ccc"]),
        ("été", ["un ÉTÉ chaud"], ["société"]),
        ("医院", ["去医院看病"], ["医生"]),
    ],
)
def test_keywords_match_whole_words_in_any_case(keyword, hits, misses):
    rows, report = assigned([*hits, *misses, None], {"A": [keyword]})
    assert rows == [(text, "A") for text in hits]
    assert f"skipped {len(misses) + 1} of" in report.warnings[0]
    assert f"row {len(hits) + 1}" in report.warnings[0]


def test_a_post_counts_for_each_of_its_topics_or_for_the_first():
    texts, keywords = ["b a", "b", "neither"], {"A": "a", "B": "b"}
    assert assigned(texts, keywords)[0] == [("b a", "A"), ("b a", "B"), ("b", "B")]
    rows, report = assigned(texts, {"keywords": keywords, "overlap": "first", "other": "Rest"})
    assert rows == [("b a", "A"), ("b", "B"), ("neither", "Rest")]
    assert not report.warnings


def test_keywords_and_topics_are_only_text():
    rows, _ = assigned(
        HOSTILE, {"keywords": {t: [t] for t in HOSTILE if "$" not in t and "\n" not in t}}
    )
    assert {t for t, topic in rows if t == topic} == {
        t for t in HOSTILE if "$" not in t and "\n" not in t
    }


def test_keywords_come_from_a_table(tmp_path):
    (tmp_path / "k.csv").write_text("Topic,Keyword\nA,#a\nB,bee\nA,ant\n")
    rows, _ = assigned(["ant", "bee", "#a"], {"data": str(tmp_path / "k.csv")})
    assert [topic for _, topic in rows] == ["A", "B", "A"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs keywords"),
        ({"A": []}, "in quotes"),
        ({"A": "*"}, "empty"),
        ({"A": "z"}, "no post"),
    ],
)
def test_useless_keywords_are_refused(options, message):
    with pytest.raises(WakelineError, match=message):
        assigned(["a"], options)


@pytest.fixture(scope="module")
def spammed():
    return with_spam(post_log(post_counts(3, 30, 100)), share=0.4, labelled=900)


def test_classify_matches_scikit_learn_and_reports_held_out_figures(spammed):
    data = transformed(spammed, {"classify": {}})
    labelled = spammed.dropna(subset="relevant").drop_duplicates("text")
    truth = (labelled["relevant"] == "yes").to_numpy(bool)
    held, words = hold_out(truth, 0.4, 0), CountVectorizer(analyzer=terms)
    svm = LinearSVC(dual=False).fit(words.fit_transform(labelled["text"][~held]), truth[~held])
    guessed = svm.predict(words.transform(labelled["text"][held]))
    (quality,) = data.tables["classifier"].frame().itertuples()
    assert quality.held_out == pytest.approx(0.4 * len(labelled), abs=1)
    assert quality.precision == precision_score(truth[held], guessed) > 0.85
    assert quality.recall == recall_score(truth[held], guessed) > 0.85
    assert f"precision {quality.precision:.2f}" in data.report.notes[0]
    verdicts = pd.Series(svm.predict(words.transform(spammed["text"])))
    kept = verdicts.where(spammed["relevant"].isna(), spammed["relevant"].isin(["yes"])).astype(
        bool
    )
    assert list(data.events.frame()["text"]) == list(spammed["text"][kept])


def test_each_topic_can_have_its_own_model_from_a_table_of_labels(tmp_path):
    rows = [
        (topic, f"{word} x{n}", "keep" if (word == "fruit") == (topic == "Food") else "drop")
        for topic in ("Food", "Tech")
        for word in ("fruit", "phone")
        for n in range(60)
    ]
    pd.DataFrame(rows, columns=["topic", "text", "verdict"]).to_csv(tmp_path / "l.csv", index=False)
    posts = pd.DataFrame(
        {"topic": ["Food", "Food", "Tech", "Tech"], "text": ["fruit", "phone"] * 2}
    )
    options = {"data": str(tmp_path / "l.csv"), "label": "verdict", "relevant": "keep"}
    data = transformed(posts, {"classify": options})
    assert data.events.frame().to_numpy().tolist() == [["Food", "fruit"], ["Tech", "phone"]]
    assert list(data.tables["classifier"].frame()["topic"]) == ["Food", "Tech"]


@pytest.mark.parametrize(
    ("label", "message"), [("yes", "too few"), (None, "too few"), ("maybe", "'maybe' .row 1.")]
)
def test_classify_needs_labels_of_both_kinds(spammed, label, message):
    with pytest.raises(WakelineError, match=message):
        transformed(spammed.assign(relevant=label), {"classify": {}})


def public_of(topics):
    counts = sorted(Counter(topics).values(), reverse=True)
    for k in range(1, 6):
        if len(topics) >= 2 * k and sum(4 * k * n >= 3 * len(topics) for n in counts) >= k:
            return "single-topic" if k == 1 else "multi-topic"
    return "no-focus"


@pytest.mark.parametrize("influential", [False, True])
def test_publics_and_leaders_match_a_plain_count(influential):
    rng = np.random.default_rng(0)
    rows = [
        (f"u{user:03}", f"t{topic}", user * 7 % 50)
        for user in range(400)
        for topic in rng.choice(8, rng.integers(1, 25), p=rng.dirichlet(np.full(8, 0.4)))
    ]
    posts = pd.DataFrame([*rows, (None, "t0", 0)], columns=["user", "topic", "influence"])
    given = posts if influential else posts.drop(columns="influence")
    data = transformed(given, {"topic-leaders": {"leaders": 10, "per-topic": 2}})
    users = posts.groupby("user").agg(
        public=("topic", public_of),
        topic=("topic", lambda topics: topics.mode()[0]),
        posts=("topic", "size"),
        influence=("influence", "max"),
    )
    assert users["public"].value_counts().min() > 20
    assert (
        data.tables["publics"].frame().set_index("user")["public"].to_dict()
        == users["public"].to_dict()
    )
    single = users["public"] == "single-topic"
    ranked = users.sort_values(
        ["influence"] * influential + ["posts"], ascending=False, kind="stable"
    )
    place = ranked.groupby(["public", users["topic"].where(single, "")]).cumcount()[users.index]
    leaders = users["public"][place < np.where(single, 2, 10)]
    assert list(data.events.frame()["group"].fillna("")) == list(
        posts["user"].map(leaders).fillna("")
    )


def test_a_bound_group_takes_the_place_of_topic_leaders():
    posts = pd.DataFrame({"team": ["a", None]})
    data = transformed(posts, {"topic-leaders": {}}, fields={"group": "team"})
    assert data.roles["group"] == "team" and "publics" not in data.tables


WIDE = pd.DataFrame({"year": [1, 2], "a": [1, 2], "b": [0.5, None]})


def test_fold_makes_a_row_for_each_row_and_column():
    data = transformed(WIDE, {"fold": {"columns": {"b": "Bee", "a": "Ant"}}})
    long = data.events.frame().fillna(-1)[["year", "topic", "value"]].to_numpy().tolist()
    assert long == [[1, "Bee", 0.5], [1, "Ant", 1], [2, "Bee", -1], [2, "Ant", 2]]
    data.binding(value="value").complete("value")
    assert "first: row 2" in data.report.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["a", "c"], "no column 'c'"),
        (["a", "a"], "twice"),
        ({"columns": "a", "key": "year"}, "already"),
    ],
)
def test_fold_refuses_unknown_and_clashing_columns(options, message):
    with pytest.raises(WakelineError, match=message):
        transformed(WIDE, {"fold": options})
