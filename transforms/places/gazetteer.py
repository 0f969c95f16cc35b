"""Where each place is, from the `places` table or from the rows themselves."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wakeline.grammar.errors import Fault, WakelineError, suggest, within
from wakeline.grammar.report import Report, counted, listed
from wakeline.grammar.roles import ROLES
from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import Sql, col, sql
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.places.ends import VISIT, ends_of, expected_ends
from wakeline.transforms.step import Known

EARTH_RADIUS = 6_371_008.8  # metres, the mean
MAX_PLACES = 200_000
_SAME_SPOT = 0.01  # degrees, about a kilometre, by which the rows of one place may differ
_USUAL_NAMES = {"lat": ("latitude",), "lon": ("longitude", "lng", "long")}


class Located(Meta):
    """Of `places`, which has `place`, `name`, `region`, `lat` and `lon` of each with a position."""

    nameless: bool = False
    """The places are named by their coordinates."""


def on_sphere(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Unit vectors, whose distances and means know neither pole nor antimeridian."""
    phi, lam = np.radians(lat), np.radians(lon)
    return np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])


def wrapped(degrees: ArrayLike) -> Floats:
    """Longitudes from -180 to 180. Those that already are stay exactly as they are."""
    given = np.asarray(degrees, float)
    return np.where(np.abs(given) <= 180, given, (given + 180) % 360 - 180)


