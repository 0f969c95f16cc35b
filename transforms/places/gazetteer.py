"""Where each place is, from `places`, from the rows themselves, or from its name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field

from wakeline.grammar.diagnostics import Diagnostics, counted, listed
from wakeline.grammar.errors import Fault, WakelineError, nest, suggest, within
from wakeline.grammar.roles import ROLES
from wakeline.grammar.spec import KnownPlaces, Places
from wakeline.sources.engines.base import Meta
from wakeline.sources.raw import Header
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
    known: KnownPlaces | None = None
    areas: bool = False
    """They are the areas of a map, which can be drawn."""
    aliases: dict[str, str] = Field(default_factory=dict)
    """For each other spelling of a known place, the one that is its id."""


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
    located = all(end.located(known.roles) for end in ends)
    places = known.run.spec.places
    if places and not (located and _is_sample(places)):
        if not places.known:
            _columns(known.run)
        return keys, ()
    if not located:
        return keys, ()
    positions = (role for end in ends for role in (end.lat, end.lon))
    labels = (*(end.name for end in ends), *["region"] * (ends == (VISIT,)))
    return tuple(dict.fromkeys([*keys, *positions])), labels


def with_gazetteer(data: Dataset) -> Dataset:
    if "places" in data.tables:
        return data
    places, ends = data.run.spec.places, ends_of(data)
    on_rows = all(end.located(data.roles) for end in ends)
    if places and _is_sample(places) and (on_rows or not _uses_the_table(data)):
        places = None
    if places.known if places else not on_rows:
        frame, located = _from_names(data, places.known if places else None)
    else:
        with within("places" if places else "fields", rooted=True):
            rows, columns = _from_table(data.run) if places else _from_rows(data)
            frame = _valid_positions(_one_row_each(rows, data), columns, data.report)
        nameless = any(end.place not in data.roles for end in ends)
        located = Located(nameless=nameless, areas=bool(places and _has_areas(places)))
    return data.adding(places=located.on(data.engine.load("places", frame, ("place",))))


def _is_sample(places: Places) -> bool:
    """A template's sample places give way to data that has coordinates, or other places."""
    return bool(places.data and places.data.sample and not places.known)


def _uses_the_table(data: Dataset) -> bool:
    query = "select 1 from $events where $key in (select place from $rows as listed) limit 1"
    key, (rows, _) = ends_of(data)[0].key(data), _from_table(data.run)
    return bool(data.engine.rows(sql(query, events=data.events, key=key, rows=rows)))


def _from_names(data: Dataset, kind: KnownPlaces | None) -> tuple[pd.DataFrame, Located]:
    from wakeline.transforms.places.known import locate

    query = """select $key as place, cast(sum($weight) as double) as traffic from $events
               where $key is not null group by 1 order by 1 limit $most"""
    parts = {"weight": data.weight(), "events": data.events, "most": MAX_PLACES}
    found = pd.concat(
        data.engine.frame(sql(query, key=e.key(data), **parts)) for e in ends_of(data)
    )
    if found.empty:
        raise WakelineError("no row has a place. Check `fields`.", at=("fields",), rooted=True)
    traffic = found.groupby("place")["traffic"].sum()
    chosen, frame, aliases = locate(traffic, kind, data.run.spec.locale)
    if not kind:
        data.report.guess(f"the places are {chosen} (`places.known`)")
        data.report.chose("places.known", chosen, f"{counted(len(frame), 'name')} match")
    texts = dict.fromkeys(("place", "name", "region"), "string")
    return frame.astype(texts).reset_index(drop=True), Located(known=chosen, aliases=aliases)


def map_file(places: Places) -> Path | None:
    """The GeoJSON or TopoJSON file whose features are the places, if there is one."""
    source = places.data
    if not source or not source.path or source.records or "json" not in source.path.name.lower():
        return None
    from wakeline.transforms.places.shapes import holds_features

    return source.path if holds_features(source.path) else None


