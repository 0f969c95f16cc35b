"""`classify`: drop irrelevant posts with a linear SVM (EvoRiver, section 6.1).

The model is trained in Python on the labelled posts, and applied in the engine as a table of word
weights. A word counts once in a post, where the paper counts every use: posts are short.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import Field

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Name, Names
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, col, decode, lit, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.step import Column, Contract, Known, Step
from wakeline.transforms.words import count_words, terms

MAX_LABELLED = 200_000
MIN_EXAMPLES = 5  # different posts of each kind, for a model
MIN_OWN = 50  # of each kind, for a topic to have a model of its own
_YES = ("true", "yes", "y", "1", "1.0", "relevant")
_NO = ("false", "no", "n", "0", "0.0", "-1", "irrelevant", "spam")
_SCALE = 10**9  # weights are whole numbers, so that their sum is the same in any order


@dataclass(frozen=True)
class Classifier:
    topic: str | None
    """None for the model of all topics that have none of their own."""
    weights: dict[str, int]
    bias: int
    trained: int
    held_out: int
    precision: float
    recall: float


class Classify(Step):
    """Keep the posts that a linear SVM, trained on labelled posts, finds relevant."""

    short_form = "label"

    label: Name = "relevant"
    """The column that says whether a post is relevant. It is empty for unlabelled posts."""
    data: Source | None = None
    """A table of labelled posts, if they are not among the events. Its text, and any topic, are
    in columns named as the events' are, or `text` and `topic`."""
    relevant: Names = ()
    """The labels that mean relevant; all others then mean not. By default: true, yes, 1 and
    relevant, against false, no, 0, irrelevant and spam."""
    holdout: float = Field(0.4, ge=0.05, le=0.9)
    """The share of labelled posts that is kept out of training, to measure precision and recall."""
    per_topic: bool = True
    """Give each topic with 50 labelled posts of either kind a model of its own."""
    optional: bool = False
    """Keep every post where `label` is left as it is and the data has no such column."""

    def _idle(self, columns: Sequence[str]) -> bool:
        unlabelled = self.label == "relevant" and not match_column(self.label, columns)
        return self.optional and unlabelled and not self.data

    def contract(self, known: Known) -> Contract:
        if self._idle(known.columns):
            return Contract()
        if self.data:
            self._columns(known.run, known.roles.get("text"), None)
        columns = () if self.data else (Column(self.label, ("label",), "text"),)
        return Contract(("text",), ("topic",), columns, adds_tables=("classifier",))

    def apply(self, data: Dataset) -> Dataset:
        if self._idle(data.events.columns):
            data.report.note("classify: no post is labelled (`label`), so all are kept")
            return data
        labelled = self._labelled(data)
        seed = data.run.spec.seed
        kinds = labelled.groupby("topic")["relevant"].agg(["sum", "size"])
        ample = kinds.index[np.minimum(kinds["sum"], kinds["size"] - kinds["sum"]) >= MIN_OWN]
        models = [train(labelled, None, self.holdout, seed)]
        models += [train(labelled[labelled["topic"] == t], t, self.holdout, seed) for t in ample]

        verdicts = self._judge(data, models)
        query = """select model, count(*), count(case when kept then 1 end),
                          min(case when not kept then position end)
                   from $verdicts group by model order by model"""
        tallies = data.engine.rows(sql(query, verdicts=verdicts))
        total, kept = (sum(tally[column] for tally in tallies) for column in (1, 2))
        if not kept:
            raise WakelineError("no post is classified as relevant. Check `label` and `relevant`.")
        rows = []
        for place, posts, passed, _ in tallies:
            model = models[place]
            scope = f" for '{model.topic}'" if model.topic is not None else ""
            data.report.note(
                f"classify{scope}: precision {model.precision:.2f} and recall {model.recall:.2f} "
                f"on {counted(model.held_out, 'held-out post')}; keeps {passed:,} of {posts:,} rows"
            )
            quality = (model.trained, model.held_out, model.precision, model.recall)
            rows.append((model.topic, *quality, posts, passed, place))
        if kept < total:
            first = data.locate(min(tally[3] for tally in tallies if tally[3] is not None))
            data.report.warn(
                f"skipped {total - kept:,} of {total:,} rows as irrelevant (first: {first})"
            )
            data.report.caveat("Left out: {rows} classed as irrelevant.", total - kept, total)
        names = ["topic", "trained", "held_out", "precision", "recall", "posts", "kept", "__order"]
        table = pd.DataFrame(rows, columns=names).astype({"topic": "string"})
        keep = sql("$row in (select position from $all where kept)", row=col(ROW), all=verdicts)
        return data.where(keep).adding(
            classifier=data.engine.load("classifier", table, ("__order",))
        )

    def _columns(
        self, run: Run, text: str | None, topic: str | None
    ) -> tuple[str, str, str | None]:
        """The label, text and any topic column of `data`."""
        assert self.data is not None
        with within("data"):
            header = run.reader(self.data).header()
        label, body = header.find(self.label), header.find(text, "text")
        if not label or not body:
            message = header.lacks("text" if label else self.label)
            raise WakelineError(message, at=("data" if label else "label",))
        return label, body, topic and header.find(topic, "topic")

    def _labelled(self, data: Dataset) -> pd.DataFrame:
        """`body`, `topic` and `relevant` of each different labelled post."""
        table, locate = data.events, data.locate
        label, body = data.column(self.label), data.roles["text"]
        topic = data.roles.get("topic") if self.per_topic else None
        if self.data:
            label, body, topic = self._columns(data.run, body, topic)
            kinds: dict[str, Kind] = {name: "text" for name in (label, body, topic) if name}
            with within("data"):
                reading = data.run.reader(self.data).read(kinds)
            table, locate = reading.table, reading.locate
        query = """select coalesce($body, '') as body, $topic as topic, $label as label,
                          min($row) as position
                   from $table where $label <> '' group by 1, 2, 3 order by 4 limit $most"""
        found = data.engine.frame(
            sql(
                query,
                body=col(body),
                topic=col(topic) if topic else sql("cast(null as varchar)"),
                label=_spelt(label),
                row=col(ROW),
                table=table,
                most=MAX_LABELLED + 1,
            )
        )
        if len(found) > MAX_LABELLED:
            raise WakelineError(
                f"over {MAX_LABELLED:,} different posts are labelled. Train on fewer, or, if all "
                "are labelled, use `filter` instead.",
                at=("label",),
            )
        unknown = found[~found["label"].isin([*_YES, *_NO])]
        if not self.relevant and len(unknown):
            raise WakelineError(
                f"cannot tell whether the label '{unknown['label'].iloc[0]}' "
                f"({locate(int(unknown['position'].iloc[0]))}) means relevant. List those that "
                "do, as in `relevant: [keep]`.",
                at=("label",),
            )
        return found.assign(relevant=found["label"].isin(self._yes))

    @property
    def _yes(self) -> Sequence[str]:
        return [word.strip().lower() for word in self.relevant] or _YES

    def _judge(self, data: Dataset, models: list[Classifier]) -> Table:
        """Each row's `position` (ROW), its `model`, and whether it is `kept`."""
        engine = data.engine
        own = ((model.topic, place) for place, model in enumerate(models[1:], 1))
        model = decode(data.role("topic", lit("")), own, 0)
        label = lit("") if self.data else _spelt(data.column(self.label))
        query = """select $row as position, coalesce($text, '') as body, $model as model,
                          $label as label from $events"""
        posts = engine.view(
            "posts",
            sql(
                query,
                row=col(ROW),
                text=data.role("text"),
                model=model,
                label=label,
                events=data.events,
            ),
        )
        query = "select body, model, min(position) as example from $posts group by body, model"
        texts = engine.store("texts", sql(query, posts=posts))
        words = count_words(texts, "body", ("example", "model"), most=2**31 - 1)
        weights = pd.DataFrame(
            [
                (place, *pair)
                for place, model in enumerate(models)
                for pair in model.weights.items()
            ],
            columns=["model", "word", "weight"],
        )
        biases = pd.DataFrame({"model": range(len(models)), "bias": [m.bias for m in models]})
        query = """
            with scores as (
                select example, sum(weight) as score
                from $words w join $weights x on w.model = x.model and w.word = x.word
                group by example)
            select p.position, p.model,
                   case when p.label <> '' then p.label in ($yes)
                        else coalesce(s.score, 0) + b.bias > 0 end as kept
            from $posts p join $texts t on p.body = t.body and p.model = t.model
                join $biases b on p.model = b.model
                left join scores s on t.example = s.example"""
        tables = {
            "weights": engine.load("weights", weights),
            "biases": engine.load("biases", biases),
        }
        verdicts = sql(query, words=words, posts=posts, texts=texts, yes=list(self._yes), **tables)
        return engine.store("verdicts", verdicts)


