"""The options of a data source: `data`, and the tables that `places` and transforms name."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field, WithJsonSchema, field_validator, model_validator

from wakeline.grammar.errors import suggest
from wakeline.grammar.options import Duration, FilePath, Name, Names, Options

FormatName = Literal[
    "csv", "tsv", "parquet", "json", "jsonl", "excel", "access-log", "sqlite", "duckdb", "xes"
]
DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]
LogFormat = Annotated[  # nginx joins several strings into one
    str,
    BeforeValidator(lambda given: "".join(map(str, given)) if isinstance(given, list) else given),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}),
]

LOCATIONS = ("path", "url", "sample", "dataset", "database-env")
"""The keys that say where the data is. A source has at most one."""

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
TIME_UNITS = ("seconds", "milliseconds", "microseconds", "nanoseconds", "excel", "excel-1904")
_CLOUD = "(?:s3|gs|az)://"
_ADDRESS = f"(?i:https?)://|{_CLOUD}"
_DIRECTIVES = "YymdbBaAjHIMSfpz%"


class Source(Options):
    """Where a table comes from, and how to read it. A bare string is a path."""

    short_form = "path"

    path: FilePath | None = None
    """A file; a glob, a folder or a zip for several; or a Delta or Iceberg table's folder."""
    sample: str | None = None
    """The name of a synthetic sample that Wakeline generates."""
    dataset: str | None = None
    """The name of a table that `vega-datasets` ships, or `completejourney/NAME`."""
    url: str | None = None
    """The http or https address of a file, or the `s3://`, `gs://` or `az://` address of files or
    a table. A `path` that starts so means the same."""
    database_env: str | None = Field(None, pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")
    """The name of an environment variable that holds a database's SQLAlchemy URL."""
    table: Name | None = None
    """A table of that database, of a SQLite or DuckDB file, or else of Spark's catalogue."""
    query: str | None = None
    """One `select` in the database's own SQL, in place of `table`."""
    timeout: Duration = Field("5m", validate_default=True)
    """The longest that a download may take."""
    max_download: int = Field(2_000_000_000, ge=1)
    """The most bytes that a download may have, also when unpacked."""
    max_unpacked: int = Field(4_000_000_000, ge=1)
    """The most bytes that a zip of several files, or an XES log, may have when unpacked."""
    format: FormatName | None = None
    """The kind of file. By default it is told from the file's content and ending."""
    timezone: str = "UTC"
    """The zone of calendar periods, and of times that have no offset."""
    encoding: str | None = None
    """The encoding of a text file, such as `utf-8` or `cp1252`."""
    delimiter: str | None = None
    """What separates values: `comma`, `semicolon`, `tab`, `bar`, `space` or any one character.
    `space` also reads columns that are aligned with several."""
    quote: Literal["double", "single", "backslash", "none"] | None = None
    """What encloses values. `backslash` is double quotes, with inner ones written `\\"`."""
    header_line: int | None = Field(None, ge=0)
    """The line, or row of a sheet, that names the columns. 0 means that there is none."""
    header_rows: int = Field(1, ge=1, le=10)
    """How many rows, from `header-line` on, name the columns. Their words are joined."""
    columns: Names = ()
    """Names for a file that has no header, or in place of `header-line`'s. In JSON: the keys.
    In Parquet: further keys of maps and lists, such as `params.coupon`."""
    short_rows: Literal["skip", "pad"] = "skip"
    """Whether a row with too few values is unreadable, or is filled up with empty ones."""
    sheet: Name | None = None
    """The sheet of a workbook, by name or by number from 1."""
    records: Name | None = None
    """The key that holds the list of rows in a JSON document, with dots for nested keys."""
    log_format: LogFormat | None = None
    """An access log's format, where it cannot be told: Apache's `LogFormat`, nginx's `log_format`,
    a `#Fields` line, or a [name](logs.md#access-logs) such as `combined`."""
    decimal: DecimalMark | None = None
    """The decimal mark: `point` for 1,234.5 or `comma` for 1.234,5."""
    date_order: DateOrder | None = None
    """How to read a date such as 03/04/2024."""
    time_format: str | None = None
    """A pattern such as `%d.%m.%Y %H:%M`, or what a number counts: `seconds`, `milliseconds`,
    `microseconds` or `nanoseconds` since 1970, or the days of `excel` or `excel-1904`."""
    types: dict[Name, Literal["text", "number", "time"]] = Field(default_factory=dict)
    """The types of columns that play no role, where they should not be inferred."""
    missing: Names = ()
    """Values that mean empty in every column, such as `NA` or `NULL`."""
    max_unreadable: float = Field(0.05, ge=0, le=1)
    """The share of rows that may be unreadable, and skipped with a warning."""

    @property
    def locations(self) -> list[str]:
        return [key for key in LOCATIONS if getattr(self, key.replace("-", "_")) is not None]

    @property
    def cloud(self) -> str | None:
        """The `url`, if it is in a cloud's storage."""
        return self.url if self.url and re.match(_CLOUD, self.url) else None

    @classmethod
    def long_form(cls, value: Any) -> Any:
        value = super().long_form(value)
        if isinstance(value, dict) and re.match(_ADDRESS, str(value.get("path"))):
            return {"url" if key == "path" else key: item for key, item in value.items()}
        return value

    @field_validator("url")
    @classmethod
    def _web_address(cls, url: str | None) -> str | None:
        if url and re.match(_CLOUD, url):
            if not re.match(_CLOUD + r"\w[\w.-]*(/|$)", url):
                raise ValueError("write the bucket and then the path, as in s3://shop/events.")
        elif url and not re.match(
            r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?([/?#]|$)", url, re.I
        ):
            raise ValueError(
                "`url` is an http or https address with no name or password in it. For a "
                "database, use `database-env`."
            )
        return url

    @field_validator("query", mode="before")
    @classmethod
    def _no_params(cls, query: Any) -> Any:
        written = getattr(query, "template", None)
        if written and query != written.replace("$$", "$"):
            raise ValueError("a param would be pasted into this SQL. Use it in a `filter` instead.")
        return query

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name == "UTC":
            return name
        known = available_timezones() - {"localtime"}
        if name not in known:
            cities = [z for z in sorted(known) if z.lower().endswith("/" + name.lower())]
            hint = f"Did you mean '{cities[0]}'?" if cities else suggest(name, sorted(known))
            advice = hint if hint.startswith("Did") else "Write a name such as Europe/Paris."
            raise ValueError(f"unknown time zone '{name}'. {advice}")
        return ZoneInfo(name).key

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(
                f"unknown encoding '{name}'. Write a name such as utf-8, utf-16 or cp1252."
            ) from None
        return name

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        if given is None:
            return None
        character = "\t" if given == r"\t" else DELIMITERS.get(given, given)
        if len(character) != 1 or character in '"\r\n\0':
            raise ValueError(
                f"'{given}' cannot separate values. Write one character, or one of: "
                f"{', '.join(DELIMITERS)}."
            )
        return character

    @field_validator("time_format")
    @classmethod
    def _unit_or_pattern(cls, given: str | None) -> str | None:
        if given is None or given in TIME_UNITS:
            return given
        used = re.findall("%(.?)", given)
        if wrong := [letter for letter in used if not letter or letter not in _DIRECTIVES]:
            known = " ".join("%" + letter for letter in _DIRECTIVES)
            raise ValueError(f"a time pattern cannot hold '%{wrong[0]}'. Use: {known}.")
        if not {"Y", "y"} & set(used):
            raise ValueError(
                f"'{given}' is not a time format. Write a pattern with a year, such as "
                f"'%d.%m.%Y %H:%M', or one of: {', '.join(TIME_UNITS)}."
            )
        return given

    @model_validator(mode="after")
    def _one_location(self) -> Self:
        given = self.locations
        if self.table is not None and self.query is not None:
            raise ValueError("`table` and `query` both choose the rows. Keep one.")
        if len(given) > 1:
            raise ValueError(f"`{given[0]}` and `{given[1]}` both name the data. Keep one.")
        return self
