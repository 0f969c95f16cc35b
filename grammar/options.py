"""The base of every block of options, and the value types that blocks share."""

from __future__ import annotations

import ast
import inspect
import re
from datetime import date, datetime, timedelta
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from wakeline.grammar.errors import Fault, WakelineError, suggest
from wakeline.grammar.synonyms import accepted_words, suggest_key, use_own_words


def _kebab(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


class Options(BaseModel):
    """Frozen options with kebab-case keys. The docstring under a field is its description.

    A trailing underscore is dropped from the key, so `from_` is written `from`. A validator
    reports a fault by raising `ValueError` with a sentence that says how to mend it.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="ignore",  # `_known_keys` refuses them, with a suggestion
        alias_generator=_kebab,
        validate_by_name=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    short_form: ClassVar[str | None] = None
    """The key that a bare value stands for, as `data: log.csv` does for `path`."""
    respelt: ClassVar[dict[str, str]] = {}
    """Released keys that still work, each with the key that it now stands for."""

    @classmethod
    def respell(cls, value: Any) -> None:
        """Replace deprecated keys with current ones, keeping their positions for errors."""
        for key in [key for key in value if key in cls.respelt] if isinstance(value, dict) else ():
            new = cls.respelt[key]
            given = value.pop(key)
            value.setdefault(key.rewritten(new) if hasattr(key, "rewritten") else new, given)
        if isinstance(value, dict):
            use_own_words(value, cls.spec_keys())

    @classmethod
    def spec_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        """Each field's docstring. They are parsed only on demand, since that is slow."""
        found: dict[str, str] = {}
        for base in reversed(cls.__mro__):
            if issubclass(base, Options):
                found |= _docstrings(base)
        return {n: field.description or found.get(n, "") for n, field in cls.model_fields.items()}

    @classmethod
    def long_form(cls, value: Any) -> Any:
        """Expand a shorthand value to its mapping."""
        if value is None:
            return {}
        if cls.short_form and not isinstance(value, dict | Options):
            return {cls.short_form: value}
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, value: Any, handler: Any) -> Any:
        value = cls.long_form(value)
        if not isinstance(value, dict):
            return handler(value)
        cls.respell(value := dict(value))
        known = cls.spec_keys()
        # Python may name a field as Python does; a spec, whose keys know their folder, may not.
        unknown = [
            key
            for key in value
            if key not in known and (hasattr(key, "folder") or key not in cls.model_fields)
        ]
        if not unknown:
            return handler(value)
        errors = [
            _error("unknown_key", (key,), f"unknown key '{key}'. {suggest_key(str(key), known)}")
            for key in unknown
        ]
        try:
            handler({key: item for key, item in value.items() if key not in unknown})
        except ValidationError as error:
            errors += [
                _error("explained", e["loc"], _explain(e))
                for e in error.errors()
                # A misspelt key is one fault, not also a missing key.
                if e["type"] != "missing"
                or not any(f"mean '{e['loc'][0]}'" in suggest_key(str(k), known) for k in unknown)
            ]
        raise ValidationError.from_exception_data(cls.__name__, errors)

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        schema = handler(core)
        body = handler.resolve_ref_schema(schema)
        if "properties" in body:
            body["additionalProperties"] = False
            for key, description in zip(cls.spec_keys(), cls.descriptions().values(), strict=True):
                if description and key in body["properties"]:
                    body["properties"][key]["description"] = description
            for old, new in (cls.respelt | accepted_words(cls.spec_keys())).items():
                same = {"description": f"Another spelling of `{new}`."}
                body["properties"][old] = {**body["properties"][new], **same}
            short = body["properties"].get(cls.short_form)
            if short:
                long = {k: body.pop(k) for k in list(body) if k not in ("title", "description")}
                body["anyOf"] = [short, long]
        return schema


@cache
def _docstrings(model: type) -> dict[str, str]:
    try:
        # Under an `if`, a class may be indented as it is in a function.
        source = inspect.getsource(model)
        tree: Any = ast.parse(f"if True:\n{source}" if source[0].isspace() else source)
    except (OSError, TypeError, SyntaxError):  # it was not made from a file
        return {}
    body = next(node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)).body
    return {
        ast.unparse(field.target): inspect.cleandoc(below.value.value)
        for field, below in pairwise(body)
        if isinstance(field, ast.AnnAssign)
        and isinstance(below, ast.Expr)
        and isinstance(below.value, ast.Constant)
        and isinstance(below.value.value, str)
    }


def _error(kind: str, loc: tuple[str | int, ...], message: str) -> InitErrorDetails:
    kind = "unknown_key" if message.startswith("unknown key") else kind
    error = PydanticCustomError(kind, "{message}", {"message": message})
    return InitErrorDetails(type=error, loc=loc, input=None)


O = TypeVar("O", bound=Options)  # noqa: E741


