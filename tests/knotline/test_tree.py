import math
from collections import defaultdict

import duckdb
import numpy as np
import pandas as pd
import pytest
import sqlglot
from sklearn import metrics
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.tree import DecisionTreeClassifier
from sqlglot import exp

from tests.support import shared
from wakeline.sources.sql import cols
from wakeline.transforms.saliency.boosting import L2, LEAVES, ROUNDS, Booster
from wakeline.transforms.saliency.features import Feature
from wakeline.transforms.saliency.model import MAX_VALUES, Model, encode
from wakeline.transforms.saliency.quality import Quality, folds_of, held_out_scores
from wakeline.transforms.saliency.tree import HIGH, LOW, Node, grow, grower, predict


def entropy(counts):
    return -sum(n / sum(counts) * math.log2(n / sum(counts)) for n in counts if n)


def plain_choice(columns, categorical, salient):
    """C4.5's choice at one node, by brute force: the best gain ratio, or None."""

    def judged(branches):
        groups = defaultdict(list)
        for branch, label in zip(branches, salient, strict=True):
            groups[branch].append(label)
        after = sum(len(g) * entropy([sum(g), len(g) - sum(g)]) for g in groups.values())
        gain = entropy([sum(salient), len(salient) - sum(salient)]) - after / len(salient)
        sizes = [len(g) for g in groups.values()]
        return gain, entropy(sizes), sum(size >= 2 for size in sizes) >= 2

    tests = {}
    for index, column in enumerate(columns):
        values = [None if math.isnan(v) else v for v in column]
        known = [v for v in values if v is not None]
        tests[index, "empty"] = judged([v is None for v in values])
        if categorical[index]:
            tests[index, "value"] = judged(values)
            continue
        least = max(2, min(25, len(known) / 20))
        cuts = [c for c in set(known) if least <= sum(v <= c for v in known) <= len(known) - least]
        if options := [
            judged([None if v is None else v <= c for v in values]) for c in sorted(cuts)
        ]:
            gain, split, _ = max(options, key=lambda option: round(option[0], 12))
            tests[index, "threshold"] = gain - math.log2(len(cuts)) / len(values), split, True
    tests = {key: (gain, split) for key, (gain, split, ok) in tests.items() if ok and gain > 1e-9}
    mean = np.mean([gain for gain, _ in tests.values()]) if tests else 0
    return {key: gain / split for key, (gain, split) in tests.items() if gain >= mean - 1e-12}


def noisy(seed, rows):
    rng = np.random.default_rng(seed)
    columns = [rng.normal(size=rows).round(1), rng.integers(0, 9, rows) * 1.0]
    columns += [rng.integers(0, 4, rows) * 1.0]
    odds = 1.5 * columns[0] + (columns[1] > 5) * 2 - (columns[2] == 1) * 2
    salient = rng.random(rows) < 1 / (1 + np.exp(-odds))
    for column in columns[::2]:
        column[rng.random(rows) < 0.05 + 0.1 * salient] = np.nan
    return columns, [False, False, True], salient


@pytest.mark.parametrize(("seed", "rows"), [(0, 150), (1, 150), (2, 300), (3, 1200)])
def test_every_node_takes_the_best_gain_ratio(seed, rows):
    columns, categorical, salient = noisy(seed, rows)
    root = grow(columns, categorical, salient)
    assert len(list(root.walk())) > 5
    pending = [(root, np.arange(rows))]
    while pending:
        node, own = pending.pop()
        assert node.score == (salient[own].sum() + 1) / (len(own) + 2)
        ratios = plain_choice([c[own] for c in columns], categorical, salient[own].tolist())
        assert bool(ratios) == bool(node.children)
        if node.children:
            assert ratios[node.feature, node.test] == pytest.approx(max(ratios.values()))
            taken = node.branches(columns[node.feature][own])
            pending += [(child, own[taken == b]) for b, child in node.children.items()]


