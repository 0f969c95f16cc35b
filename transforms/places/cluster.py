"""`cluster-places`: treat places that lie together as one.

Polisciuc et al., "Arc and Swarm-based Representations of Customer's Flows among Supermarkets",
section 3. The paper's radius is 0.01 degrees; here it is a distance on the ground, which means
the same at every latitude and across the antimeridian.
"""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, PlainValidator, WithJsonSchema

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import col, sql
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.ends import VISIT, End, ends_of, expected_ends
from wakeline.transforms.places.gazetteer import (
    EARTH_RADIUS,
    Located,
    on_sphere,
    position_roles,
    with_gazetteer,
)
from wakeline.transforms.places.protection import protected_clusters
from wakeline.transforms.places.transitions import Transitions
from wakeline.transforms.step import Contract, Known, Step

MAX_NEIGHBOURS = 100_000_000  # pairs within the radius, all of which DBSCAN holds in memory
_RADII = (1000, 300, 100, 30)  # metres, for `auto`
_MAX_LOST = 0.05  # of the moves
_METRES = {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344}
_DISTANCE = r"(\d{1,9}(?:\.\d+)?) ?(m|km|ft|mi)"


def _metres(value: Any) -> float | str:
    if value == "auto":
        return "auto"
    parts = re.fullmatch(_DISTANCE, str(value), re.ASCII)
    if not parts:
        raise ValueError(
            f"'{value}' is not a distance. Write a number and a unit (m, km, ft or mi), as in 500m."
        )
    return float(parts[1]) * _METRES[parts[2]]


Distance = Annotated[
    float | Literal["auto"],
    PlainValidator(_metres),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "string", "pattern": f"^{_DISTANCE}$", "examples": ["500m", "2km"]},
                {"const": "auto"},
            ]
        }
    ),
]


class Clustered(Meta):
    radius: float