def validate(model: type[O], value: Any) -> O:
    """`value` as `model`, or every fault in it at once."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        raise WakelineError(
            Fault(_explain(e), tuple(e["loc"]), on_key=e["type"] == "unknown_key")
            for e in error.errors()
        ) from None


_EXPECTED = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "string": "a single value",
    "tuple": "a list, such as [a, b]",
    "list": "a list, such as [a, b]",
    "dict": "a mapping, such as {key: value}",
    "model": "a mapping, such as {key: value}",
    "date": "a date, such as 2024-03-31",
    "datetime": "a date or time, such as 2024-03-31 or 2024-03-31T09:30",
}


def _explain(error: ErrorDetails) -> str:
    kind, given = error["type"], error["input"]
    if kind in ("unknown_key", "explained"):
        return error["msg"]
    if kind == "value_error":
        return str(error["ctx"]["error"])
    key = next((str(part) for part in reversed(error["loc"]) if isinstance(part, str)), None)
    subject = f"`{key}`" if key else "this"
    if kind == "missing":
        short = isinstance(error["loc"][-1], int)
        return f"{subject} needs more values." if short else f"{subject} is missing. Add it."
    shown: dict[type, str] = {dict: "a mapping", list: "a list", type(None): "empty"}
    found = next((word for t, word in shown.items() if isinstance(given, t)), f"'{given}'")
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return f"{subject} cannot be {found}. {suggest(str(given), choices)}"
    if expected := _EXPECTED.get(kind.split("_")[0]):
        return f"{subject} must be {expected}, but is {found}."
    rule = re.sub(r"^\w+ should (.*?)( after validation)?(, not \d+)?$", r"must \1", error["msg"])
    return f"{subject} {rule}" + (f", but is {found}." if isinstance(given, str) else ".")


_UNITS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_DURATION = r"(\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?"


def _duration(value: Any) -> Any:
    if isinstance(value, timedelta):
        return value
    if not re.fullmatch(f"(?:{_DURATION})+", str(value)):
        raise ValueError(
            f"'{value}' is not a duration. Write a number and a unit (s, m, h, d or w), as in 30m."
        )
    seconds = sum(float(n) * _UNITS[unit] for n, unit in re.findall(_DURATION, str(value)))
    if not 0.001 <= seconds <= 100 * 366 * 86400:
        raise ValueError(f"'{value}' is out of range. A duration is from 1ms to 100 years.")
    return timedelta(seconds=seconds)


Duration = Annotated[
    timedelta,
    BeforeValidator(_duration),
    WithJsonSchema({"type": "string", "pattern": f"^({_DURATION})+$", "examples": ["30m", "1w"]}),
]


def _reuse(value: Any) -> bool | timedelta:
    if str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if not isinstance(value, timedelta) and not re.fullmatch(f"(?:{_DURATION})+", str(value)):
        raise ValueError(f"`cache` is true, false or a duration such as 1h, not '{value}'.")
    return _duration(value)


Reuse = Annotated[
    bool | timedelta,
    PlainValidator(_reuse),
    WithJsonSchema({"type": ["boolean", "string"], "pattern": f"^({_DURATION})+$"}),
]


def spell_duration(duration: timedelta) -> str:
    """A duration as a spec would write it."""
    seconds = duration.total_seconds()
    unit = next((u for u in ("w", "d", "h", "m", "s") if seconds % _UNITS[u] == 0), "ms")
    return f"{seconds / _UNITS[unit]:.0f}{unit}"


def _resolve(value: Any) -> Any:
    if not isinstance(value, str | Path) or not str(value) or "\0" in str(value):
        raise ValueError("expected the path of a file.")
    try:
        path = Path(str(value)).expanduser()
    except RuntimeError:  # `~name` with no such account is an ordinary file name
        path = Path(str(value))
    return (getattr(value, "folder", None) or Path.cwd()) / path


FilePath = Annotated[Path, BeforeValidator(_resolve), WithJsonSchema({"type": "string"})]
"""An absolute path, resolved against the file that states it."""

Name = Annotated[str, WithJsonSchema({"type": ["string", "number", "boolean"]})]
"""A column or a value in the data. It stays text, even if it is `007` or `no`."""


def _day(value: Any) -> Any:
    if isinstance(value, date):
        return value
    parts = re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", str(value))
    try:
        return date(*(int(part or 1) for part in parts.groups()))  # type: ignore[union-attr]
    except (AttributeError, ValueError):
        raise ValueError(f"'{value}' is not a date. Write it as in 2024-03-31.") from None


Day = Annotated[date, BeforeValidator(_day), WithJsonSchema({"type": ["string", "integer"]})]
"""A date. `2024-03` and `2024` are their first days."""


def parse_moment(value: Any, closing: bool = False) -> datetime:
    """A wall time. A day, month or year stands for its start, or if `closing` for its end."""
    if not isinstance(value, datetime) and len(str(value)) <= len("2024-03-31"):
        day = _day(value)
        if not closing:
            return datetime(day.year, day.month, day.day)
        if len(str(value)) < len("2024-03-31"):  # a month or a year
            months = day.year * 12 + day.month - 1 + (1 if "-" in str(value) else 12)
            return datetime(months // 12, months % 12 + 1, 1)
        return datetime.fromordinal(min(day.toordinal() + 1, date.max.toordinal()))
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"'{value}' is not a time. Write it as in 2024-03-31T09:30.") from None
    if moment.tzinfo:
        raise ValueError(f"'{value}' has an offset. Write the wall time in `data.timezone`.")
    return moment


Moment = Annotated[
    datetime,
    BeforeValidator(lambda value: parse_moment(value)),
    WithJsonSchema({"type": ["string", "integer"]}),
]

Closing = Annotated[
    datetime,
    BeforeValidator(lambda value: parse_moment(value, closing=True)),
    WithJsonSchema({"type": ["string", "integer"]}),
]
"""The end of a span. `2024-03` runs until April starts."""


def _ordered(ends: tuple[Any, Any]) -> tuple[Any, Any]:
    if ends[0] > ends[1]:
        raise ValueError(f"{ends[0]} comes after {ends[1]}. Write the lower end first.")
    return ends


T = TypeVar("T")
Range = Annotated[tuple[T, T], AfterValidator(_ordered)]
"""`[low, high]`, with both ends included."""

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class OneOrMore:
    """Annotates a tuple option that also takes a single value without brackets."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        listed = BeforeValidator(lambda v: v if isinstance(v, list | tuple) else [v])
        return listed.__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Any:
        schema = handler(core)
        return {"anyOf": [schema, schema["items"]]}


Names = Annotated[tuple[Name, ...], OneOrMore()]
