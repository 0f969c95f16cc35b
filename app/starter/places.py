"""Which columns are places, and where those are: on the rows, in a second table, or by name."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Places
from wakeline.starter import roles
from wakeline.starter.column import Column, combinations
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Binding, Proposal, Role
from wakeline.starter.roles import ramp
from wakeline.transforms.places.gazetteer import map_file

_FEW_POINTS = 200
_OTHER = {"origin": "destination", "destination": "origin"}
_ASK = (
    "The places have no coordinates. Run `new` again with `--places FILE`, a table with each "
    "place's latitude and longitude, or a GeoJSON file."
)


def points(p: Proposal) -> list[dict[str, Column]]:
    """The pairs of a latitude and a longitude, with an origin's before a destination's."""
    found = [c for c in p.profile if c.degrees]
    lats, lons = ([c for c in found if c.called.hint(axis)] for axis in ("lat", "lon"))
    if not (lats and lons):
        found = [c for c in found if c.degrees == 1]
        lats, lons = found[::2], found[1::2]
    pairs = [
        {"lat": lon, "lon": lat} if lat.numbers.abs().median() > 90 else {"lat": lat, "lon": lon}
        for lat, lon in zip(lats, lons, strict=False)
    ]
    return sorted(pairs, key=lambda pair: bool(pair["lat"].called.hint("destination")))


def is_table_of_places(profile: Profile) -> bool:
    return len(points(Proposal("", profile))) == 1 and not any(c.is_clock for c in profile)


def bind_ends(p: Proposal) -> None:
    """Bind an origin and a destination, and find where they are."""
    given = "fields.origin-lat" in p.settings
    on_rows = not p.places and (len(points(p)) >= 2 or given)
    for number, side in enumerate(("origin", "destination")):
        for axis in ("lat", "lon") if on_rows else ():
            p.need(f"{side}_{axis}", _coordinate(axis, number))
    for side in ("origin", "destination"):
        lat = p.column(f"{side}_lat")
        if lat:  # the points are known, so this only names them
            p.use(side, Role("a column of names", partial(_fixes, lat), (side,), evident=True))
        else:
            p.need(side, Role(f"a column of {side}s", partial(_end, side), (side,)))
    ends = [column for side in ("origin", "destination") if (column := p.column(side))]
    if not on_rows and len(ends) == 2:
        _locate(p, ends)
    _doubt_points(p, "origin", "origin_lat", "origin_lon")


def bind_visits(p: Proposal) -> None:
    """Bind the place of each visit, and find where it is."""
    if not p.places and (points(p) or "fields.lat" in p.settings):
        lat, _ = (p.need(axis, _coordinate(axis, 0)) for axis in ("lat", "lon"))
        if lat:
            p.use(
                "place", Role("a column of names", partial(_fixes, lat), ("place",), evident=True)
            )
        _doubt_points(p, "place", "lat", "lon")
    else:
        wanted = "a column of places, or a latitude and a longitude"
        role = Role(wanted, _place, ("place",), ("origin",), ("destination",), bool(p.places))
        if column := p.need("place", role):
            _locate(p, [column])


def places_alone(table: Profile) -> Proposal:
    """For a table of places with sample data, where nothing can be joined to tell its key."""
    p = Proposal("", table, places=table)
    keys = [c for c in table if c.labelling and c.repeats == 1]
    key = max(keys, key=lambda c: (c.called.hint("place"), c.called.is_id), default=None)
    _bind_table(p, Binding(key, 0.5, False, "each row has its own") if key else None)
    return p


def _coordinate(axis: str, number: int) -> Role:
    def behaviour(column: Column, p: Proposal) -> float:
        expected = [pair[axis] for pair in points(p)[number : number + 1]]
        return 1 if column in expected else 0.5 * column.degrees

    return Role("a column of degrees", behaviour, (axis,), evident=True)


def _fixes(lat: Column, column: Column, p: Proposal) -> float:
    """A place has one position, give or take a satellite's error, and a position one place."""
    if column.labelling < 0.4 or column.is_flag or not lat.is_number:
        return 0
    scatter = (lat.numbers - lat.numbers.groupby(column.values).transform("median")).abs().mean()
    if not scatter <= 0.03 * (lat.numbers - lat.numbers.median()).abs().mean():
        return 0
    is_named_once = column.distinct <= 1.2 * lat.distinct and (
        column.repeats > 1.1 or lat.repeats < 1.02
    )
    return is_named_once * (1 if column.words else 0.87) * ramp(column.filled, 0, 0.8)