def _has_areas(places: Places) -> bool:
    if not (path := map_file(places)):
        return False
    from wakeline.transforms.places.shapes import read_features

    return any(part.area for one in read_features(path, places.feature) for part in one.parts)


def _features(places: Places, path: Path) -> pd.DataFrame:
    """`id`, each property as `properties.NAME`, and a point inside."""
    from wakeline.transforms.places.shapes import read_features

    try:
        features = read_features(path, places.feature)
    except WakelineError as error:
        faults = (Fault(f.message, ("data",)) if f.at == ("path",) else f for f in error.faults)
        raise WakelineError(nest(faults, "places", rooted=True)) from None
    own = pd.DataFrame([feature.properties for feature in features], dtype=object)
    if any(feature.id is not None for feature in features):
        own["id"] = pd.Series([feature.id for feature in features], dtype=object)
    texts = own.map(str, na_action="ignore").astype("string").add_prefix("properties.")
    lon, lat = np.reshape([feature.inside for feature in features], (-1, 2)).round(7).T
    return texts.rename(columns={"properties.id": "id"}).assign(lat=lat, lon=lon)


def _columns(run: Run) -> dict[str, str]:
    """The column of `places` for each role that has one."""
    places = run.spec.places
    assert places is not None and places.data is not None
    if path := map_file(places):
        header = Header(path.name, tuple(_features(places, path).columns))
    else:
        with within("places", "data", rooted=True):
            header = run.reader(places.data).header()
    stated = places.fields.bound()  # type: ignore[attr-defined]
    found, faults = {}, []
    for role in ("place", "lat", "lon", "name", "region"):
        names = stated.get(role) or (role, *_USUAL_NAMES.get(role, ()))
        hint = suggest(names[0], header.columns)
        if path:
            names = (*names, f"properties.{names[0]}")
            names += ("id", "properties.name") * (role == "place" and role not in stated)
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
    places, columns = run.spec.places, _columns(run)
    assert places is not None and places.data is not None
    if path := map_file(places):
        features = _features(places, path)
        frame = pd.DataFrame({role: features[name] for role, name in columns.items()})
        table, columns = run.engine.load("features", frame), {role: role for role in columns}
    else:
        with within("places", "data", rooted=True):
            kinds = {column: ROLES[role].kind for role, column in columns.items()}
            table = run.reader(places.data).read(kinds).table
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
            name=data.role(end.name, _NULL),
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
                   greatest(max(lat * fix) over whole - min(lat * fix) over whole,
                            max(lon * fix) over whole - min(lon * fix) over whole) as spread,
                   row_number() over (partition by place order by
                       case when lat is null or lon is null then 2 when fix = 1 then 0 else 1 end,
                       seen desc, lat, lon
                   ) as choice
            from (select place, lat, lon, min(name) as low, max(name) as high,
                         min(region) as region, count(*) as seen,
                         case when lat <> 0 or lon <> 0 then 1 end as fix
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


def _valid_positions(
    frame: pd.DataFrame, columns: Mapping[str, str], report: Diagnostics
) -> pd.DataFrame:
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
    frame = frame.assign(lon=wrapped(frame["lon"]))[valid]
    if (missing := _null_island(frame)).any():
        report.warn(
            f"skipped {counted(missing.sum(), 'place')} at latitude 0 and "
            "longitude 0, which stands "
            f"for no position ({listed(frame['place'][missing])}). Correct the coordinates"
        )
    return frame[~missing].reset_index(drop=True)


def _null_island(frame: pd.DataFrame) -> pd.Series:
    """The places at exactly 0, 0, unless others lie close by or on the same grid."""
    sizes = frame[["lat", "lon"]].abs()
    zero = sizes.max(axis=1) == 0
    others = sizes[~zero]
    real = others.empty or others.max(axis=1).min() < 3 or (others.min(axis=1) == 0).any()
    return zero & (not real)
