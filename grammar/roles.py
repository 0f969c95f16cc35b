"""Roles: what a column means to the transforms and marks, and the type that this gives it."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Container, Iterable
from typing import Literal, NamedTuple

# id:   never parsed as a number; a typed source may keep its integers, which sort faster
# text: always VARCHAR
# any:  whatever the source holds or the reader infers
# code: as `any`, but text where numbers would respell its values, as with versions 1.1 and 1.10
Kind = Literal["id", "text", "number", "time", "any", "code"]


class Role(NamedTuple):
    kind: Kind
    meaning: str


ROLES: dict[str, Role] = {
    "user": Role("id", "Who acted."),
    "time": Role("time", "When it happened: one column, or a date and a time of day as a list."),
    "end": Role("time", "When a subscription stops, itself not included. Empty if it still runs."),
    "text": Role("text", "Free text: a query, a post or a product's name."),
    "provider": Role("text", "The product, brand or plan that was used."),
    "dwell": Role("number", "Seconds spent on the result of the event."),
    "satisfaction": Role("number", "Your own measure of satisfaction, in place of `dwell`."),
    "seller": Role("id", "Who sold. Each seller gets a knotline."),
    "buyer": Role("id", "Who bought."),
    "category": Role("text", "What kind of thing was sold."),
    "amount": Role("number", "The money paid."),
    "currency": Role("text", "The currency of each row's amount, such as `USD`."),
    "quantity": Role("number", "How many items were sold."),
    "saliency": Role("number", "Your own score of how suspicious a row is."),
    "topic": Role("text", "What a post is about."),
    "group": Role("text", "The leader group of the post's author."),
    "influence": Role("number", "How influential the author is, such as a follower count."),
    "count": Role("number", "How many events the row stands for."),
    "value": Role("number", "A signed series to draw as it is."),
    "place": Role("text", "Where it happened."),
    "origin": Role("text", "The place that a move starts at."),
    "destination": Role("text", "The place that a move ends at."),
    "lat": Role("number", "Latitude in degrees."),
    "lon": Role("number", "Longitude in degrees."),
    "origin_lat": Role("number", "The latitude of a move's origin, on the move's own row."),
    "origin_lon": Role("number", "The longitude of a move's origin."),
    "destination_lat": Role("number", "The latitude of a move's destination."),
    "destination_lon": Role("number", "The longitude of a move's destination."),
    "name": Role("text", "A place's label."),
    "origin_name": Role("text", "The label of a move's origin, on the move's own row."),
    "destination_name": Role("text", "The label of a move's destination."),
    "region": Role("text", "The region that a place belongs to."),
    "page": Role("text", "The URL or name of the page that was viewed."),
    "referrer": Role("text", "The page that the visitor came from."),
    "status": Role("number", "The HTTP status of the response."),
    "agent": Role("text", "The visitor's user agent."),
    "source": Role("text", "The page that a link starts at."),
    "target": Role("text", "The page that a link leads to."),
    "clicks": Role("number", "How often a link was followed."),
}


def match_column(name: str, columns: Iterable[str]) -> str | None:
    """The column meant by `name`: the exact one, else the only one equal but for case and space."""
    known = list(columns)
    if name in known:
        return str(name)
    alike = [column for column in known if _fold(column) == _fold(name)]
    return alike[0] if len(alike) == 1 else None


def is_role_alias(name: str, roles: Container[str], columns: Collection[str]) -> bool:
    """Whether `name` stands for a role's column. A column of that name comes first."""
    return name in roles and not match_column(name, columns)


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()
