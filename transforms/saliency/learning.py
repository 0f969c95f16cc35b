"""Learning a saliency from labelled rows, and measuring it on rows that it has not seen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, cols, lit, sql
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.boosting import Booster
from wakeline.transforms.saliency.features import Feature, extract, with_features
from wakeline.transforms.saliency.labels import Labels
from wakeline.transforms.saliency.model import Model, encode
from wakeline.transforms.saliency.options import SaliencyOptions
from wakeline.transforms.saliency.quality import SALIENT, Quality, folds_of, held_out_scores
from wakeline.transforms.saliency.sampling import row_hash
from wakeline.transforms.saliency.scoring import FIGURE, RULE, SIGN
from wakeline.transforms.saliency.signs import PRIOR, Signed
from wakeline.transforms.saliency.tree import MAX_LEAVES, grower, predict

MAX_TRAINING = 2_000_000
_FEW = 0.05  # of all rows
_KEPT = 1_000_000  # rows
_SHARES = (0.2, 0.4, 0.6, 0.8, 0.95)
_RARE_CLASS = 1_000
_ANNOUNCED = 3  # rules


@dataclass(frozen=True)
class Learnt:
    data: Dataset
    """The events with what the next three read."""
    saliency: Sql
    why: Mapping[str, Sql]
    """`SIGN` and `FIGURE`."""
    rule: Sql
    training: Quality
    held_out: Quality
    folded_by: str
    nodes: Table | None = None
    rules: pd.DataFrame | None = None


def learn(
    options: SaliencyOptions,
    data: Dataset,
    signed: Signed | None,
    labels: Labels,
    rows: int,
    total: int,
) -> Learnt:
    listed = [*(signed.features if signed else ()), *extract(options, data)]
    if not listed:
        raise WakelineError("there is nothing to learn from. List some `features`.")
    features = {f"__feature_{index}": feature for index, feature in enumerate(listed)}
    data, seed = signed.data if signed else data, data.run.spec.seed
    if _FEW * total <= rows and total <= _KEPT:  # learning and scoring then share the features
        query = sql("select * from $events", events=with_features(data, features).events)
        data = data.adding(events=data.engine.store("featured", query, (ROW,)))
        features = {n: replace(f, value=col(n), lookup=None) for n, f in features.items()}
    frame = _training_rows(labels.onto(data), labels, features, rows, total)
    columns, categories = zip(*(encode(frame[n], f) for n, f in features.items()), strict=True)
    salient, everyone = frame["label"].to_numpy() == 1, np.arange(len(frame))
    sellers = pd.factorize(frame["seller"], use_na_sentinel=False)[0]
    fold, by = folds_of(salient, sellers, frame["moment"].to_numpy(), options.folds, seed)
    by = by if by == "seller" or "time" in data.roles else "row order"
    nodes = rules = None

    if options.learner == "boosting":
        booster = Booster(listed, columns, categories, cols(features))
        fitted = booster.fit(salient, everyone)
        seen = booster.predict(fitted, everyone)
        unseen = held_out_scores(partial(booster.score, salient), fold)
        scored, saliency = with_features(data, features), booster.expression(fitted)
        why, rule = {SIGN: lit("model"), FIGURE: lit(0.0)}, sql("cast(null as varchar)")
    else:
        grow = grower(columns, [f.kind == "category" for f in listed], salient, options.min_leaf)

        def score(some: Integers, held: Integers) -> Floats:
            return predict(grow(some), [column[held] for column in columns])

        model = Model(grow(everyone), listed, categories)
        seen = predict(model.root, columns)
        unseen = held_out_scores(score, fold)
        found = model.nodes()
        nodes, rules = data.engine.load("nodes", found, ("node",)), _rules(found)
        scored, saliency, rule = (
            _at_nodes(data, model, features, nodes),
            col("__leaf"),
            col("__rule"),
        )
        why = {SIGN: lit(RULE), FIGURE: sql("cast(__node as double)")}
        if signed:
            share = _model_weight(unseen, columns[0], salient)
            seen, unseen = (share * s + (1 - share) * columns[0] for s in (seen, unseen))
            mixed = "$share * __leaf + (1 - $share) * $prior"
            saliency = sql(mixed, share=share, prior=col(PRIOR))
    if signed:  # a sign is a plainer reason than a rule
        either = "case when $prior > $half then $sign else $other end"
        why = {
            name: sql(either, prior=col(PRIOR), half=SALIENT, sign=col(name), other=other)
            for name, other in why.items()
        }
    training, held_out = Quality.of(seen, salient), Quality.of(unseen, salient)
    learnt = Learnt(scored, saliency, why, rule, training, held_out, by, nodes, rules)
    _announce(data, learnt, len(np.unique(fold)))
    return learnt


def _model_weight(unseen: Floats, prior: Floats, salient: Flags) -> float:
    """How much of the saliency is the tree's, and not the signs'.

    A tree from a few labels ranks worse than the signs alone. So it gets the least share whose
    held-out average precision is within the noise of the best.
    """
    mixes = (share * unseen + (1 - share) * prior for share in _SHARES)
    precisions = np.array([Quality.of(mix, salient).average_precision for mix in mixes])
    return _SHARES[np.argmax(precisions >= precisions.max() - 0.25 / np.sqrt(salient.sum()))]


def _at_nodes(
    data: Dataset, model: Model, features: Mapping[str, Feature], nodes: Table
) -> Dataset:
    """The events, each with the node that scores it."""
    names = list(features)
    tested = sorted({node.feature for node in model.root.walk() if node.children})
    placed = with_features(data, {names[index]: features[names[index]] for index in tested})
    placed = placed.with_columns({"__node": model.expression(cols(names))})
    query = """select * from $events left join (
                   select node as __number, rule as __rule, saliency as __leaf
                   from $nodes) known on __node = __number"""
    joined = data.engine.view("events", sql(query, events=placed.events, nodes=nodes), (ROW,))
    return placed.adding(events=joined)


def _rules(nodes: pd.DataFrame) -> pd.DataFrame:
    """One for each leaf, highest first."""
    rules = nodes.loc[nodes["leaf"], ["rule", "saliency", "rows", "salient"]]
    rules = rules.sort_values(["saliency", "rule"], ascending=[False, True], ignore_index=True)
    return rules.assign(rank=rules.index + 1)[["rank", *rules.columns]]


def _training_rows(
    data: Dataset, labels: Labels, features: Mapping[str, Feature], rows: int, total: int
) -> pd.DataFrame:
    data = data.where(sql("$label is not null", label=labels.value))
    if rows > MAX_TRAINING:
        # A rare class is kept whole, or it might vanish.
        tally = "select sum($label) from $events"
        salient = int(data.engine.row(sql(tally, label=labels.value, events=data.events))[0])
        rare = int(salient <= rows / 2) if min(salient, rows - salient) < _RARE_CLASS else -1
        bar = f"{int(MAX_TRAINING / rows * 16**8):08x}"
        drawn = "$label = $rare or $hash < $bar"
        data = data.where(sql(drawn, label=labels.value, rare=rare, hash=row_hash(data), bar=bar))
        data.report.warn(
            f"learnt from a sample of about {MAX_TRAINING:,} of the {rows:,} labelled rows"
        )
    # Counting only the labelled rows' groups is less work, and the tree may not test the count.
    few = rows < _FEW * total
    if few:
        kept = sql("select * from $events", events=data.events)
        data = data.adding(events=data.engine.store("labelled", kept))
    query = sql(
        """select $features, $label as label, $seller as seller, $moment as moment
           from $events order by $row""",
        features=cols(features),
        label=labels.value,
        seller=data.role("seller", lit(0)),
        moment=sql("coalesce($i, 0)", i=col(INSTANT if "time" in data.roles else ROW)),
        events=with_features(data, features, few).events,
        row=col(ROW),
    )
    return data.engine.frame(query)


def _announce(data: Dataset, learnt: Learnt, folds: int) -> None:
    training, held_out, rules = learnt.training, learnt.held_out, learnt.rules
    what = "by boosting" if rules is None else counted(len(rules), "rule")
    data.report.note(
        f"learnt {what} from {training.rows:,} labels, {training.salient:,} of them salient. "
        f"Cross-validated in {folds} folds by {learnt.folded_by}: {held_out}. "
        f"On the training rows: {training}"
    )
    if held_out.is_weak and (rules is None or len(rules) > 1):
        data.report.warn(
            "on rows that it has not seen, the model is hardly better than chance. Add features "
            "or labels" + ", or try `signs: true` and `learner: boosting`" * (rules is not None)
        )
    if rules is None:
        return
    if len(rules) == 1:
        data.report.warn(
            "no feature tells the salient rows from the rest, so the labels change no rank. Add "
            "features or labels"
        )
        return
    if len(rules) >= MAX_LEAVES:
        data.report.warn(f"the tree stopped growing at {MAX_LEAVES:,} leaves. Raise `min-leaf`")
    likely = rules[rules["saliency"] > SALIENT].sort_values(
        "salient", ascending=False, kind="stable"
    )
    for rule in (likely if len(likely) else rules).head(_ANNOUNCED).to_dict("records"):
        data.report.note(
            f"saliency {rule['saliency']:.2f} ({rule['salient']:,} of {rule['rows']:,} labels) "
            f"where {_printable(rule['rule'])}"
        )


def _printable(rule: str) -> str:
    """Values from the data must not steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in rule)
