"""`saliency`: score every transaction, from the labelled ones or else by its own signs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import ClassVar

import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.roles import match_column
from wakeline.sources.sql import ROW, Sql, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.features import DEFAULT_ROLES
from wakeline.transforms.saliency.labels import LABEL, Labelling, has_rows
from wakeline.transforms.saliency.learning import Learnt, learn
from wakeline.transforms.saliency.options import SaliencyOptions
from wakeline.transforms.saliency.quality import SALIENT
from wakeline.transforms.saliency.sampling import to_label
from wakeline.transforms.saliency.scoring import (
    FIGURE,
    INVOICE,
    REPEAT,
    ROUTINE,
    SIGN,
    SPLIT,
    TABLE,
    Scoring,
)
from wakeline.transforms.saliency.signs import PRIOR, Signed, with_signs
from wakeline.transforms.step import Column, Contract, Known, Step

MIN_LABELS, MIN_OF_EACH = 10, 2
_SALIENCY = "saliency"
_QUALITY = {
    "scope": "string",
    "rows": "int64",
    "salient": "int64",
    **dict.fromkeys(("precision", "recall", "auc", "average_precision", "base_rate"), "float64"),
    "folds": "string",
}
_RULES = {"rank": "int64", "rule": "string", "saliency": "float64"} | dict.fromkeys(
    ("rows", "salient"), "int64"
)


class Saliency(SaliencyOptions, Step):
    """Add the columns `saliency`, from 0 to 1, and `reason`: how suspicious a row is, and why."""

    own_roles: ClassVar = INVOICE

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
        if self.peers:
            columns.append(Column(self.peers, ("peers",)))
        for index, name in enumerate(self.features or ()):
            if self.label and match_column(name, [self.label]):
                message = f"'{name}' is the label, so it would give the answer away. Remove it."
                raise WakelineError(message, at=("features", index))
        pairs = self.pair_frequency
        watched = any(not watch.column for watch in self.watch)
        needed = {
            "seller": self.frequency or pairs or watched or self.limit,
            "amount": self.limit,
            "buyer": pairs,
            "time": self.frequency or not isinstance(pairs, bool) or self.limit,
            "text": self.words,
        }
        return Contract(
            roles=tuple(role for role, wanted in needed.items() if wanted),
            optional=("seller", "buyer", "time", "text", "invoice", "saliency", *DEFAULT_ROLES),
            columns=tuple(columns),
            adds_columns=(_SALIENCY, _reason_name(known.columns)),
            adds_roles={"saliency": match_column(_SALIENCY, known.columns) or _SALIENCY},
            adds_tables=("rules", "quality", "to_label", TABLE),
        )

    def apply(self, data: Dataset) -> Dataset:
        labelling = Labelling.of(self, tuple(data.events.columns))
        labels = labelling.find(data)
        rows = salient = total = 0
        if self.label or labels.filed:
            query = "select count($label), coalesce(sum($label), 0), count(*) from $events"
            tally = sql(query, label=labels.value, events=labels.onto(data).events)
            rows, salient, total = map(int, data.engine.row(tally))
        enough = rows >= MIN_LABELS and min(salient, rows - salient) >= MIN_OF_EACH
        column = data.column(self.column) if self.column else data.roles.get("saliency")
        if self.label and not (enough or self.labels or column or self.signs):
            values = ", and check `positive` and `negative`" if self.positive else ""
            raise WakelineError(
                f"{_too_few_labels(rows, salient)}. {_LEARNING}. Label more rows{values}, or set "
                "`signs: true`, or name a `column` to use as the saliency.",
                at=("label",),
            )
        signed = self._signed(data, (self.signs or bool(self.limit)) if enough else not column)
        learnt = learn(self, data, signed, labels, rows, total) if enough else None
        unlabelled = "column" if column else "signs" if signed else "none"
        scoring = Scoring(
            origin=self.learner if learnt else unlabelled,
            column=None if learnt else column,
            held_out=learnt.held_out if learnt else None,
            folded_by=learnt.folded_by if learnt else "",
            peers=self.peers and data.column(self.peers),
            slot=signed.slot if signed else "",
            limit=self.limit,
            checked=signed.checked if signed else [],
            id_columns=signed.id_columns if signed else [],
            labelling=labelling.plain(),
            before=data.events.name,
        )
        if not learnt:
            _report_source(data, scoring, rows, salient)
        elif not (signed or self.label or self.features or column):
            data.report.note("the labels replace the signs. To learn from both, set `signs: true`")
        reason = _reason_name(data.events.columns)
        scored = _scored(data, scoring, learnt, signed, reason)
        scoring = scoring.model_copy(update={"after": scored.events.name})
        nodes = learnt and learnt.nodes
        nodes = nodes or data.engine.view("nodes", sql("select 0 as node where false"))
        return _with_tables(scored, learnt).adding(
            to_label=to_label(labels.onto(scored), labels.value, self.sample, reason),
            **{TABLE: scoring.on(nodes)},
        )

    def _signed(self, data: Dataset, wanted: bool) -> Signed | None:
        peers = data.column(self.peers) if self.peers else data.roles.get("category")
        return with_signs(data, peers, self.limit) if wanted else None


_LEARNING = f"Learning takes {MIN_LABELS} labels, with {MIN_OF_EACH} of each class"


def _reason_name(columns: Sequence[str]) -> str:
    """A column of the user's own is never replaced."""
    taken = any(name.strip().casefold() == "reason" for name in columns)
    return "saliency_reason" if taken else "reason"