def test_quinlans_weather_example_gives_his_tree():
    outlook, humid, windy = "ssorrrossrsoor", "hhhhnnnhnnnhnh", "ftfffttffftttt"
    columns = [
        np.array([sorted(set(t)).index(c) for c in t], float) for t in (outlook, humid, windy)
    ]
    columns[2][12] = 0
    root = grow(columns, [True] * 3, np.array([c == "y" for c in "nnyyynynyyyyyn"]))
    overcast, rain, sunny = (root.children[code] for code in range(3))
    assert (root.feature, rain.feature, sunny.feature) == (0, 2, 1)
    assert not overcast.children
    assert overcast.score == 5 / 6


def in_duckdb(expression, frame):
    with duckdb.connect() as connection:
        connection.register("frame", frame)
        return connection.sql(f"select {expression.sql('duckdb')} from frame").df().iloc[:, 0]


def scores_in_duckdb(model, columns, frame):
    return model.nodes()["saliency"][in_duckdb(model.expression(columns), frame)].tolist()


def unseen(columns, categorical, salient, fold):
    grown = grower(columns, categorical, salient)
    return held_out_scores(
        lambda some, held: predict(grown(some), [c[held] for c in columns]), fold
    )


def test_boosting_in_sql_scores_as_scikit_learn_does():
    columns, _, salient = noisy(7, 600)
    columns = [column.round(1) for column in columns]  # few values, so that the bins are the same
    features = [
        Feature(n, k, None) for n, k in zip("abc", ["number"] * 2 + ["category"], strict=True)
    ]
    names = ["it's", "b", "c", "d"]
    booster = Booster(features, columns, [[], [], names], cols("abc"))
    fitted = booster.fit(salient, np.arange(600))
    expected, matrix = booster.predict(fitted, np.arange(600)), np.column_stack(booster.inputs)
    peer = HistGradientBoostingClassifier(
        max_iter=ROUNDS, max_leaf_nodes=LEAVES, l2_regularization=L2, early_stopping=False
    )
    np.testing.assert_allclose(
        expected, peer.fit(matrix, salient).predict_proba(matrix)[:, 1], atol=1e-5
    )
    spelt = pd.Series(columns[2]).map(dict(enumerate(names)))
    frame = pd.DataFrame({"a": columns[0], "b": columns[1], "c": spelt})
    np.testing.assert_allclose(in_duckdb(booster.expression(fitted), frame), expected, atol=1e-6)


def test_folds_keep_a_seller_together_or_else_go_by_time():
    rng = np.random.default_rng(0)
    sellers, times, salient = (
        rng.integers(0, 40, 900),
        rng.integers(0, 300, 900),
        rng.random(900) < 0.1,
    )
    fold, by = folds_of(salient, sellers, times, 5, 0)
    assert (by, len(set(fold))) == ("seller", 5)
    assert pd.Series(fold).groupby(sellers).nunique().max() == 1
    fold, by = folds_of(salient, sellers % 3, times, 5, 0)
    spans = pd.Series(times).groupby(fold).agg(["min", "max"])
    assert (by, len(spans)) == ("time", 5)
    assert (spans["min"].to_numpy()[1:] > spans["max"].to_numpy()[:-1]).all()


def test_the_sql_scores_as_the_tree_does_also_for_unseen_and_empty_values():
    columns, categorical, salient = noisy(5, 4000)
    root = grow(columns, categorical, salient)
    features = [
        Feature(n, k, None) for n, k in zip("abc", ["number"] * 2 + ["category"], strict=True)
    ]
    names = ["it's", "b\\", "c", "d"]
    fresh, _, _ = noisy(6, 4000)
    fresh[1][::7], fresh[2][::11] = np.nan, 4
    spelt = pd.Series(fresh[2]).map(dict(enumerate([*names, "unseen"])))
    frame = pd.DataFrame({"a": fresh[0], "b": fresh[1], "c": spelt})
    model = Model(root, features, [[], [], names])
    assert scores_in_duckdb(model, cols("abc"), frame) == predict(root, fresh).tolist()