class ClusterPlaces(Step):
    """Merge places that lie close together, such as the shops of one mall, by DBSCAN."""

    short_form = "radius"

    radius: Distance = Field("1km", validate_default=True)
    """Places this close on the ground are neighbours, such as `300m`, `2km` or `1mi`. `auto`
    merges only places that a map could not tell apart, and only if few moves lie between them."""
    min_places: int = Field(1, ge=1)
    """How many places, itself included, must be within the radius of one for a cluster to grow
    from it. A place that joins no cluster stays as it is."""

    def contract(self, known: Known) -> Contract:
        if "transitions" in known.tables:
            raise WakelineError("`cluster-places` must come before `transitions`. Move it up.")
        if "clusters" in known.tables:
            raise WakelineError("the places are clustered already. Keep one `cluster-places`.")
        roles, optional = position_roles(known)
        if self.radius == "auto":
            counting = Transitions().contract(known)
            roles, optional = (
                tuple(dict.fromkeys(roles + counting.roles)),
                optional + counting.optional,
            )
        added = {end.place: _column(end) for end in expected_ends(known)}
        return Contract(
            roles=roles,
            optional=optional,
            adds_columns=tuple(added.values()),
            adds_roles=added,
            adds_tables=("places", "clusters"),
            protects=(),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = with_gazetteer(data)
        places, located = data.tables["places"].frame(), Located.of(data.tables["places"])
        points = on_sphere(places["lat"], places["lon"])
        radius = self._suitable(data, places, points) if self.radius == "auto" else self.radius
        members, clusters = merge(places, points, dbscan(points, radius, self.min_places))
        members, clusters = protected_clusters(data, members, clusters)
        data.report.note(f"{counted(len(places), 'place')} in {counted(len(clusters), 'cluster')}")
        table = data.engine.load("clusters", members, ("cluster", "place"))
        for end in ends_of(data):
            if data.column(_column(end)) in data.events.columns:
                data.report.warn(f"`cluster-places` replaces the column '{_column(end)}'")
            found = f"__{end.place}_cluster"
            query = """select e.*, c.__cluster as $found from $events e left join
                       (select place as __place, "cluster" as __cluster from $table) as c
                       on $key = c.__place"""
            key = end.key(data)
            joined = sql(query, found=found, events=data.events, table=table, key=key)
            # A place without a position stays itself, for the map to report.
            cluster = sql("coalesce($found, $key)", found=col(found), key=key)
            columns = {_column(end): cluster, end.member_column: key}
            data = data.with_columns(columns, data.engine.view("joined", joined))
            data = data.binding(**{end.place: data.column(_column(end))})
        if located.aliases:
            cluster_of = members.set_index("place")["cluster"]
            aliases = {alias: cluster_of[place] for alias, place in located.aliases.items()}
            located = located.model_copy(update={"aliases": aliases})
        merged = data.engine.load("places", clusters, ("place",))
        return data.adding(places=located.on(merged), clusters=Clustered(radius=radius).on(table))

    def settled(self, result: Dataset) -> Self:
        return self.model_copy(update={"radius": Clustered.of(result.tables["clusters"]).radius})

    def _suitable(self, data: Dataset, places: pd.DataFrame, points: Floats) -> float:
        """The largest radius that is small beside the map, merges some places and loses little."""
        rows, index = Transitions().moves(data).frame().dropna(), pd.Index(places["place"])
        a, b = (index.get_indexer(pd.Index(rows[end])) for end in ("origin", "destination"))
        moved = (a != b) & (a >= 0) & (b >= 0)
        a, b, counts = a[moved], b[moved], rows["moves"].to_numpy(float)[moved]
        low, high = np.quantile(points, (0.05, 0.95), axis=0)
        across = np.linalg.norm(high - low) * EARTH_RADIUS
        # Unnamed points scatter about one spot, where named places are meant to be different.
        most = across / (30 if Located.of(data.tables["places"]).nameless else 100)
        radius, reason = 0, "merging would not make the map clearer, or would hide many moves"
        for metres in (metres for metres in _RADII if metres <= most):
            try:
                labels = dbscan(points, metres, self.min_places)
            except WakelineError:  # too many neighbours
                continue
            lost = counts[labels[a] == labels[b]].sum() / (counts.sum() or 1)
            if (merged := len(labels) - len(set(labels))) and lost <= _MAX_LOST:
                radius, reason = (
                    metres,
                    f"it merges {counted(merged, 'place')} and {lost:.1%} of moves",
                )
                break
        data.report.chose("cluster-places.radius", f"{radius}m", reason)
        return radius


def _column(end: End) -> str:
    return "cluster" if end == VISIT else f"{end.place}_cluster"


def dbscan(points: Floats, radius: float, min_places: int) -> NDArray[np.int64]:
    """A cluster's number for each unit vector. Each point of noise is a cluster of its own."""
    from sklearn.cluster import DBSCAN
    from sklearn.neighbors import KDTree

    # The chord rises with the distance along the ground, so it finds the same neighbours.
    chord = max(2 * np.sin(min(radius / EARTH_RADIUS, np.pi) / 2), 1e-12)
    if len(points) ** 2 > MAX_NEIGHBOURS:
        probes = points[:: len(points) // 1000 + 1]
        near = KDTree(points).query_radius(probes, chord, count_only=True)
        if near.mean() * len(points) > MAX_NEIGHBOURS:
            raise WakelineError(
                f"each of the {len(points):,} places has about {near.mean():,.0f} neighbours, "
                f"and the limit is {MAX_NEIGHBOURS:,} pairs. Choose a smaller `radius`.",
                at=("radius",),
            )
    labels = DBSCAN(eps=chord, min_samples=min_places, algorithm="kd_tree").fit_predict(points)
    noise = labels < 0
    labels[noise] = labels.max() + 1 + np.arange(noise.sum())
    return np.asarray(labels, np.int64)


def merge(
    places: pd.DataFrame, points: Floats, labels: NDArray[np.int64]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each place with its cluster, and each cluster at its centroid.

    A cluster takes the id, name and region of the member that is nearest to the centroid.
    """
    sizes = np.bincount(labels)
    centres = np.column_stack([np.bincount(labels, axis) for axis in points.T]) / sizes[:, None]
    away = np.round(np.linalg.norm(points - centres[labels], axis=1) * EARTH_RADIUS, 1)
    order = np.lexsort((away, labels))
    clusters = places.iloc[order[np.cumsum(sizes) - sizes]].reset_index(drop=True)
    x, y, z = centres.T
    many = sizes > 1
    clusters.loc[many, "lat"] = np.degrees(np.arctan2(z, np.hypot(x, y)))[many].round(7)
    clusters.loc[many, "lon"] = np.degrees(np.arctan2(y, x))[many].round(7)
    clusters["name"] += pd.Series([f" +{n - 1}" if n > 1 else "" for n in sizes], dtype="string")
    clusters["members"] = sizes
    members = places.assign(cluster=clusters["place"].array[labels])
    return members, clusters.sort_values("place", ignore_index=True)
