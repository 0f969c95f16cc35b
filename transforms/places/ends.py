"""Which columns say where a row is: one place for a visit, two for a ready count."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from wakeline.sources.sql import Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Known


@dataclass(frozen=True)
class End:
    """The roles of a place and of its coordinates on the rows."""

    place: str
    lat: str
    lon: str
    name: str

    def located(self, roles: Mapping[str, str]) -> bool:
        return self.lat in roles and self.lon in roles

    def key(self, data: Dataset) -> Sql:
        """The place of a row. One that has only coordinates is named by them, to about a metre."""
        if self.place in data.roles:
            return data.role(self.place)
        spelt = "cast(try_cast($degrees as decimal(9, 5)) as varchar)"
        lat, lon = (sql(spelt, degrees=data.role(role)) for role in (self.lat, self.lon))
        return sql("$lat || ', ' || $lon", lat=lat, lon=lon)

    @property
    def member_column(self) -> str:
        return f"__{self.place}_member"

    def member(self, data: Dataset) -> Sql:
        """The place of a row as it was before `cluster-places`."""
        return col(self.member_column) if "clusters" in data.tables else self.key(data)

    def needs(self, roles: Mapping[str, str]) -> tuple[str, ...]:
        nameless = self.place not in roles and self.located(roles)
        return (self.lat, self.lon) if nameless else (self.place,)


VISIT = End("place", "lat", "lon", "name")
ORIGIN = End("origin", "origin_lat", "origin_lon", "origin_name")
DESTINATION = End("destination", "destination_lat", "destination_lon", "destination_name")


def expected_ends(known: Known) -> tuple[End, ...]:
    """Rows are ready counts if they have an origin or a destination, unless `place` is bound."""
    stated = known.run.spec.fields.bound()  # type: ignore[attr-defined]
    counts = any(
        end.place in known.roles or end.located(known.roles) for end in (ORIGIN, DESTINATION)
    )
    paired = all(set(end.needs(known.roles)) <= set(known.roles) for end in (ORIGIN, DESTINATION))
    visits = "place" in stated or not counts or ("place" in known.roles and not paired)
    return (VISIT,) if visits else (ORIGIN, DESTINATION)


def ends_of(data: Dataset) -> tuple[End, ...]:
    """What `expected_ends` chose: only the roles of a contract reach the data."""
    counts = ORIGIN.place in data.roles or ORIGIN.located(data.roles)
    return (ORIGIN, DESTINATION) if counts else (VISIT,)
