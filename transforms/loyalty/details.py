"""What the events say of each user besides loyalty: satisfaction, and the words before a switch."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.stored import read_loyalty, read_users
from wakeline.transforms.sessionize import SINCE, UNTIL, Runs, Sessions
from wakeline.transforms.window import Window
from wakeline.transforms.words import MIN_WORD_USERS, count_words

EVERY_WORD = ""  # stands for the events before a switch themselves

_CANDIDATES = 150
_CHANCE, _LIFT = 0.05, 1.25
_SAMPLE = 1_000_000  # texts that are enough to tell how common a word is
_STRIDES = (10_007, 1_009, 101, 11)  # primes, so that they keep step with no clock or calendar


def satisfaction(data: Dataset, providers: Sequence[str], window: Window | None) -> pd.DataFrame:
    """Each `user` (a number) with a mean `score` at these providers."""
    known = data.tables["_history"].read(read_loyalty).about.providers
    query = sql(
        """select "user", avg(score) as score from $scores
           where $shown and $dated and score is not null group by 1""",
        scores=data.tables["_scores"],
        shown=True if set(known) <= set(providers) else sql("provider in ($p)", p=providers),
        dated=_dated(window, col("time")),
    )
    rows = _numbered(data, data.engine.frame(query))
    return rows.round(9).sort_values("user", ignore_index=True)  # sums vary with thread order


def switch_words(
    data: Dataset, providers: Sequence[str], window: Window | None, stop_words: Sequence[str]
) -> pd.DataFrame:
    """The words of the events just before a switch from or to one of `providers`.

    Columns: `user`, `source` and `target` (all numbers), `word`, `count`, and `rate`, which is the
    share of all events that have the word.
    """
    engine, rule = data.engine, Sessions.of(data.tables["sessions"]).switches
    before = f"between s.{SINCE} and s.{UNTIL}" if rule == "between" else f"= s.{UNTIL}"
    events = runs.data.events if (runs := Runs.of(data)) else data.events
    query = sql(
        f"""select s."user", s.source, s.target, $text as said
            from $switches s join $events e
              on s."user" = $user and e.{INSTANT} {before} and s.source = $provider
            where (s.source in ($shown) or s.target in ($shown))
              and $dated and $text is not null""",
        **{role: col(data.roles[role], "e") for role in ("text", "user", "provider")},
        switches=data.tables.get("_switches", data.tables["switches"]),
        events=events,
        shown=providers,
        dated=_dated(window, col("time", "s")),
    )
    triggers, by = engine.store("triggers", query), ("user", "source", "target")
    texts, total = _texts(data.adding(events=events), window)
    # All events are counted along with them, under no source: cutting text is slow to set up.
    query = sql(
        """select "user", source, target, said, cast(1 as bigint) as n from $triggers
           union all select (select min("user") from $triggers), null, null, said, n from $texts""",
        triggers=triggers,
        texts=texts,
    )
    both = engine.view("said", query)
    query = sql(
        """select * from $words union all
           select "user", source, target, $every, count(*) from $triggers group by 1, 2, 3""",
        words=count_words(
            both, "said", by, most=_CANDIDATES, stop_words=stop_words, weight="n", ranked="source"
        ),
        every=EVERY_WORD,
        triggers=triggers,
    )
    rows = engine.frame(query)
    overall = rows[rows["source"].isna()].set_index("word")["count"]
    rows = _numbered(data, rows)
    rates = rows["word"].map(overall).astype(float).fillna(1) / max(total, 1)
    names = pd.Index(data.tables["_history"].read(read_loyalty).about.providers)
    rows = rows.assign(
        **{end: names.get_indexer(pd.Index(rows[end])) for end in by[1:]},
        rate=rates.where(rows["word"] != EVERY_WORD, 1),
    )
    rows = rows[(rows["source"] >= 0) & (rows["target"] >= 0)]
    return rows.astype({"word": "str"}).sort_values([*by, "word"], ignore_index=True)


def standing_out(said: pd.DataFrame) -> pd.Series:
    """For the words of `switch_words` that are more common there than chance allows: how many
    times as common. The variance is taken over users, since each repeats their own words."""
    counts = said.groupby(["word", "user"])["count"].sum().astype(float)
    words = said.groupby("word")["rate"].first().drop(EVERY_WORD, errors="ignore")
    if words.empty:
        return words
    every = counts.index.get_level_values("word") == EVERY_WORD
    events, counts = counts[every].droplevel("word"), counts[~every]
    crossed = counts * events.reindex(counts.index.get_level_values("user")).to_numpy()
    sums = pd.DataFrame({"n": counts, "square": counts**2, "crossed": crossed, "users": 1})
    sums, expected = sums.groupby("word").sum(), words * events.sum()
    variance = sums["square"] - 2 * words * sums["crossed"] + words**2 * (events**2).sum()
    score = (sums["n"] - expected) / np.sqrt(np.maximum(variance, expected * (1 - words)) + 1e-9)
    lift = sums["n"] / expected
    clear = score > -NormalDist().inv_cdf(_CHANCE / len(words))
    return lift[clear & (lift >= _LIFT) & (sums["users"] >= MIN_WORD_USERS)]


def _texts(data: Dataset, window: Window | None) -> tuple[Table, int]:
    """Each text with its count, and their sum. Of a large log, only every so many seconds."""
    engine = data.engine
    names = {
        "text": data.role("text"),
        "events": data.events,
        "dated": _dated(window, data.role("time")),
    }
    (total,) = engine.row(sql("select count(*) from $events where $dated", **names))
    for stride in (*(n for n in _STRIDES if total / n >= _SAMPLE / 4), 1):
        query = f"""select $text as said, count(*) as n from $events
                    where $dated and ({INSTANT} // 1000000) % $stride = 0 group by 1"""
        texts = engine.store("texts", sql(query, stride=stride, **names))
        query = "select coalesce(sum(n), 0), sum(case when said is not null then n end) from $texts"
        kept, filled = engine.row(sql(query, texts=texts))
        if total / 2 < kept * stride < total * 2:  # or else the log has only a few distinct times
            break
    return texts, int(filled or 0)


def _numbered(data: Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    numbers = data.tables["_users"].read(read_users).get_indexer(pd.Index(rows["user"]))
    return rows.assign(user=numbers)[numbers >= 0]


def _dated(window: Window | None, time: Sql) -> Sql:
    return window.holds(time) if window else lit(True)
