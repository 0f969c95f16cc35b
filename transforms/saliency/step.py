"""`saliency`: score every transaction with a tree that is grown from the labelled ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, dataclass

import pandas as pd

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.report import counted
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.features import DEFAULT_ROLES, Feature, extract, with_features
from wakeline.transforms.saliency.labels import LABEL, Labelling, Labels, has_rows
from wakeline.transforms.saliency.model import Model, encode
from wakeline.transforms.saliency.options import SaliencyOptions
from wakeline.transforms.saliency.quality import SALIENT, Quality, held_out_scores, stratified_folds
from wakeline.transforms.saliency.sampling import lot, to_label
from wakeline.transforms.saliency.tree import MAX_LEAVES, grow, predict
from wakeline.transforms.step import Column, Contract, Known, Step

MIN_LABELS, MIN_OF_EACH = 10, 2
MAX_TRAINING = 2_000_000
_FEW = 0.05  # of all rows
_RARE_CLASS = 1_000
_ANNOUNCED = 3  # rules
_SALIENCY = "saliency"
_QUALITY = {"scope": "string", "rows": "int64", "salient": "int64"} | dict.fromkeys(
    ("precision", "recall", "auc", "average_precision"), "float64"
)
_RULES = {"rank": "int64", "rule": "string", "saliency": "float64"} | dict.fromkeys(
    ("rows", "salient"), "int64"
)


@dataclass(frozen=True)
class Scored:
    """Where the saliency came from. With neither a tree nor a column, all rows have the same."""

    held_out: Quality | None = None
    column: str | None = None
    before: Table | None = None
    after: Table | None = None

    def unscored(self, data: Dataset) -> Dataset:
        """The same rows without the joins of scoring, for queries that need no saliency."""
        untouched = data.events is self.after
        return data.adding(events=self.before) if self.before and untouched else data


class Saliency(SaliencyOptions, Step):
    """Add the column `saliency`: how like the rows labelled salient each row is, from 0 to 1."""

    def contract(self, known: Known) -> Contract:
        labelling = Labelling.of(self, known.columns)
        columns = [Column(name, ("features", i)) for i, name in enumerate(self.features or ())]
        columns += [Column(name, ("id", i), "id") for i, name in enumerate(labelling.ids)]
        columns += [
            Column(watch.column, ("watch", i, "column"), "id")
            for i, watch in enumerate(self.watch)
            if watch.column
        ]
        in_file = LABEL if self.labels else None
        if self.labels and has_rows(self.labels):
            with within("labels"):
                _, in_file = labelling.check_header(known.run, self.labels)
        if self.label and not (in_file and match_column(self.label, [in_file])):
            columns.append(Column(self.label, ("label",)))
        if self.column:
            columns.append(Column(self.column, ("column",), "number"))
        for index, name in enumerate(self.features or ()):
            if self.label and match_column(name, [self.label]):
                message = f"'{name}' is the label, so it would give the answer away. Remove it."
                raise WakelineError(message, at=("features", index))
        pairs = self.pair_frequency
        needed = {
            "seller": self.frequency or pairs or any(not watch.column for watch in self.watch),
            "buyer": pairs,
            "time": self.frequency or not isinstance(pairs, bool),
            "text": self.words,
        }
        return Contract(
            roles=tuple(role for role, wanted in needed.items() if wanted),
            optional=("seller", "buyer", "saliency", *DEFAULT_ROLES),
            columns=tuple(columns),
            adds_columns=(_SALIENCY,),
            adds_roles={"saliency": match_column(_SALIENCY, known.columns) or _SALIENCY},
            adds_tables=("rules", "quality", "to_label"),
        )

    def apply(self, data: Dataset) -> Dataset:
        labelling = Labelling.of(self, tuple(data.events.columns))
        labels = labelling.find(data)
        query = "select count($label), coalesce(sum($label), 0), count(*) from $events"
        tally = data.engine.row(sql(query, label=labels.value, events=labels.onto(data).events))
        rows, salient, total = map(int, tally)
        if rows >= MIN_LABELS and min(salient, rows - salient) >= MIN_OF_EACH:
            data = self._learn(data, labels, rows, total)
        else:
            data = self._do_without(data, rows, salient)
        data = data.binding(saliency=data.column(_SALIENCY))
        offered = to_label(labels.onto(data), labels.value, self.sample)
        return data.adding(labelling, to_label=offered)

    def _learn(self, data: Dataset, labels: Labels, rows: int, total: int) -> Dataset:
        features = {f"__feature_{i}": feature for i, feature in enumerate(extract(self, data))}
        if not features:
            raise WakelineError("there is nothing to learn from. List some `features`.")
        frame = _training_rows(labels.onto(data), labels, features, rows, total)
        columns, categories = zip(*(encode(frame[n], f) for n, f in features.items()), strict=True)
        categorical = [feature.kind == "category" for feature in features.values()]
        salient = frame["label"].to_numpy() == 1

        root = grow(columns, categorical, salient, self.min_leaf)
        model = Model(root, list(features.values()), categories)
        folds = min(self.folds, int(salient.sum()), int((~salient).sum()))
        fold = stratified_folds(salient, folds, data.run.spec.seed)
        unseen = held_out_scores(columns, categorical, salient, fold, self.min_leaf)
        qualities = {
            "training": Quality.of(predict(root, columns), salient),
            "cross-validated": Quality.of(unseen, salient),
        }
        rules = model.rules()
        _announce(data, rules, qualities, folds)
        tested = sorted({node.feature for node in root.walk() if node.children})
        names = list(features)
        scored = with_features(data, {names[i]: features[names[i]] for i in tested})
        scored = scored.with_columns({_SALIENCY: model.expression(cols(names))})
        origin = Scored(qualities["cross-validated"], before=data.events, after=scored.events)
        return _with_tables(scored, rules, qualities).adding(origin)

    def _do_without(self, data: Dataset, rows: int, salient: int) -> Dataset:
        """A label file starts empty and grows, so its first labels must not stop the chart."""
        column = data.column(self.column) if self.column else data.roles.get("saliency")
        if not rows:
            lack = "no row is labelled"
        elif salient in (0, rows):
            which = "salient" if salient else "not salient"
            lack = f"the labels have one class only ({counted(rows, 'row')}, all {which})"
        else:
            lack = f"there are too few labels ({salient:,} salient and {rows - salient:,} not)"
        advice = (
            f"Learning takes {MIN_LABELS} labels, with {MIN_OF_EACH} of each class; "
            "`wakeline table SPEC to_label` lists rows to label"
        )
        if self.label and not self.labels and not column:
            values = ", and check `positive` and `negative`" if self.positive else ""
            raise WakelineError(
                f"{lack}. Learning takes {MIN_LABELS} labels, with {MIN_OF_EACH} of each class. "
                f"Label more rows{values}, or name a `column` to use as the saliency.",
                at=("label",),
            )
        source = f"the saliency is '{column}'" if column else "every row has a saliency of 0.5"
        tell = data.report.note if column and not rows else data.report.warn
        tell(f"{lack}, so {source}. {advice}")
        # 0.5 is what equation 2 gives for a leaf with no rows.
        score = sql("cast($column as double)", column=col(column)) if column else lit(0.5)
        scored = data.with_columns({_SALIENCY: score}).adding(Scored(column=column))
        return _with_tables(scored, pd.DataFrame(columns=list(_RULES)), {})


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
        drawn = "$label = $rare or $lot < $bar"
        data = data.where(sql(drawn, label=labels.value, rare=rare, lot=lot(data), bar=bar))
        data.report.warn(
            f"learnt from a sample of about {MAX_TRAINING:,} of the {rows:,} labelled rows"
        )
    # Counting only the labelled rows' groups is less work, and the tree may not test the count.
    few = rows < _FEW * total
    if few:
        kept = sql("select * from $events", events=data.events)
        data = data.adding(events=data.engine.store("labelled", kept))
    query = sql(
        "select $features, $label as label from $events order by $row",
        features=cols(features),
        label=labels.value,
        events=with_features(data, features, few).events,
        row=col(ROW),
    )
    return data.engine.frame(query)


def _announce(
    data: Dataset, rules: pd.DataFrame, qualities: Mapping[str, Quality], folds: int
) -> None:
    training, held_out = qualities.values()
    data.report.note(
        f"learnt {counted(len(rules), 'rule')} from {training.rows:,} labels, "
        f"{training.salient:,} of them salient. Cross-validated in {folds} folds: {held_out}. "
        f"On the training rows: {training}"
    )
    if len(rules) == 1:
        data.report.warn(
            "no feature tells the salient rows from the rest, so all have the same saliency. Add "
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


def _with_tables(data: Dataset, rules: pd.DataFrame, qualities: Mapping[str, Quality]) -> Dataset:
    quality = pd.DataFrame(
        [(scope, *astuple(one)) for scope, one in qualities.items()], columns=list(_QUALITY)
    )
    return data.adding(
        rules=data.engine.load("rules", rules.astype(_RULES), ("rank",)),
        quality=data.engine.load("quality", quality.astype(_QUALITY), ("scope",)),
    )
