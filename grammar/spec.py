"""The top level of a spec. Transforms and marks bring their own options: see `vocabulary`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    WithJsonSchema,
    create_model,
    field_validator,
    model_validator,
)

from wakeline.grammar.annotation import MAX_ANNOTATIONS, Annotation
from wakeline.grammar.charts import MAX_COLUMNS, Facet
from wakeline.grammar.currency import Currency
from wakeline.grammar.findings import MAX_DRIVERS, Findings
from wakeline.grammar.options import Name, Names, Options, Reuse, Weekday
from wakeline.grammar.params import Param
from wakeline.grammar.privacy import Privacy
from wakeline.grammar.roles import ROLES, Role
from wakeline.grammar.source import Source
from wakeline.grammar.style import LocaleName, Nouns, ThemeOptions
from wakeline.grammar.window import AsOf, DatesOption

FORMAT_VERSION = 1


class Bindings(Options):
    """Columns bound to roles. An unbound role takes the column of its own name."""

    def bound(self) -> dict[str, tuple[str, ...]]:
        values = {role: getattr(self, role) for role in type(self).model_fields}
        return {r: v if isinstance(v, tuple) else (v,) for r, v in values.items() if v is not None}


def _bindings(name: str, roles: Mapping[str, Role]) -> type[Bindings]:
    clock = Annotated[Names, Field(min_length=1, max_length=2)]
    fields: dict[str, Any] = {
        role: (
            (clock if role == "time" else Name) | None,
            Field(None, description=roles[role].meaning),
        )
        for role in roles
    }
    return create_model(name, __base__=Bindings, __doc__=Bindings.__doc__, **fields)


Fields = _bindings("Fields", ROLES)
PlaceFields = _bindings(
    "PlaceFields", {role: ROLES[role] for role in ("place", "lat", "lon", "name", "region")}
)


KnownPlaces = Literal["countries", "us-states", "airports"]


class Places(Options):
    """A table, or a map, with one row or feature for each place. A bare string is its path."""

    short_form = "data"

    data: Source | None = None
    """Where the table comes from. It may be a GeoJSON or TopoJSON file."""
    feature: Name | None = None
    """The object of a TopoJSON file that holds the places, if it has several."""
    known: KnownPlaces | None = None
    """Built-in places to use in place of `data`, matched by name or code. Detected by default."""
    fields: PlaceFields = Field(default_factory=PlaceFields)  # type: ignore[valid-type]
    """Its columns for `place`, `lat`, `lon`, `name` and `region`."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.known and self.data and not self.data.sample:
            raise ValueError("give `data` or `known`, not both.")
        if not (self.known or self.data):
            raise ValueError("`places` needs `data`, a table of them, or `known`.")
        return self


class EngineOptions(Options):
    """The query engine. A bare string is its type."""

    short_form = "type"

    type: Literal["duckdb", "spark"] = "duckdb"
    """DuckDB runs in this process; Spark is an optional extra."""
    memory_limit: str | None = None
    """The most memory that the engine may use before it spills to disk, such as `3GB`."""
    url: str | None = None
    """A Spark Connect address (`sc://host:port`). Without it, Spark starts locally."""

    @model_validator(mode="before")
    @classmethod
    def _url_means_spark(cls, value: Any) -> Any:
        return {"type": "spark", **value} if isinstance(value, dict) and "url" in value else value

    @field_validator("memory_limit")
    @classmethod
    def _is_size(cls, value: str | None) -> str | None:
        if value and not re.fullmatch(r"\d{1,6}(\.\d+)? ?[KMGT]i?B", value, re.I | re.ASCII):
            raise ValueError(f"'{value}' is not an amount of memory. Write it as in 500MB or 3GB.")
        return value


def _known_version(version: int) -> int:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this release reads format version {FORMAT_VERSION}, not {version}. "
            "Correct the number, or upgrade Wakeline."
        )
    return version


