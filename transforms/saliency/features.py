"""The basic, textual and temporal features of section 5.1, as columns in the engine."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Literal

import pandas as pd
from sqlglot import exp

from wakeline.grammar.errors import WakelineError, within
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, Sql, alias, as_text, col, cols, finite, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar
from wakeline.transforms.phrases import any_of, lower
from wakeline.transforms.saliency.keyed import Keyed, key_names
from wakeline.transforms.saliency.options import SaliencyOptions, Watch

FeatureKind = Literal["number", "category", "flag"]

DEFAULT_ROLES = ("amount", "quantity", "category")
MAX_SEPARATE_WORDS = 20  # a longer dictionary is one feature
_QUARTER_HOUR = timedelta(minutes=15)  # every zone's offset is a multiple of it
FOUND = exp.Placeholder(this="found")


@dataclass(frozen=True)
class Feature:
    name: str
    """As a rule says it."""
    kind: FeatureKind
    value: Sql
    denial: str = ""
    """How a rule says that a flag is false."""
    lookup: Callable[[Dataset | None], Keyed] | None = None
    """Makes a table for some of the events, or for all. `value` reads its `found` as `FOUND`."""
    public: bool = False
    """Its values cannot be an id, so an anonymous chart may quote them."""
    phrase: str = ""
    """How a reader is told a range of it, which stands at `{}`. See `Model.nodes` for `$`."""


def extract(options: SaliencyOptions, data: Dataset) -> list[Feature]:
    features = []
    named = options.features
    defaults = [data.roles[role] for role in DEFAULT_ROLES if role in data.roles]
    for index, name in enumerate(dict.fromkeys(defaults if named is None else named)):
        with within("features", index):
            features.append(_plain(data, data.column(name)))
    features += _words(options.words, data)
    for index, watch in enumerate(options.watch):
        with within("watch", index):
            features.append(_watched(watch, data))
    if options.frequency:
        features.append(_frequency(data, ["seller"], options.frequency))
    if pairs := options.pair_frequency:
        features.append(_frequency(data, ["seller", "buyer"], None if pairs is True else pairs))
    return features


def with_features(data: Dataset, features: Mapping[str, Feature], few: bool = False) -> Dataset:
    """The events with each feature in a column of that name. `few`: they are a small part."""
    joined, columns = data, {}
    for name, feature in features.items():
        columns[name] = feature.value
        if feature.lookup:
            keyed = feature.lookup(data if few else None)
            joined = keyed.onto(joined)
            columns[name] = exp.replace_placeholders(feature.value, found=keyed.found)
    return joined.with_columns(columns)


def _plain(data: Dataset, name: str) -> Feature:
    kind = data.events.types[name]
    if kind in ("time", "other"):
        advice = f"such as `hour({name})`" if kind == "time" else "from it"
        raise WakelineError(
            f"'{name}' holds neither numbers nor categories. `derive` a column {advice} first."
        )
    is_id = name in (data.roles.get("seller"), data.roles.get("buyer"))
    if kind in ("integer", "number") and not is_id:
        value = finite(col(name)) if kind == "number" else sql("cast($c as double)", c=col(name))
        measures = (data.roles.get("amount"), data.roles.get("quantity"))
        return Feature(name, "number", value, public=name in measures)
    return Feature(name, "category", as_text(col(name)))


def _words(words: Sequence[str], data: Dataset) -> list[Feature]:
    phrases = list(dict.fromkeys(" ".join(unicodedata.normalize("NFC", w).split()) for w in words))
    groups = {f"'{p}'": [p] for p in phrases} if len(phrases) <= MAX_SEPARATE_WORDS else {}
    if len(phrases) > 1:
        groups["a sensitive word"] = phrases
    features = []
    for name, members in groups.items():
        pattern = any_of(map(lower, members))
        found = sql(
            "coalesce(regexp_matches(lower($text), $pattern), false)",
            text=data.role("text"),
            pattern=pattern,
        )
        column = data.roles["text"]
        denial = f"{column} has no sensitive word" if members[1:] else f"{column} lacks {name}"
        features.append(Feature(f"{column} has {name}", "flag", found, denial))
    return features


def _watched(watch: Watch, data: Dataset) -> Feature:
    name = data.column(watch.column) if watch.column else data.roles["seller"]
    values, title = [str(value) for value in watch.values], "the watch list"
    if watch.data:
        with within("data"):
            reader = data.run.reader(watch.data)
            header = reader.header()
            key = header.find(name) or header.columns[0]
            table = reader.read({key: "text"}).table
        query = sql("select distinct $key from $t where $key is not null", key=col(key), t=table)
        values, title = values + [value for (value,) in data.engine.rows(query)], header.name
    frame = pd.DataFrame({"key_0": pd.Series(sorted(set(values)), dtype="string"), "found": 1})
    watched = Keyed.load(data, [name], frame)
    if watched.onto(data).where(sql("$f is not null", f=watched.found)).events.is_empty():
        data.report.warn(f"no '{name}' is on {title}. Check its values and its `column`")
    listed, denial = sql("$found is not null", found=FOUND), f"{name} is not on {title}"
    return Feature(f"{name} is on {title}", "flag", listed, denial, lambda _: watched)


def _frequency(data: Dataset, roles: Sequence[str], length: timedelta | None) -> Feature:
    keys = [data.role(role) for role in roles]
    name = f"transactions of the {' and '.join(roles)}"
    phrase = "{} $transactions" + " with one $buyer" * ("buyer" in roles)
    if length:
        intervals = Calendar(length, data.run.week_start)
        if _QUARTER_HOUR % length:
            keys.append(intervals.index(data.role("time")))
        else:
            keys.append(intervals.index_of_microseconds(col(INSTANT)))
        name += f" per {intervals.noun}"
        phrase += f" per {intervals.noun}"
    names = key_names(len(keys))
    named = {"names": cols(names), "keys": list(map(alias, keys, names))}

    @cache
    def repeats(among: Table | None) -> Keyed:
        """Most groups are a single row. Leaving them out makes the table to join small."""
        rows = sql("select $keys from $events", events=data.events, **named)
        if among:
            wanted = sql("select distinct $keys from $among", among=among, **named)
            query = f"select $names from $rows mine join $wanted few using ({', '.join(names)})"
            rows = sql(query, rows=rows, wanted=wanted, **named)
        query = "select $names, count(*) as found from $rows group by $names having count(*) > 1"
        return Keyed(data.engine.store("repeats", sql(query, rows=rows, **named)), keys)

    known = sql("true")
    for role in [*roles, *(["time"] if length else [])]:
        known = sql("$known and $key is not null", known=known, key=data.role(role))
    count = "case when $known then cast(coalesce($found, 1) as double) end"
    value = sql(count, known=known, found=FOUND)
    return Feature(
        name, "number", value, "", lambda few: repeats(few.events if few else None), True, phrase
    )
