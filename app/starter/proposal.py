"""Propose a column for each role, from the columns' names, types and numbers of values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from wakeline.grammar.roles import ROLES
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, sql

# Words that name a role, likeliest first. `label` is the param of templates that learn.
_WORDS = {
    "user": "user visitor customer household member account author client person device bike uid",
    "time": "time timestamp ts datetime date created start day when",
    "text": "text query description message tweet comment body title product",
    "provider": "provider brand plan engine vendor maker manufacturer tier service app",
    "dwell": "dwell",
    "satisfaction": "satisfaction csat rating",
    "seller": "seller merchant vendor store shop supplier customer account",
    "buyer": "buyer customer household client user invoice basket order",
    "category": "category department cat section type country",
    "amount": "amount revenue sales total value paid price",
    "quantity": "quantity qty units items",
    "topic": "topic subject tag hashtag component sector series category product",
    "group": "group segment cohort",
    "influence": "influence followers reach klout",
    "count": "count trips flights moves volume n",
    "value": "value change delta net amount",
    "place": "place store station site location branch shop venue airport iata origin code id",
    "origin": "origin from source start",
    "destination": "destination dest to target end",
    "lat": "lat latitude",
    "lon": "lon lng longitude long",
    "name": "name label title",
    "region": "region state province city area district country",
    "page": "page url path uri screen location",
    "referrer": "referrer referer",
    "status": "status",
    "agent": "agent useragent ua",
    "source": "source from origin referrer",
    "target": "target to destination page url",
    "clicks": "clicks count hits n",
    "label": "label fraud fake suspicious salient relevant spam flagged cancelled",
}
_FEW = 50  # values, for a column to be a provider, topic or category


@dataclass(frozen=True)
class Profile:
    """A column, as its first rows show it."""

    name: str
    type: str
    distinct: int
    filled: int

    @property
    def words(self) -> list[str]:
        parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name)
        return re.findall(r"[^\W_]+", parted.lower())

    def suits(self, role: str) -> bool:
        kind = ROLES[role].kind if role in ROLES else "any"
        if kind == "time":  # text or a number may still turn out to be a time
            return self.type != "boolean"
        return self.type in {
            "number": ("integer", "number"),
            "any": ("boolean", "integer", "text"),
        }.get(kind, ("text", "integer", "number"))


def profile(table: Table) -> list[Profile]:
    counts = [sql(f"count({how} $c)", c=col(c)) for c in table.columns for how in ("distinct", "")]
    found = table.engine.row(sql("select $counts from $table", counts=counts, table=table))
    return [
        Profile(name, table.types[name], *found[2 * index : 2 * index + 2])
        for index, name in enumerate(table.columns)
    ]


def propose(
    columns: Sequence[Profile], required: Sequence[str], optional: Sequence[str]
) -> dict[str, tuple[str, str]]:
    """For each role that a column fits, that column and the reason. Best matches go first."""
    roles = list(dict.fromkeys([*required, *optional]))
    matches = [
        (score + (role in required) / 2, -roles.index(role), -index)
        for role in roles
        for index, column in enumerate(columns)
        if column.suits(role) and (score := _likeness(column, role)) > 0
    ]
    chosen: dict[str, tuple[str, str]] = {}
    free = list(columns)
    for _, role_index, index in sorted(matches, reverse=True):
        if roles[-role_index] not in chosen and columns[-index] in free:
            chosen[roles[-role_index]] = columns[-index].name, "by its name"
            free.remove(columns[-index])
    for role in required:
        if role not in chosen and (guess := _by_values(free, role)):
            chosen[role] = guess[0].name, guess[1]
            free.remove(guess[0])
    return {role: chosen[role] for role in roles if role in chosen}


def _likeness(column: Profile, role: str) -> float:
    known = _WORDS.get(role, role).split()
    words = [word for word in column.words if word != "id"] or column.words
    ranks = [known.index(word) for word in words if word in known]
    if not ranks or (role == "time" and column.type != "time" and min(ranks) > 4):
        return 0
    whole = len(ranks) / len(words)
    return 1 + whole + 1 / (1 + min(ranks)) + (column.type == "time") - 0.01 * min(ranks)


def _by_values(columns: Sequence[Profile], role: str) -> tuple[Profile, str] | None:
    labels = [c for c in columns if c.type in ("text", "integer") and 1 < c.distinct < c.filled]
    if role == "time":
        return next(((c, "it holds times") for c in columns if c.type == "time"), None)
    if role in ("user", "seller") and labels:
        return max(labels, key=lambda c: c.distinct), "a guess: it has many values that repeat"
    few = [c for c in labels if c.type == "text" and c.distinct <= _FEW]
    if role in ("provider", "topic", "category", "place") and few:
        return min(few, key=lambda c: c.distinct), "a guess: it has few values"
    return None
