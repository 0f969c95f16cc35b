"""The options that `arc` and `swarm` share."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wakeline.compilers.mark import MarkOptions
from wakeline.compilers.scales.projection import Bounds, ProjectionName
from wakeline.grammar.options import Day, FilePath, Name, OneOrMore, Options
from wakeline.transforms.places.comparison import Comparison


def _on_earth(box: Bounds) -> Bounds:
    west, south, east, north = box
    if not (-90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180 and west != east):
        raise ValueError(
            "a box is [west, south, east, north] in degrees, as in [-9.5, 38.6, -8.9, 38.9]."
        )
    return box


GeoBox = Annotated[Bounds, AfterValidator(_on_earth)]


class Basemap(Options):
    """Outlines to draw under the flows. A bare string is the path."""

    short_form = "path"

    path: FilePath
    """A TopoJSON or GeoJSON file, in degrees of longitude and latitude."""
    feature: Name | None = None
    """The object of a TopoJSON file to draw, if it has several."""

    @property
    def is_none(self) -> bool:
        return self.path.name == "none" and not self.path.is_file()


class View(Options):
    """One map. A bare string is a region, or `overview` for the whole."""

    short_form = "region"

    region: Name | None = None
    """Show only the flows within this region."""
    box: GeoBox | None = None
    """Show only the flows within `[west, south, east, north]`."""
    title: Name | None = None
    """The heading. By default, the region's name."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        return {} if value == "overview" else super().long_form(value)

    @model_validator(mode="after")
    def _one_extent(self) -> Self:
        if self.region is not None and self.box:
            raise ValueError("give `region` or `box`, not both.")
        return self

    @property
    def is_overview(self) -> bool:
        return self.region is None and self.box is None


class MapOptions(MarkOptions):
    basemap: Basemap | None = None
    """Your own outlines to draw under the flows, or `none`. By default, coasts, countries and US
    states, unless the view is too close for them."""
    projection: ProjectionName | None = None
    """By Vega's name. By default `mercator` for a city or a small country, `conicEqualArea` for
    a continent, `azimuthalEqualArea` near a pole and `equalEarth` for more."""
    region: Name | None = None
    """Show only the flows within this region."""
    box: GeoBox | None = None
    """Show only the flows within `[west, south, east, north]`, in degrees."""
    views: Annotated[tuple[View, ...], OneOrMore()] = Field((), max_length=7)
    """Maps to show side by side, on one scale: `overview`, regions and boxes."""
    local_flows: bool = False
    """Whether an overview also shows small flows within one region, and those that a close-up
    shows."""
    fit: Literal["most", "all"] = "most"
    """Whether a view is fitted to most of the traffic, and points to the rest, or to all places."""
    merge: bool = True
    """Whether places that crowd each other are one until the reader zooms in."""
    share: Annotated[float, Field(ge=0.01, le=1)] | None = None
    """Open with the largest flows that carry this share of the traffic; 1 is all. By default, all
    unless the map would be crowded."""
    net: bool = False
    """Draw one flow for each pair of places: the larger direction less the smaller."""
    compare: Comparison | None = None
    """Draw what grew and shrank between two periods, as in `[2023, 2024]`. Each may be a first and
    a last. `auto` compares before and after a place opened, or else the halves of the data."""
    top: int = Field(8, ge=0, le=20)
    """How many of the largest flows to list."""
    period: Literal["day", "week", "month", "quarter", "year", "auto"] | None = None
    """Add a timeline of these periods. It is short for the same option of `transitions`."""
    at: Day | None = None
    """A date in the period that the timeline opens with. By default, the busiest."""
    min_count: float = Field(0, ge=0)
    """Hide flows smaller than this. They stay in the file, and the reader's slider starts here."""
    select: Name | None = None
    """The place, by id or name, whose flows are picked out from the start."""
    labels: int | None = Field(None, ge=0, le=200)
    """How many places to label in each view. By default, as many as suit its size."""
    unit: Annotated[Name, Field(min_length=1, max_length=40)] = "moves"
    """What is counted, in the plural, for the legend: `flights`, `customers`."""
    thickness: float | None = Field(None, ge=1, le=40)
    """The width of the largest flow in pixels. By default it suits the number of flows."""

    @model_validator(mode="after")
    def _one_way_to_choose_views(self) -> Self:
        if (self.region is not None) + bool(self.box) + bool(self.views) > 1:
            raise ValueError("give one of `region`, `box` and `views`. Several maps go in `views`.")
        if self.compare and (self.net or self.at):
            raise ValueError("`compare` goes with neither `net` nor `at`. Remove one.")
        return self

    @property
    def shown(self) -> tuple[View, ...]:
        return self.views or (View(region=self.region, box=self.box),)