def _end(side: str, column: Column, p: Proposal) -> float:
    """The two ends of a move have the same values, though seldom in the same row."""
    if column.labelling < 0.4 or column.is_flag or column.is_currency or column.is_address:
        return 0
    bound = p.column(_OTHER[side])
    best = 0.0
    for other in [bound] if bound else [c for c in p.profile if c.labelling >= 0.4][:40]:
        if other is column or other.is_number != column.is_number or other.is_flag:
            continue
        shared = max(column.found_in(other), other.found_in(column))
        sizes = sorted((column.distinct, other.distinct))
        score = ramp(shared, 0, 0.6, 0.5 * bool(_in_table(column, p) or column.called.hint(side)))
        score *= ramp(sizes[1], 1, 6, 0.5) * (1 if column.words else 0.9)
        score *= ramp(-column.equal_share(other), -0.98, -0.8) if score else 0
        if column.is_number:  # any two columns of small numbers share values
            score *= ramp(sizes[0] / sizes[1], 0.3, 0.8)
        is_first = p.profile.columns.index(column) < p.profile.columns.index(other)
        best = max(best, score * (1 if bound or is_first else 0.9))
    return best * (ramp(_in_table(column, p), 0, 0.8, 0.3) if p.places else 1)


def _place(column: Column, p: Proposal) -> float:
    if column.distinct < 2 or column.is_address or column.is_flag or column.is_clock:
        return 0
    who = p.column("user")
    moving = ramp(column.varies_within(who), 0, 0.2, 0.2) if who else 1
    return moving * (_in_table(column, p) if p.places else column.labelling)


def _mover(column: Column, p: Proposal) -> float:
    """A user, and so not one of the places."""
    return roles.USER.behaviour(column, p) * (1 - _in_table(column, p) / 2)


MOVER = replace(roles.USER, behaviour=_mover)


def _in_table(column: Column, p: Proposal) -> float:
    return max((score for score, _ in _keys([column], p)), default=0)


def _keys(columns: list[Column], p: Proposal) -> list[tuple[float, Column]]:
    """How well each column of the table of places joins. Small numbers match by chance, so it
    counts too how many of the table's places are used."""
    found = []
    for key in (c for c in p.places or () if c.labelling and c.repeats < 1.5):
        share = sum(column.found_in(key) for column in columns) / len(columns)
        alike = 1 if key.called == columns[0].called or key.called.is_id else 0.9
        found.append(
            (share / key.repeats * ramp(key.found_in(columns[0]), 0, 0.8, 0.7) * alike, key)
        )
    return found


def _locate(p: Proposal, columns: list[Column]) -> None:
    """By the table of places, or else as countries, US states or airports."""
    if p.places:
        score, key = max(_keys(columns, p), key=lambda pair: pair[0], default=(0, None))
        joins = f"{columns[0].found_in(key):.0%} of rows find their place" if key else ""
        _bind_table(p, Binding(key, 1, True, joins) if key and score >= 0.35 else None)
        return
    from wakeline.transforms.places.known import locate

    names = pd.Series(sum((Counter(column.keys) for column in columns), Counter[str]()))
    if not columns[0].is_number and 0 < len(names) < 5000:
        for kind in (None, "us-states"):  # the second for a tie, about which the trial asks
            with suppress(WakelineError):
                known, found, spellings = locate(names, kind, None)
                if kind is None:
                    p.keys["places"] = {"known": known}
                if kind is None or len(found) + len(spellings) == len(names):
                    return
    p.asks.append(_ASK)


def _bind_table(p: Proposal, key: Binding | None) -> None:
    """The roles of the table of places, given its key."""
    assert p.places is not None
    table, name = Proposal("", p.places), p.places.path.name
    if key:
        table.fields["place"] = key
        table.use("name", Role("", partial(_names, key.column), ("name",), evident=True))
    else:
        p.required["places.place"] = f"a column of {name} with the data's places"
    for axis in () if map_file(Places(data=Source(path=p.places.path))) else ("lat", "lon"):
        if not table.need(axis, _coordinate(axis, 0)):
            p.required[f"places.{axis}"] = f"a column of degrees in {name}"
    regions = [
        c
        for c in table.free
        if c.called.hint("region") and c.words and 1 < c.distinct <= len(c.cells) / 2
    ]
    if regions:
        table.fields["region"] = Binding(regions[0], 1, True, regions[0].summary)
    p.place_fields = {role: replace(b, sure=True) for role, b in table.fields.items()}


def _names(key: Column, column: Column, p: Proposal) -> float:
    is_plainer = not key.words or key.share("[A-Z]{2,4}") > 0.9 or column.called.hint("name")
    return bool(is_plainer) * min(column.words, 1) * min(1, column.distinct / key.distinct) ** 2


def _doubt_points(p: Proposal, place: str, lat: str, lon: str) -> None:
    """Nameless points that hardly repeat, as a GPS's do, give flows of one move each."""
    axes = [column for role in (lat, lon) if (column := p.column(role))]
    if (
        place not in p.fields
        and axes
        and combinations(*axes) > max(_FEW_POINTS, p.profile.sampled / 2)
    ):
        p.prior *= 0.5
        p.warnings.append(
            "the points have no names and hardly repeat, so single flows say little. Bind a "
            f"column of places as `{place}`, or round the coordinates with `derive`"
        )
