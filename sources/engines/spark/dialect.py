"""DuckDB's SQL as Spark's, where sqlglot's own translation is missing or means something else.

The session's time zone is UTC, so a wall time (TIMESTAMP_NTZ) and an instant (TIMESTAMP) convert
to each other without a shift.
"""

from __future__ import annotations

import re

from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql

_LETTERS = {
    "Y": "yyyy",
    "y": "yy",
    "m": "M",
    "d": "d",
    "j": "D",
    "b": "MMM",
    "B": "MMMM",
    "H": "H",
    "I": "h",
    "M": "m",
    "S": "s",
    "f": "SSSSSS",
    "p": "a",
    "%": "'%'",
}
_WEEKDAYS = r"(?i)\b(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b"


def for_spark(query: Sql) -> Sql:
    """A rewritten copy. Inner nodes go first, so that a replacement holds rewritten operands."""
    root = exp.Paren(this=query.copy())
    for node in reversed(list(root.this.dfs())):
        if (new := _rewritten(node)) is not None:
            node.replace(new)
    tree: Sql = root.this
    return tree.pop()


def _rewritten(node: Sql) -> Sql | None:
    name = node.name.lower() if isinstance(node, exp.Anonymous) else None
    if name == "epoch_us":
        return _call("unix_micros", exp.cast(node.expressions[0], "timestampltz"))
    if name == "try_strptime":
        return _parse_time(*node.expressions)
    if name == "list_extract":  # from 1, and NULL beyond the end
        items, place = node.expressions
        return _call("try_element_at", items, exp.cast(place, "int"))
    if name == "json_valid":  # Spark's `from_json` gives NULL for what is not
        return exp.true()
    if isinstance(node, exp.FromJson):
        return _call("from_json", node.this, "array<string>")
    if name == "strlen":
        return _call("octet_length", *node.expressions)
    if isinstance(node, exp.StrToTime):
        return _parse_time(node.this, node.args["format"])
    if isinstance(node, exp.UnixToTime) and node.args.get("scale") == exp.UnixToTime.MICROS:
        return _wall(_call("timestamp_micros", node.this))
    if isinstance(node, exp.TimestampTrunc | exp.DateTrunc):
        return _wall(_call("date_trunc", exp.Literal.string(node.text("unit")), node.this))
    if isinstance(node, exp.PercentileCont):
        return _call("percentile", node.this, node.expression)
    if isinstance(node, exp.RegexpReplace):
        return _replace(node)
    if isinstance(node, exp.Window) and isinstance(node.parent, exp.Sub):
        return exp.Paren(this=node.copy())  # `over name - x` would be read as one name
    if isinstance(node, exp.Div):  # DuckDB does not fail on a division by zero
        return _call("try_divide", exp.cast(node.this, "double"), node.expression)
    if isinstance(node, exp.DayOfWeek):  # Sunday is 0, not 1
        return exp.Paren(this=_call("dayofweek", node.this) - 1)
    if isinstance(node, exp.Week):
        return _call("weekofyear", node.this)
    if isinstance(node, exp.DayOfWeekIso):
        return exp.Paren(this=_call("weekday", node.this) + 1)
    return None


def _call(name: str, *arguments: Sql | str) -> exp.Anonymous:
    nodes = [exp.Literal.string(a) if isinstance(a, str) else a.copy() for a in arguments]
    return exp.Anonymous(this=name, expressions=nodes)


def _wall(time: Sql) -> Sql:
    return exp.cast(time, "timestampntz")


def _replace(node: exp.RegexpReplace) -> Sql:
    """Spark replaces every match, and writes a group as `$1` where DuckDB writes `\\1`."""
    pattern, replacement = node.expression, node.args["replacement"]
    flags = node.text("modifiers")
    once = "g" not in flags
    if replacement.is_string:
        escaped = replacement.name.replace("$", r"\$")
        shift = 1 if once else 0
        groups = re.sub(r"\\([1-9])", lambda group: f"${int(group[1]) + shift}", escaped)
        replacement = exp.Literal.string(groups)
    pattern = _call("concat", "(?i:" if "i" in flags else "(?:", pattern, ")")
    if once:  # match from the start of the text, which a second match cannot
        pattern = _call("concat", r"\A(?<lead>[\s\S]*?)", pattern)
        replacement = _call("concat", "${lead}", replacement)
    return _call("regexp_replace", node.this, pattern, replacement)


def _parse_time(text: Sql, form: Sql) -> Sql:
    """`strptime` with Java's patterns: NULL where the text does not fit."""
    if not form.is_string:
        raise WakelineError("on Spark, the format of `strptime` must be written out.")
    pattern = form.name
    if re.search("%[aA]", pattern):  # Spark prints the names of days but does not read them
        text, pattern = _call("regexp_replace", text, _WEEKDAYS, ""), re.sub("%[aA]", "", pattern)
        text, pattern = _call("trim", text), pattern.strip()
    offsets = ("XXX", "XX", "X") if "%z" in pattern else ("",)
    tries = [_call("try_to_timestamp", text, _java(pattern, offset)) for offset in offsets]
    time: Sql = _call("coalesce", *tries)
    if "%y" in pattern:  # Java reads 69 to 99 as years to come
        earlier = exp.Sub(this=time.copy(), expression=_call("make_ym_interval", exp.convert(100)))
        time = _call("if", _call("year", time) >= 2069, earlier, time)
    return time if "%z" in pattern else _wall(time)


def _java(pattern: str, offset: str) -> str:
    pieces = re.findall("%.|[^%]+", pattern)
    written = []
    for index, piece in enumerate(pieces):
        if piece[0] != "%":
            written.append("'" + piece.replace("'", "''") + "'")
            continue
        letters = offset if piece == "%z" else _LETTERS.get(piece[1])
        if not letters:
            raise WakelineError(f"Spark cannot read times with {piece}. Use another format.")
        # Numbers with nothing between them have a fixed width.
        neighbours = [*pieces[:index][-1:], *pieces[index + 1 :][:1]]
        joined = any(re.fullmatch("%[YymdHIMS]", other) for other in neighbours)
        written.append(letters * 2 if joined and piece[1] in "mdHIMS" else letters)
    return "".join(written)
