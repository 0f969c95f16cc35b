"""`topics`: assign posts to topics by keywords and hashtags (EvoRiver, section 6.1)."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import (
    Field,
    GetJsonSchemaHandler,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Name, Names
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import ROW, Sql, alias, col, decode, lit, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.fold import repeat_rows
from wakeline.transforms.phrases import any_of, folded, lower
from wakeline.transforms.privacy.counting import enough, min_authors
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.topics.propose import UNNAMED, propose_topics, sample_posts
from wakeline.transforms.unnest import with_whole
from wakeline.transforms.words import author

MAX_TOPICS = 200
MAX_KEYWORDS = 20_000
MATCHED = "_matched"
_LONGEST = 200


def _auto(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    return "auto" if value == "auto" else handler(value)


class _OrAuto:
    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Any:
        return {"anyOf": [handler(core), {"const": "auto"}]}


# Not a union, whose faults would be reported once for each of its sides.
Keywords = Annotated[dict[Name, Names], WrapValidator(_auto), _OrAuto()]


class Matched(Meta):
    """Of the table `_matched`, which has each `topic` and `keyword`."""

    other: str | None
    dropped: int


class Topics(Step):
    """Give each post the topics whose keywords it has. `{Topic: [words]}` alone is `keywords`."""

    keywords: Keywords = {}  # noqa: RUF012
    """Each topic's words, phrases and hashtags, in any case. `tax` matches the whole word and
    `#tax`; `'#tax'` only the hashtag; `tax*` any word that starts so. `auto` proposes some
    from the posts' hashtags or words."""
    propose: int = Field(10, ge=2, le=40)
    """How many topics `auto` proposes."""
    data: Source | None = None
    """A table with the columns `topic` and `keyword`, for long lists."""
    overlap: Literal["each", "first"] = "each"
    """A post that matches several topics counts for each, or for the first that is listed."""
    other: Name | None = None
    """The topic of posts that match none. By default they are dropped."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        if value == "auto":
            return {"keywords": value}
        if not isinstance(value, dict) or not value or {"keywords", "data"} & set(value):
            return super().long_form(value)
        mistyped = any(isinstance(words, dict) for words in value.values())
        return value if mistyped or {"overlap", "other"} & set(value) else {"keywords": value}

    @model_validator(mode="after")
    def _has_keywords(self) -> Self:
        if not self.keywords and not self.data:
            raise ValueError(
                "`topics` needs keywords, as in `keywords: {Health: [nhs, doctor]}`, or "
                "`keywords: auto` to have some proposed."
            )
        return self

    @property
    def _stated(self) -> dict[str, Sequence[str]]:
        return {} if isinstance(self.keywords, str) else dict(self.keywords)

    def contract(self, known: Known) -> Contract:
        if self.data:
            self._columns(known.run)
        for topic, words in self._stated.items():
            with within("keywords", topic):
                pattern_of(topic, words)
        return Contract(
            ("text",),
            ("user",) * bool(self.keywords == "auto"),
            adds_columns=("topic",),
            adds_roles={"topic": "topic"},
            adds_tables=(MATCHED,),
            protects=(),
        )

    def apply(self, data: Dataset) -> Dataset:
        listed = self._listed(data)
        if data.column("topic") in data.events.columns:
            data.report.warn("`topics` replaces the column 'topic' with its own topics")
        body = folded(sql("coalesce($text, '')", text=data.role("text")))
        tests = [
            sql("regexp_matches(body, $pattern)", pattern=pattern_of(topic, words))
            for topic, words in listed.items()
        ]
        matches = _match(data, body, tests)
        if self.overlap == "first":
            query = "select position, min(place) as place from $matches group by position"
            matches = data.engine.view("matches", sql(query, matches=matches))
        unmatched = self._review(data, matches, list(listed))
        data = with_whole(data) if self.overlap == "each" else data
        join = "left join" if self.other is not None else "join"
        query = f"""select e.*, $place from $events e {join} $matches m on m.position = $row"""
        hidden = f"__{matches.name}"
        place = alias(sql("coalesce(m.place, $none)", none=len(listed)), hidden)
        joined = sql(query, place=place, events=data.events, matches=matches, row=col(ROW, "e"))
        names = [*listed, self.other or ""]
        topic = decode(col(hidden), enumerate(names))
        data = repeat_rows(data, joined, hidden, len(names), {data.column("topic"): topic})
        pairs = [(name, word) for name, words in listed.items() for word in words]
        frame = pd.DataFrame(pairs, columns=["topic", "keyword"], dtype="string")
        table = data.engine.load("keywords", frame.assign(__order=range(len(frame))), ("__order",))
        matched = Matched(other=self.other, dropped=unmatched * (self.other is None)).on(table)
        return data.adding(**{MATCHED: matched}).binding(topic=data.column("topic"))

    def settled(self, result: Dataset) -> Self:
        listed = result.tables[MATCHED].frame().groupby("topic", sort=False)["keyword"]
        keywords = {topic: tuple(words) for topic, words in listed}
        return self.model_copy(update={"keywords": keywords, "data": None})

    def _columns(self, run: Run) -> list[str]:
        assert self.data is not None
        with within("data"):
            header = run.reader(self.data).header()
            for name in ("topic", "keyword"):
                if not header.find(name):
                    raise WakelineError(header.lacks(name))
        return [header.find(name) or name for name in ("topic", "keyword")]

    def _listed(self, data: Dataset) -> dict[str, list[str]]:
        listed = {str(topic): list(words) for topic, words in self._stated.items()}
        if isinstance(self.keywords, str):
            texts, users = sample_posts(data.events, data.roles["text"], author(data))
            seed, fewest = data.run.spec.seed, min_authors(data.run)
            listed = propose_topics(texts, self.propose, seed, users, fewest)
            if UNNAMED.format(1) in listed:
                data.report.warn(
                    f"too few words have {fewest} users, so the proposed topics are numbered. Name "
                    "them in `keywords`"
                )
            data.report.chose("topics.keywords", dict(listed), "from the posts' hashtags or words")
            written = json.dumps(listed, ensure_ascii=False)
            data.report.note(f"topics: to edit those proposed, set `keywords: {written}`")
        if self.data:
            topic, keyword = self._columns(data.run)
            with within("data"):
                reading = data.run.reader(self.data).read({topic: "text", keyword: "text"})
                query = "select $topic, $keyword, $row from $table order by $row limit $most"
                columns = {"topic": col(topic), "keyword": col(keyword), "row": col(ROW)}
                found = sql(query, table=reading.table, most=MAX_KEYWORDS + 1, **columns)
                for name, word, row in data.engine.rows(found):
                    if name is None or word is None:
                        raise WakelineError(f"{reading.locate(row)} lacks a topic or a keyword.")
                    listed.setdefault(name, []).append(word)
        if len(listed) > MAX_TOPICS or sum(map(len, listed.values())) > MAX_KEYWORDS:
            raise WakelineError(
                f"the limits are {MAX_TOPICS} topics and {MAX_KEYWORDS:,} keywords. Merge topics, "
                "or shorten lists with `word*`."
            )
        return listed

    def _review(self, data: Dataset, matches: Table, names: list[str]) -> int:
        """How many posts match nothing, if a chart may say so."""
        query = "select distinct place from $matches"
        used = {place for (place,) in data.engine.rows(sql(query, matches=matches))}
        if not used:
            raise WakelineError(
                f"no post in '{data.roles['text']}' has any of the keywords. Check `fields.text`; "
                "a keyword matches whole words unless it ends in *. `keywords: auto` proposes some."
            )
        if unused := [name for place, name in enumerate(names) if place not in used]:
            data.report.warn(f"no post gets the topic {', '.join(map(repr, unused))}")
        query = """select count(*), count(m.position), count(case when m.topics > 1 then 1 end),
                          min(case when m.position is null then $row end), $enough
                   from $events e left join (
                       select position, count(*) as topics from $matches group by position
                   ) m on m.position = $row"""
        shared = enough(data.run, sql("m.position is null"), col(author(data).name, "e"))
        total, matched, several, first, is_shared = data.engine.row(
            sql(query, events=data.events, matches=matches, row=col(ROW, "e"), enough=shared)
        )
        if matched < total and self.other is None:
            data.report.warn(
                f"skipped {total - matched:,} of {total:,} rows that match no keyword "
                f"(first: {data.locate(first)}). Set `other` to keep them as a topic"
            )
            data.report.caveat("Left out: {rows} on none of the topics.", total - matched, total)
        if several:
            data.report.note(
                f"topics: {several:,} of {total:,} rows match several topics, and count for each "
                "(`overlap`)"
            )
        return int(total - matched) if is_shared else 0


def _match(data: Dataset, body: Sql, tests: Sequence[Sql]) -> Table:
    """The `position` (ROW) of each post, with the `place` of each test that its `body` passes."""
    query = """with bodies as (select $row as position, $body as body from $events),
               tested as (select position, unnest([$places]) as place from bodies)
               select position, place from tested where place is not null"""
    places = [
        sql("case when $test then $place end", test=test, place=lit(place))
        for place, test in enumerate(tests)
    ]
    found = sql(query, row=col(ROW), body=body, events=data.events, places=places)
    return data.engine.store("matches", found)


def pattern_of(topic: str, keywords: Sequence[str]) -> str:
    """A regular expression for any of the keywords in `folded` text."""
    if not keywords or not topic.strip():
        raise WakelineError(
            f"the topic '{topic}' needs a name and keywords. In YAML, put a hashtag in quotes."
        )
    phrases: list[str] = []
    stems: list[str] = []
    for keyword in (lower(keyword).strip() for keyword in keywords):
        word = keyword.removesuffix("*").strip()
        if not 0 < len(word) <= _LONGEST:
            raise WakelineError(f"a keyword of '{topic}' is empty or over {_LONGEST} characters.")
        (phrases if word == keyword else stems).append(word)
    return any_of(phrases, stems)