def _too_few_labels(rows: int, salient: int) -> str:
    if not rows:
        return "no row is labelled"
    if salient in (0, rows):
        which = "salient" if salient else "not salient"
        return f"the labels have one class only ({counted(rows, 'row')}, all {which})"
    return f"there are too few labels ({salient:,} salient and {rows - salient:,} not)"


def _report_source(data: Dataset, scoring: Scoring, rows: int, salient: int) -> None:
    """A label file starts empty and grows, so its first labels must not stop the chart."""
    source = {
        "column": f"the saliency is '{scoring.column}'",
        "signs": "the saliency is how far each row is from what is usual",
        "none": "every row has a saliency of 0.5. Bind `amount` under `fields` to score rows by it",
    }[scoring.origin]
    tell = data.report.warn if rows or scoring.origin == "none" else data.report.note
    tell(
        f"{_too_few_labels(rows, salient)}, so {source}. {_LEARNING}; "
        "`wakeline table SPEC to_label` lists rows to label"
    )


def _scored(
    data: Dataset, scoring: Scoring, learnt: Learnt | None, signed: Signed | None, name: str
) -> Dataset:
    """The events with their saliency and its reason, and no column of the working."""
    nothing = sql("cast(null as varchar)")
    columns: Mapping[str, Sql]
    if learnt:
        scored, columns = learnt.data, {_SALIENCY: learnt.saliency, **learnt.why}
    elif signed:
        scored, columns = signed.data, {_SALIENCY: col(PRIOR)}
    else:  # 0.5 is what equation 2 gives for a leaf with no rows
        given = sql("cast($c as double)", c=col(scoring.column)) if scoring.column else lit(0.5)
        scored, columns = data, {_SALIENCY: given, SIGN: nothing, FIGURE: lit(0.0)}
    scored = scored.with_columns(columns)
    saliency = scored.column(_SALIENCY)
    reason = lit(f"scored by {scoring.column}") if scoring.column else nothing
    if learnt or signed:
        reason = sql(
            "case when $saliency > $half then coalesce($sign, $rule) end",
            saliency=col(saliency),
            half=SALIENT,
            sign=scoring.reason(data),
            rule=learnt.rule if learnt else nothing,
        )
    scored = scored.with_columns({name: reason})
    wanted = {*data.events.types, *scored.events.columns, SIGN, FIGURE, REPEAT, ROUTINE, SPLIT}
    kept = cols(column for column in scored.events.types if column in wanted)
    query = sql("select $kept from $events", kept=kept, events=scored.events)
    return scored.adding(events=data.engine.view("events", query, (ROW,))).binding(
        saliency=saliency
    )


def _with_tables(data: Dataset, learnt: Learnt | None) -> Dataset:
    rows, rules = [], pd.DataFrame(columns=list(_RULES))
    if learnt:
        scopes = [("training", learnt.training, None)]
        for scope, one, by in [*scopes, ("cross-validated", learnt.held_out, learnt.folded_by)]:
            rows.append((scope, *astuple(one), one.base_rate, by))
        rules = rules if learnt.rules is None else learnt.rules
    quality = pd.DataFrame(rows, columns=list(_QUALITY))
    return data.adding(
        rules=data.engine.load("rules", rules.astype(_RULES), ("rank",)),
        quality=data.engine.load("quality", quality.astype(_QUALITY), ("scope",)),
    )
