"""Which columns are places, and where those are: on the rows, in a second table, or by name."""

from __future__ import annotations

from contextlib import suppress
from itertools import product
from pathlib import Path

import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Places
from wakeline.starter import roles
from wakeline.starter.column import Column, combinations
from wakeline.starter.names import Name
from wakeline.starter.profile import Profile, profile_of
from wakeline.starter.proposal import Binding, Judge, Proposal, Verdict
from wakeline.transforms.places.gazetteer import map_file

_FEW_POINTS = 200
_SIDES = ("origin", "destination")
_PLAIN_SIDES = {"origin", "orig", "destination", "dest", "pickup", "dropoff", "pu", "do"}


def profile_places(path: Path) -> Profile:
    if not map_file(Places(data=Source(path=path))):
        return profile_of(path)
    from wakeline.transforms.places.shapes import read_features

    features = read_features(path, None)
    frame = pd.DataFrame([one.properties for one in features], dtype=object)
    frame = frame.add_prefix("properties.").assign(id=[one.id for one in features])
    texts = frame.map(str, na_action="ignore").astype("string")
    return Profile(
        path, {}, len(frame), [Column(name, "text", texts[name]) for name in texts.columns]
    )


def key_of(p: Proposal) -> Column | None:
    return p.place_fields["place"].column if "place" in p.place_fields else None


def is_table_of_places(profile: Profile) -> bool:
    p = Proposal("", profile)
    return bool(p.best(roles.latitude) and p.best(roles.longitude) and not p.best(roles.time))


def bind_ends(p: Proposal) -> bool:
    """Bind an origin and a destination. Says whether their positions are known."""
    found = {
        f"{side}_{axis}": p.best(_coordinate(side, axis))
        for side, axis in product(_SIDES, ("lat", "lon"))
    }
    on_rows = all(found.values()) and not p.places
    if on_rows:
        p.fields |= {role: binding for role, binding in found.items() if binding}
    pairs = _pairs(p)
    joined = _join(p, [pair for _, pair in pairs]) if p.places else None
    known = None if on_rows or p.places else _known([pair for _, pair in pairs])
    if known:
        p.known_places = known[0]
    located = joined or (known and known[1])
    score, pair = (1.0, located) if located else pairs[0] if pairs else (0, ())
    reason = f"its values are {known[0]}" if known else "by its name"
    reason = p.place_fields["place"].reason if joined else reason
    if pair:
        ends = {s: Binding(c, score, reason) for s, c in zip(_SIDES, pair, strict=True)}
        p.fields = ends | p.fields
        p.fit *= 1 if on_rows else score
    elif not on_rows:
        p.missing |= {side: f"a column of {side}s" for side in _SIDES}
    return bool(on_rows or located)


def bind_visits(p: Proposal) -> bool:
    """Bind the place of each visit. Says whether its position is known."""
    if p.places:
        labels = [c for c in p.free if c.is_label and not c.called.mentions("destination")]
        if joined := _join(p, [(column,) for column in labels]):
            p.fields["place"] = Binding(joined[0], 1, p.place_fields["place"].reason)
            return True
    elif p.best(roles.latitude) and p.best(roles.longitude):
        p.use("lat", roles.latitude)
        p.use("lon", roles.longitude)
        if p.use("place", _at_the_coordinates):
            p.use("name", _label_of(p.fields["place"].column))
        return True
    column = p.need("place", _place, "a column of places, or a latitude and a longitude")
    if column and not p.places and (known := _known([(column,)])):
        p.known_places = known[0]
        p.fit *= 0.6  # a customer's country is seldom a journey
        return True
    return False


def doubt_points(p: Proposal, place: str, lat: str, lon: str) -> None:
    """Nameless points that hardly repeat, as a GPS's do, give flows of one move each."""
    axes = [column for role in (lat, lon) if (column := p.column(role))]
    if place in p.fields or len(axes) < 2:
        return
    if combinations(*axes) > max(_FEW_POINTS, p.profile.sampled / 2):
        p.fit *= 0.5
        p.warnings.append(
            "the points have no names and hardly repeat, so single flows say little. Bind a "
            f"column of places as `{place}`, or round the coordinates with `derive`"
        )


def _coordinate(side: str, axis: str) -> Judge:
    def judge(column: Column, p: Proposal) -> Verdict | None:
        name = column.called
        if not (name.mentions(side) and name.mentions(axis) and column.is_measure):
            return None
        return Verdict(float(column.numbers.abs().median() <= 360), "by its name")

    return judge


