"""From where to where: the maps' templates."""

from __future__ import annotations

from wakeline.starter import places, roles
from wakeline.starter.column import Column, combinations
from wakeline.starter.proposal import Proposal, Verdict
from wakeline.transforms.fold import dated_columns

_ASK = (
    "The places have no coordinates. Run `new` again with `--places FILE`, a table with each "
    "place's latitude and longitude, or a GeoJSON file."
)


def pairs(p: Proposal) -> None:
    located, moves = _pairs(p)
    why = "each row has an origin and a destination"
    p.suits(0.95 if located else 0.7, why, f"Where do {moves} go?")


def seasons(p: Proposal) -> None:
    _, moves = _pairs(p)
    if "time" not in p.fields and "period" not in p.params:
        roles.need_time(p)
    p.set("period", "auto")
    p.suits(1, "", f"How do the streams of {moves} shift over time?")


def corridors(p: Proposal) -> None:
    located, users, sites = _visits(p)
    why = f"the same {users} appear at different {sites}"
    p.suits(0.85 if located else 0.3, why, f"How do {users} move between {sites}?")


def rivals(p: Proposal) -> None:
    _, users, sites = _visits(p)
    p.set("period", "auto")
    p.set("compare", "auto")
    p.optional.add("compare")
    p.suits(1, "", f"Which {sites} gain each other's {users}?")


def network(p: Proposal) -> None:
    pairs(trial := Proposal(p.template, p.profile, p.export, p.places))
    (corridors if trial.missing or trial.fit < 0.5 else pairs)(p)


def _pairs(p: Proposal) -> tuple[bool, str]:
    located = places.bind_ends(p)
    if not located and not p.missing:
        p.asks.append(_ASK)
    if dated_columns(column.name for column in p.profile if column.is_number):
        fold = {"fold": {"dates": True}}
        p.before.append((fold, "Each column that is named by a date holds that date's counts."))
        p.set("period", "auto")
    else:
        when = p.use("time", roles.time)
        _count(p, when)
        if when and "count" in p.fields and when.distinct > 1:
            p.set("period", "auto")
    origin = p.column("origin")
    flown = p.known_places == "airports" and "count" not in p.fields and not p.before
    places.doubt_points(p, "origin", "origin_lat", "origin_lon")
    moves = p.name("move", p.column("count"), p.profile, otherwise="flight" if flown else "")
    if "move" in p.nouns:
        p.set("unit", moves)
    else:
        moves = "trips"
    p.name("place", origin, places.key_of(p), p.places)
    return located, moves


def _count(p: Proposal, when: Column | None) -> None:
    """Rows with a time of day are single moves, and a number on them counts something else."""
    if p.use("count", roles.count_by_name) or (when and not when.is_dated):
        return
    ends = [p.column(role) for role in ("origin", "destination", "time")]
    once = combinations(*filter(None, ends)) >= 0.98 * p.profile.sampled if ends[0] else False
    if p.use("count", _named_count) or not once:
        return
    measures = [c for c in p.free if _any_count(c, p)]
    if len(measures) == 1:
        p.need("count", _any_count, "")
    elif measures:
        names = ", ".join(f"'{column.name}'" for column in measures[:5])
        p.missing["count"] = f"the number to draw, since each pair has one row: one of {names}"


def _named_count(column: Column, p: Proposal) -> Verdict | None:
    if column.is_measure and column.called.counts and column.called.mentions("count"):
        return Verdict(0.8, "by its name")
    return roles.named_number("count", 0)(column, p)


def _any_count(column: Column, p: Proposal) -> Verdict | None:
    name = column.called
    if not column.is_measure or column.numbers.min() < 0:
        return None
    score = 0.7 if name.words in (("value",), ("weight",)) else roles.GUESS
    if score < 0.7 and name.mentions("measure", "lat", "lon", "time"):
        return None
    return Verdict(score, "each pair has one row, with this number")


def _mover(column: Column, p: Proposal) -> Verdict | None:
    """Whatever it is called, what is in one place at a time may be what moves."""
    if (found := roles.user(column, p)) and found.score:
        return found
    when = p.best(roles.time)
    series = when and when.column.repeats > 1.5 and roles.is_category(column, 5000)
    if when and series and combinations(column, when.column) == p.profile.sampled:
        return Verdict(roles.GUESS, "each has one row at a time")
    return None


def _visits(p: Proposal) -> tuple[bool, str, str]:
    who = p.need("user", _mover, "a column of ids that repeat, for who moves")
    roles.need_time(p)
    located = places.bind_visits(p)
    if not located and not p.missing:
        p.asks.append(_ASK)
    where = p.column("place") or p.column("lat")
    if who and where:
        p.fit *= min(1, 5 * where.varies_within(who))
    places.doubt_points(p, "place", "lat", "lon")
    p.set("radius", "auto")
    return located, p.name("user", who), p.name("place", where, places.key_of(p), p.places)
