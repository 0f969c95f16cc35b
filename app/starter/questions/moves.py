"""From where to where."""

from __future__ import annotations

from wakeline.starter import places, roles
from wakeline.starter.column import combinations
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions.common import (
    bind_count,
    noun_of,
    noun_of_count,
    noun_of_rows,
)
from wakeline.starter.roles import need_time


def pairs(p: Proposal) -> None:
    moves = _pairs(p)
    # Names can only agree with what an atlas, a table or coordinates have shown.
    prior = 1.25 if not p.asks and "origin_lat" not in p.fields else 1.1
    title = f"Where do {moves} go?" if "move" in p.nouns else "From where to where?"
    p.suits(prior, "each row has an origin and a destination", title)


def seasons(p: Proposal) -> None:
    need_time(p)
    moves = _pairs(p)
    p.set("period", "auto")
    p.title = f"How do the streams of {moves} shift over time?"


def corridors(p: Proposal) -> None:
    need_time(p)
    users = p.noun("user", noun_of(p.need("user", places.MOVER), "user"))
    places.bind_visits(p)
    who, where = p.column("user"), p.column("place") or p.column("lat")
    if who and where:
        p.prior *= min(1, 5 * where.varies_within(who))
    p.set("radius", "auto")
    sites = p.noun("place", noun_of(where, "place"))
    prior = 0.5 if "places" in p.keys else 0.9  # a customer's country is seldom a journey
    why = f"the same {users} appear at different {sites}"
    p.suits(prior, why, f"How do {users} move between {sites}?")


def rivals(p: Proposal) -> None:
    corridors(p)
    p.set("period", "auto")
    p.set("compare", "auto")
    p.optional.add("compare")
    p.title = f"Which {p.noun('place')} gain each other's {p.noun('user')}?"


def network(p: Proposal) -> None:
    pairs(trial := Proposal(p.template, p.profile, p.settings, p.export, p.places))
    (corridors if trial.fit < 0.5 else pairs)(p)


def _pairs(p: Proposal) -> str:
    when = p.column("time") or p.use("time", roles.TIME)
    places.bind_ends(p)
    keys = [
        c for role in ("origin", "destination") if (c := p.column(role) or p.column(f"{role}_lat"))
    ]
    is_summed = len(keys) == 2 and (not when or when.is_dated)
    count = bind_count(
        p, is_summed and combinations(*keys, *filter(None, [when])) >= 0.98 * p.profile.sampled
    )
    if when and count and when.distinct > 1:
        p.set("period", "auto")
    place = noun_of(p.column("origin"), "place")
    is_flown = place == "airport" or p.keys.get("places") == {"known": "airports"}
    usual = "flight" if is_flown else "trip" if when and not count else None
    moves = p.noun("move", noun_of_count(count) or noun_of_rows(p) or usual)
    p.set("unit", moves)
    p.noun("place", place)
    return moves
