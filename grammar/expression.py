"""Scalar SQL expressions over a row's columns, checked so that a spec can do nothing else."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import sqlglot
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema
from sqlglot import exp

from wakeline.grammar.errors import suggest
from wakeline.grammar.params import interpolate
from wakeline.grammar.roles import match_column

MAX_DEPTH = 100

# Functions are allowed by name, so that one which an engine adds later is refused until it is
# listed. None reads a file, a table, a setting, the clock or a random number.
_FUNCTIONS = frozenset(
    """abs acos array_contains array_length ascii asin atan atan2 cast cbrt ceil ceiling
    char_length chr coalesce concat concat_ws contains cos date date_add date_diff date_part
    date_sub date_trunc datediff datepart day dayname dayofmonth dayofweek dayofyear degrees
    ends_with epoch epoch_ms exp extract floor greatest hour if ifnull instr isfinite isinf isnan
    isodow isoyear json_extract json_extract_string last_day lcase least left len length
    levenshtein list_contains list_extract ln log log10 log2 lower ltrim make_date make_timestamp
    md5 minute mod month monthname nullif pi position pow power prefix quarter radians
    regexp_extract regexp_full_match regexp_matches regexp_replace replace reverse right round
    rtrim second sha256 sign sin split split_part sqrt starts_with str_split strftime string_split
    strip_accents strlen strpos strptime substr substring suffix tan time_bucket to_timestamp
    translate trim trunc try_cast try_strptime ucase upper url_decode week weekday weekofyear
    year""".split()  # noqa: SIM905
)
_KEYWORDS = frozenset(
    """and or not in is like ilike glob between case when then else as to from for escape interval
    decimal numeric varchar""".split()  # noqa: SIM905
)
_NOT_SCALAR = (
    *(exp.Query, exp.Table, exp.Star, exp.Window, exp.AggFunc, exp.Alias, exp.Lambda),
    *(exp.Parameter, exp.Placeholder, exp.PositionalColumn, exp.Command, exp.Comprehension),
    *(exp.CurrentDate, exp.CurrentTime, exp.CurrentTimestamp, exp.CurrentUser),
)


@dataclass(frozen=True)
class Scalar:
    """A parsed expression."""

    tree: exp.Expr

    def __str__(self) -> str:
        return self.tree.sql("duckdb")

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column.name for column in self.tree.find_all(exp.Column)))

    def bind(self, types: Mapping[str, str]) -> exp.Expr:
        """The expression over a table with columns of these types."""
        tree = self.tree.copy()
        for column in tree.find_all(exp.Column):
            name = match_column(column.name, types) or column.name
            column.set("this", exp.to_identifier(name, quoted=True))
            # Ids are text, so `customer = 17850` means the id 17850, not a cast of every id.
            if types.get(name) == "text" and isinstance(column.parent, exp.EQ | exp.NEQ | exp.In):
                for other in column.parent.iter_expressions():
                    if isinstance(other, exp.Literal):
                        other.set("is_string", True)
        return tree


def parse_scalar(value: Any) -> Scalar:
    if isinstance(value, Scalar):
        return value
    if not isinstance(value, str) or not value.strip():
        raise ValueError("expected an SQL expression, such as `amount > 0`.")
    text = str(getattr(value, "template", None) or value)
    try:
        tree = _with_params(text, getattr(value, "bindings", {}))
    except sqlglot.ParseError as error:
        near = error.errors[0].get("highlight") if error.errors else None
        raise ValueError(
            f"cannot read this SQL expression{f' near {near!r}' if near else ''}. Put text in "
            "'single quotes' and unusual column names in \"double quotes\"."
        ) from None
    except sqlglot.TokenError:
        raise ValueError("cannot read this SQL expression. Close its quotes.") from None
    except RecursionError:
        raise ValueError("this SQL expression is nested too deeply. Split it up.") from None
    for node in tree.walk():
        # Some functions of the clock or the session, such as `localtimestamp`, need no brackets.
        ambient = isinstance(node, exp.Func) and not any(node.iter_expressions())
        if isinstance(node, _NOT_SCALAR) or (ambient and not isinstance(node, exp.Pi | exp.Array)):
            raise ValueError(
                f"`{node.sql('duckdb')}` is not allowed. An expression uses only the columns of "
                "one row, values and declared params."
            )
        if isinstance(node, exp.Column) and node.table:
            raise ValueError(f'write a column name that has a dot in double quotes: "{node}".')
        if node.depth > MAX_DEPTH:
            raise ValueError("this SQL expression is nested too deeply. Split it up, or use `in`.")
    return Scalar(tree)


def _with_params(text: str, params: Mapping[str, Any]) -> exp.Expr:
    """Parse `text`, with each param as a literal: a param's value is never read as SQL."""
    slots = {f"param__{index}": name for index, name in enumerate(params)}
    marked = {name: slot for slot, name in slots.items()}
    pieces = re.split(r"""('(?:[^']|'')*'|"(?:[^"]|"")*")""", text)
    source = "".join(p if i % 2 else interpolate(p, marked) for i, p in enumerate(pieces))
    tokens = sqlglot.tokenize(source, dialect="duckdb")
    if not tokens or any(token.token_type == sqlglot.TokenType.SEMICOLON for token in tokens):
        raise ValueError("expected one SQL expression, with no semicolon.")
    for token, following in zip(tokens, tokens[1:], strict=False):  # noqa: RUF007
        name = token.text.lower()
        called = following.token_type == sqlglot.TokenType.L_PAREN and re.search(r"\w", name)
        if called and name not in _FUNCTIONS | _KEYWORDS:
            raise ValueError(
                f"the function '{token.text}' is not allowed: an expression works on one row, "
                f"and reads no file or table. {suggest(name, sorted(_FUNCTIONS))}"
            )
    root = exp.Paren(this=sqlglot.parse_one(source, dialect="duckdb", into=exp.Condition))
    for node in list(root.find_all(exp.Column, exp.Literal)):
        if isinstance(node, exp.Column) and node.name in slots:
            value = params[slots[node.name]]
            if isinstance(value, list) and isinstance(node.parent, exp.In):
                node.parent.set("expressions", [_literal(item) for item in value or [None]])
                node.parent.set("field", None)
            else:
                node.replace(_literal(value))
        elif isinstance(node, exp.Column):
            node.this.set("this", interpolate(node.name, params))
        elif node.is_string:
            node.set("this", interpolate(node.name, params))
    tree: exp.Expr = root.this
    return tree.pop()


def _literal(value: Any) -> exp.Expr:
    if value is None:
        return exp.Null()
    if not isinstance(value, str):
        raise ValueError("a param that is a list can only be used as `column in ($name)`.")
    if not getattr(value, "quoted", False):
        if re.fullmatch(r"-?(0|[1-9]\d{0,17})(\.\d+)?", value, re.ASCII):
            return exp.Literal(this=str(value), is_string=False)
        if value in ("true", "false"):
            return exp.Boolean(this=value == "true")
    return exp.Literal.string(str(value))


Expression = Annotated[
    Scalar,
    PlainValidator(parse_scalar),
    PlainSerializer(str),
    WithJsonSchema({"type": ["string", "number", "boolean"]}),
]