def _pairs(p: Proposal) -> list[tuple[float, tuple[Column, ...]]]:
    """The columns that may be the two ends of a move, likeliest first."""
    found = []
    starts, ends = ([c for c in p.free if c.is_label and c.called.mentions(s)] for s in _SIDES)
    for start, end in product(starts, ends):
        rest, other = start.called.without("origin"), end.called.without("destination")
        plain = bool(_PLAIN_SIDES & {*start.called.words, *end.called.words})
        if start is end or start.is_address or (rest != other and not plain):
            continue
        placed = all(_names_a_place(name) for name in (rest, other))
        shared = max(start.found_in(end), end.found_in(start))
        if shared < 0.3 and not (plain and placed):
            continue
        score = 0.95 if (plain and placed) or rest.means("place") else 0.3
        fine = min(start.distinct + end.distinct, 1000) / 1e5
        score *= 0.9 + 0.1 * min(start.filled, end.filled)
        found.append(
            (score + 0.02 * bool(start.words) + fine - 0.2 * (rest != other), (start, end))
        )
    return sorted(found, key=lambda one: -one[0])


def _names_a_place(name: Name) -> bool:
    return bool(name.mentions("place")) or name.head in ("", "id", "code", "name")


def _known(candidates: list[tuple[Column, ...]]) -> tuple[str, tuple[Column, ...]] | None:
    """The first whose values are countries, US states or airports."""
    from wakeline.transforms.places.known import locate

    for columns in (one for one in candidates if not one[0].is_number):
        names = pd.concat([column.keys for column in columns]).value_counts()
        with suppress(WakelineError):
            return locate(names, None, None)[0], columns
        with suppress(WakelineError):  # a tie: the trial asks which is meant
            if len(locate(names, "us-states", None)[1]) == len(names):
                return "", columns
    return None


def _join(p: Proposal, candidates: list[tuple[Column, ...]]) -> tuple[Column, ...] | None:
    """The candidate and the key of `places` whose values match best. Binds that table's roles."""
    assert p.places is not None
    matches = []
    for key, columns in product((c for c in p.places if c.is_label), candidates):
        share = sum(column.found_in(key) for column in columns) / len(columns)
        if share >= 0.5 and key.repeats < 1.5:
            # Small whole numbers match by chance, so the names and the table's own use count too.
            alike = key.called.head == columns[0].called.head or columns[0].called.mentions("place")
            score = share / key.repeats + 0.2 * bool(alike) + 0.2 * key.found_in(columns[0])
            matches.append((score + 0.05 * key.called.is_key, share, key, columns))
    best = max(matches, key=lambda match: match[0], default=None)
    if best is None:
        bind_table(p, None)
        return None
    _, share, key, columns = best
    bind_table(p, Binding(key, 1, f"{share:.0%} of rows find their place"))
    return columns


def bind_table(p: Proposal, key: Binding | None) -> None:
    """The roles of the table of places, given its key."""
    assert p.places is not None
    table = Proposal("", p.places)
    if key:
        table.fields["place"] = key
    else:
        p.missing["places.place"] = f"a column of {p.places.path.name} with the data's places"
    if not map_file(Places(data=Source(path=p.places.path))):
        for role, judge in (("lat", roles.latitude), ("lon", roles.longitude)):
            if not table.use(role, judge):
                p.missing[f"places.{role}"] = f"a column of degrees in {p.places.path.name}"
    if key:
        table.use("name", _label_of(key.column))
    table.use("region", _region)
    p.place_fields = table.fields


def alone(table: Profile) -> Proposal:
    """For a table of places with sample data, where only names can tell its key."""
    p = Proposal("", table, places=table)
    keys = [c for c in p.free if c.is_label and c.repeats == 1]
    key = max(keys, key=lambda c: (c.called.means("place"), c.called.is_key), default=None)
    bind_table(p, Binding(key, roles.GUESS, "each row has its own") if key else None)
    return p


def _place(column: Column, p: Proposal) -> Verdict | None:
    name, who = column.called, p.column("user")
    if not column.is_label or column.distinct < 2 or column.is_address:
        return None
    named = name.means("place") or 0.7 * (name.head == "origin")
    moving = not who or column.varies_within(who)
    return Verdict(named * (1 if moving else 0.5), "by its name")


def _at_the_coordinates(column: Column, p: Proposal) -> Verdict | None:
    """A place has one position, or very few."""
    lat = p.column("lat")
    if not (lat and column.is_label and column.called.means("place")):
        return None
    fixed = lat.varies_within(column) <= 0.2
    return Verdict(column.called.means("place") * fixed, "each has one position")


def _label_of(key: Column) -> Judge:
    def judge(column: Column, p: Proposal) -> Verdict | None:
        if column.words < 0.8 or column.distinct < 0.7 * key.distinct:
            return None
        if column.varies_within(key) > 0.2 or column.called.means("personal", "user"):
            return None
        named = {"name", "label", "title"} & set(column.called.words)
        score = 1 if named else 0.7 * (key.words < 0.8 or key.share("[A-Z]{2,4}") > 0.9)
        return Verdict(score * (0.7 + 0.3 * column.filled), "it reads as words")

    return judge


def _region(column: Column, p: Proposal) -> Verdict | None:
    grouping = column.is_label and column.distinct > 1 and column.repeats >= 2
    return Verdict(column.called.means("region"), "by its name") if grouping else None