def test_a_tree_thousands_deep_is_shallow_sql():
    root = node = Node(9000, 10)
    for depth in range(2000):
        node.feature, node.threshold = 0, depth + 0.5
        node.children = {LOW: Node(depth, depth % 3), HIGH: Node(9000 - depth, 5)}
        node = node.children[HIGH]
    model = Model(root, [Feature("x", "number", None)], [[]])
    expression = model.expression(cols("x"))
    assert len(list(sqlglot.parse_one(expression.sql("spark"), "spark").find_all(exp.Case))) == 1
    x = np.arange(-1.0, 2100, 7)
    assert scores_in_duckdb(model, cols("x"), pd.DataFrame({"x": x})) == predict(root, [x]).tolist()
    assert "1.5 < x <= 2.5" in set(model.nodes()["rule"])


def test_more_values_than_have_branches_or_thresholds():
    rng = np.random.default_rng(0)
    x, kind = rng.random(20_000), pd.Series(rng.integers(0, 900, 20_000)).astype(str)
    codes, names = encode(kind, Feature("kind", "category", None))
    salient = x > np.sort(x)[-31]
    assert len(names) == MAX_VALUES
    scores = predict(grow([x, codes], [False, True], salient), [x, codes])
    assert ((scores > 0.5) == salient).all()


def test_quality_agrees_with_scikit_learn():
    rng = np.random.default_rng(0)
    scores = rng.random(500).round(1)
    salient = rng.random(500) < scores**2
    quality = Quality.of(scores, salient)
    assert quality.precision == pytest.approx(metrics.precision_score(salient, scores > 0.5))
    assert quality.recall == pytest.approx(metrics.recall_score(salient, scores > 0.5))
    assert quality.auc == pytest.approx(metrics.roc_auc_score(salient, scores))
    assert quality.average_precision == pytest.approx(
        metrics.average_precision_score(salient, scores)
    )


def test_cross_validation_finds_nothing_in_noise():
    rng = np.random.default_rng(0)
    columns = [rng.integers(0, 12, 3000) * 1.0 for _ in range(3)]
    salient = rng.random(3000) < 0.3
    fold, _ = folds_of(salient, np.arange(3000), np.arange(3000), 5, 0)
    assert np.ptp(np.bincount(fold[salient])) <= 1
    assert Quality.of(predict(grow(columns, [True] * 3, salient), columns), salient).auc > 0.7
    assert Quality.of(unseen(columns, [True] * 3, salient, fold), salient).auc < 0.55


@pytest.mark.full
def test_it_ranks_real_orders_as_well_as_scikit_learns_entropy_tree():
    lines = pd.read_parquet(shared("data/online-retail/lines.parquet"))
    lines = lines[lines["customer_id"].notna() & ~lines["is_cancellation"]]
    slot = lines["time"].dt.floor("5min")
    frequency = lines.groupby(["customer_id", slot])["amount"].transform("size")
    words = [lines["description"].str.contains(rf"(?i)\b{w}\b") for w in ("manual", "postage")]
    plain = [lines["amount"], lines["quantity"], lines["unit_price"]]
    country = pd.factorize(lines["country"])[0]
    columns = [np.asarray(column, float) for column in (*plain, country, *words, frequency)]
    categorical = [index == 3 for index in range(len(columns))]
    salient = lines["later_cancelled"].to_numpy(bool)
    fold, _ = folds_of(salient, pd.factorize(lines["customer_id"])[0], lines.index, 5, 0)
    matrix, theirs, smoothed = np.column_stack(columns), np.zeros(len(fold)), np.zeros(len(fold))
    for held in (fold == number for number in range(5)):
        tree = DecisionTreeClassifier(criterion="entropy", random_state=0)
        theirs[held] = tree.fit(matrix[~held], salient[~held]).predict_proba(matrix[held])[:, 1]
        rows = tree.tree_.n_node_samples[tree.apply(matrix[held])]
        smoothed[held] = (theirs[held] * rows + 1) / (rows + 2)
    ours = Quality.of(unseen(columns, categorical, salient, fold), salient)
    assert ours.auc > Quality.of(theirs, salient).auc + 0.05
    assert ours.auc > Quality.of(smoothed, salient).auc
    assert ours.average_precision > Quality.of(smoothed, salient).average_precision