class Spec(Options):
    """A Wakeline chart: an event log, some transforms and a mark."""

    wakeline: Annotated[int, AfterValidator(_known_version), WithJsonSchema({"const": 1})] = 1
    """The version of the format."""
    title: Annotated[Name, Field(max_length=500)] | None = None
    """The chart's headline. The mark writes one if there is none."""
    description: Annotated[Name, Field(max_length=5000)] | None = None
    """A line or two under the title: what the data is and where it comes from."""
    extends: str | None = None
    """A template's name, or the path of another spec, to start from."""
    params: dict[str, Param] = Field(default_factory=dict)
    """Named values, used as `$name` and changed with `--set name=value`."""
    data: Source | None = None
    """The [event log](data.md): a path, or a mapping of options."""
    fields: Fields = Field(default_factory=Fields)  # type: ignore[valid-type]
    """Which column plays which role."""
    places: Places | None = None
    """The names and coordinates of places, for maps."""
    window: DatesOption | None = None
    """The [time](spec.md#windows) that every chart and number counts: two dates, or `last 13
    weeks`."""
    as_of: AsOf | None = None
    """The day that `last 13 weeks` counts back from, or `today`. By default, the data's end."""
    width: int = Field(920, ge=320, le=4000)
    """The width of the drawing in pixels, inside a margin of 20."""
    height: int | None = Field(None, ge=120, le=4000)
    """The height of the main view. Titles, legends and side views add to it."""
    theme: ThemeOptions = Field(
        default_factory=ThemeOptions, json_schema_extra={"default": "light"}
    )
    """`light`, `dark`, the path of a [theme file](style.md#theme), or changes to one of those."""
    nouns: Nouns = Field(default_factory=Nouns)
    """Your [words for things](style.md#nouns-and-locale), as in `{user: household}`."""
    locale: LocaleName | None = None
    """How to write numbers and dates, as in `de` or `en-US`. By default 1,200 and 6 Mar 2024."""
    currency: Currency | None = None
    """The [currency](style.md#money) of amounts, such as `GBP`. Rows in another are left out."""
    week_start: Weekday = "monday"
    """The first day of a week, throughout the spec. Setting it in one step does the same."""
    annotations: tuple[Annotation, ...] = Field((), max_length=MAX_ANNOTATIONS)
    """Your [notes](style.md#annotations) on the chart."""
    findings: Findings = Field(default_factory=Findings, json_schema_extra={"default": 3})
    """How many [findings](findings.md) to print under the title, and which to leave out."""
    drivers: Annotated[Names, Field(max_length=MAX_DRIVERS)] = ()
    """Columns by which to [account for a change](findings.md#who-is-behind-a-change)."""
    columns: int | None = Field(None, ge=1, le=MAX_COLUMNS)
    """How many charts or facets stand side by side. By default one chart, or two facets."""
    facet: Facet | None = None
    """Draw each mark once for each value of a column."""
    privacy: Privacy | None = None
    """Remove any name or figure that is based on [too few users](privacy.md)."""
    engine: EngineOptions = Field(default_factory=EngineOptions)
    """What runs the queries."""
    cache: Reuse = True
    """Whether to use the [cache](scale.md#the-cache). A duration, such as `1h`, also caches what
    came from a database or a URL, for that long."""
    seed: int = Field(0, ge=0, lt=2**32)
    """Fixes every random choice, in samples and layouts."""
    max_bytes: int = Field(1_000_000, ge=10_000, le=100_000_000)
    """The largest chart to write. A mark leaves out detail to fit, and says so."""

    @property
    def noted(self) -> list[str]:
        """The items that notes are `on`. A step that reads only this is cached across notes."""
        return [note.on for note in self.annotations if note.on is not None]


def roles_of(steps: Iterable[type[Options]]) -> dict[str, Role]:
    """The usual roles, and any that these transforms and marks bring in `own_roles`."""
    own = {name: role for step in steps for name, role in getattr(step, "own_roles", {}).items()}
    return {**ROLES, **{name: role for name, role in own.items() if name not in ROLES}}


def spec_with(roles: Mapping[str, Role]) -> type[Spec]:
    """The model of a spec whose `fields` may bind these roles."""
    if roles.keys() == ROLES.keys():
        return Spec
    bindings = _bindings("Fields", roles)
    fields = (bindings, Field(default_factory=bindings))
    return create_model("Spec", __base__=Spec, __doc__=Spec.__doc__, fields=fields)