def _spelt(label: str) -> Sql:
    return sql("lower(trim(cast($label as varchar)))", label=col(label))


def train(labelled: pd.DataFrame, topic: str | None, holdout: float, seed: int) -> Classifier:
    """Each text is on one side of the split only, so that repeats cannot flatter the figures."""
    posts = labelled.drop_duplicates("body")
    relevant = posts["relevant"].to_numpy(bool)
    if min(relevant.sum(), (~relevant).sum()) < MIN_EXAMPLES:
        raise WakelineError(
            f"{counted(relevant.sum(), 'different post')} labelled relevant and "
            f"{(~relevant).sum():,} irrelevant are too few to train on. Label at least "
            f"{MIN_EXAMPLES} of each, and better hundreds.",
            at=("label",),
        )
    from sklearn.feature_extraction.text import CountVectorizer
    from sklearn.svm import LinearSVC

    held = hold_out(relevant, holdout, seed)
    words = [terms(body) for body in posts["body"]]
    taught = [post for post, unseen in zip(words, held, strict=True) if not unseen]
    if not any(taught):
        raise WakelineError("the labelled posts have no words. Check `fields.text`.", at=("label",))
    vectoriser = CountVectorizer(analyzer=list)
    svm = LinearSVC(dual=False).fit(vectoriser.fit_transform(taught), relevant[~held])
    whole = (svm.coef_[0] * _SCALE).round().astype(np.int64)
    bias = round(svm.intercept_[0] * _SCALE)
    passed, truth = (vectoriser.transform(words) @ whole + bias > 0)[held], relevant[held]
    return Classifier(
        topic=topic,
        weights=dict(zip(vectoriser.get_feature_names_out(), whole.tolist(), strict=True)),
        bias=bias,
        trained=len(taught),
        held_out=len(truth),
        precision=float((passed & truth).sum() / max(passed.sum(), 1)),
        recall=float((passed & truth).sum() / truth.sum()),
    )


def hold_out(relevant: np.ndarray, share: float, seed: int) -> np.ndarray:
    """That share of either kind, but never none or all."""
    held, rng = np.zeros(len(relevant), bool), np.random.default_rng(seed)
    for kind in (True, False):
        places = rng.permutation(np.flatnonzero(relevant == kind))
        held[places[: min(max(round(share * len(places)), 1), len(places) - 1)]] = True
    return held