def position_roles(known: Known) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The roles that the gazetteer needs and those it can use. Checks the columns of `places`."""
    if "places" in known.tables:
        return (), ()
    ends = expected_ends(known)
    keys = tuple(role for end in ends for role in end.needs(known.roles))
    if known.run.spec.places:
        _columns(known.run)
        return keys, ()
    if not all(end.located(known.roles) for end in ends):
        roles = ", ".join(role.replace("_", "-") for end in ends for role in (end.lat, end.lon))
        raise WakelineError(
            "the places have no coordinates. Add a table of them, as in `places: stores.csv`, "
            f"or bind columns of the data in `fields`: {roles}."
        )
    positions = (role for end in ends for role in (end.lat, end.lon))
    return tuple(dict.fromkeys([*keys, *positions])), ("name", "region") * (ends == (VISIT,))


def with_gazetteer(data: Dataset) -> Dataset:
    if "places" in data.tables:
        return data
    at = "places" if data.run.spec.places else "fields"
    with within(at, rooted=True):
        rows, columns = _from_table(data.run) if data.run.spec.places else _from_rows(data)
        frame = _mend(_one_row_each(rows, data), columns, data.report)
    located = Located(nameless=any(end.place not in data.roles for end in ends_of(data)))
    return data.adding(places=located.on(data.engine.load("places", frame, ("place",))))


def _columns(run: Run) -> dict[str, str]:
    """The column of `places` for each role that has one."""
    assert run.spec.places is not None
    with within("places", "data", rooted=True):
        header = run.reader(run.spec.places.data).header()
    stated = run.spec.places.fields.bound()  # type: ignore[attr-defined]
    found, faults = {}, []
    for role in ("place", "lat", "lon", "name", "region"):
        names = stated.get(role) or (role, *_USUAL_NAMES.get(role, ()))
        hint = suggest(names[0], header.columns)
        if column := header.find(*names):
            found[role] = column
        elif role in stated:
            faults.append(Fault(header.lacks(names[0]), ("places", "fields", role), rooted=True))
        elif role not in ("name", "region"):
            message = (
                f"`places` needs a {role}, and {header.name} has no column of that name. Bind one "
                f"with `fields: {{{role}: COLUMN}}` under `places`. {hint}"
            )
            faults.append(Fault(message, ("places",), rooted=True, on_key=True))
    if faults:
        raise WakelineError(faults)
    return found


_ROWS = """select $place as place, cast($name as varchar) as name,
                  cast($region as varchar) as region,
                  cast($lat as double) as lat, cast($lon as double) as lon from $table"""
_NULL = sql("null")


def _from_table(run: Run) -> tuple[Sql, Mapping[str, str]]:
    assert run.spec.places is not None
    columns = _columns(run)
    kinds = {column: ROLES[role].kind for role, column in columns.items()}
    with within("data"):
        table = run.reader(run.spec.places.data).read(kinds).table
    chosen = {"name": _NULL, "region": _NULL} | {r: col(name) for r, name in columns.items()}
    rows = sql(_ROWS, table=table, **chosen)
    query = "select count(*) from $rows where place is null"
    if nameless := run.engine.row(sql(query, rows=rows))[0]:
        run.report.warn(f"skipped {counted(nameless, 'row')} of `places` with no place")
    return rows, columns


def _from_rows(data: Dataset) -> tuple[Sql, Mapping[str, str]]:
    ends = ends_of(data)
    first, *rest = (
        sql(
            _ROWS,
            place=end.key(data),
            name=data.role("name", _NULL),
            region=data.role("region", _NULL),
            lat=data.role(end.lat),
            lon=data.role(end.lon),
            table=data.events,
        )
        for end in ends
    )
    both = "select * from $first as origins union all select * from $second as destinations"
    rows = sql(both, first=first, second=rest[0]) if rest else first
    return rows, {"lat": data.roles[ends[0].lat], "lon": data.roles[ends[0].lon]}


def _one_row_each(rows: Sql, data: Dataset) -> pd.DataFrame:
    """A place whose rows disagree takes its most frequent position, which is a real one.

    Names that disagree are not the place's, and may be people's, so its id stands for them.
    """
    query = """
        select place, case when first_name = last_name then first_name end as name,
               first_region as region, lat, lon, spread from (
            select place, lat, lon,
                   min(low) over whole as first_name, max(high) over whole as last_name,
                   min(region) over whole as first_region,
                   greatest(max(lat) over whole - min(lat) over whole,
                            max(lon) over whole - min(lon) over whole) as spread,
                   row_number() over (partition by place order by
                       case when lat is null or lon is null then 1 else 0 end, seen desc, lat, lon
                   ) as choice
            from (select place, lat, lon, min(name) as low, max(name) as high,
                         min(region) as region, count(*) as seen
                  from $rows where place is not null group by place, lat, lon) as spots
            window whole as (partition by place)) as ranked
        where choice = 1 order by place limit $most"""
    frame = data.engine.frame(sql(query, rows=rows, most=MAX_PLACES + 1))
    if len(frame) > MAX_PLACES:
        raise WakelineError(
            f"there are over {MAX_PLACES:,} places, which is the limit. Keep fewer, or round the "
            "coordinates with `derive`."
        )
    frame = frame.astype({"lat": float, "lon": float, "spread": float})
    if len(moved := frame["place"][frame.pop("spread") > _SAME_SPOT]):
        data.report.warn(
            f"found several positions for {counted(len(moved), 'place')} ({listed(moved)}), and "
            "took the most frequent. Give each place one position"
        )
    frame["name"] = frame["name"].fillna(frame["place"])
    return frame.astype(dict.fromkeys(("place", "name", "region"), "string"))


def _mend(frame: pd.DataFrame, columns: Mapping[str, str], report: Report) -> pd.DataFrame:
    """Undo a swap of the two coordinates that the numbers prove, and skip impossible ones."""
    lat, lon = frame["lat"].abs(), frame["lon"].abs()
    named = f"'{columns['lat']}' and '{columns['lon']}'"
    reversed_ = lat.between(90, 360, inclusive="right") & (lon <= 90)
    if reversed_.sum() > 0.1 * lat.count() and not (lon > 90).any():
        frame = frame.assign(lat=frame["lon"], lon=frame["lat"])
        report.warn(
            f"latitude and longitude are swapped: '{columns['lat']}' goes beyond 90°, so {named} "
            "were read the other way round. Exchange them in `fields`"
        )
    elif re.search(r"(\b|_)(lon|lng)", columns["lat"].lower()) and "lat" in columns["lon"].lower():
        report.warn(f"latitude and longitude look swapped: they are bound to {named}")
    valid = (frame["lat"].abs() <= 90) & frame["lon"].between(-180, 360)
    if not valid.any():
        raise WakelineError(
            f"no place has a latitude and a longitude in {named}. They must be degrees, from -90 "
            "to 90 and from -180 to 180."
        )
    if not valid.all():
        doubt = ". Some look swapped" if (reversed_ & ~valid).any() else ""
        report.warn(
            f"skipped {counted((~valid).sum(), 'place')} whose latitude or longitude is empty or "
            f"out of range ({listed(frame['place'][~valid])}){doubt}"
        )
    return frame.assign(lon=wrapped(frame["lon"]))[valid].reset_index(drop=True)
