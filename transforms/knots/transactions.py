"""The transactions in the window, in intervals and under fixed column names."""

from __future__ import annotations

from collections.abc import Sequence

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, finite, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.knots.summary import NO_CATEGORY, ONE_CATEGORY, Request
from wakeline.transforms.knots.timeline import Timeline
from wakeline.transforms.saliency import scoring
from wakeline.transforms.saliency.scoring import Scoring


class Transactions:
    def __init__(self, request: Request, data: Dataset) -> None:
        self.request, self.engine = request, data.engine
        table = data.tables.get(scoring.TABLE)
        self.scoring = Scoring.of(table) if table else None
        computed = self.scoring and self.scoring.origin != "column" and self.scoring.untouched(data)
        self.is_bounded = bool(computed) or "saliency" not in data.roles
        """Every row is known to have a saliency from 0 to 1."""
        unscored = self.scoring.unscored(data) if self.scoring else data
        plain = unscored.complete("seller", "time")
        whole = data if plain.events is unscored.events else data.complete("seller", "time")
        unwindowed = plain
        if window := request.window:
            plain, whole = (one.where(window.holds(data.role("time"))) for one in (plain, whole))
        self.data = whole
        self.plain = plain
        """The same rows as `data`, perhaps without their saliency but quicker to read."""
        self.timeline = Timeline(request, plain, unwindowed)
        self.size = _measure(data, request.size, "quantity", "size")
        self.stem = _measure(data, request.stem, "amount", "stem")
        buyer = [data.roles["buyer"]] if "buyer" in data.roles else []
        self.hollow = buyer if request.hollow is None else [*map(data.column, request.hollow)]
        self.columns = [*map(data.column, request.columns)]
        self.interval = self.timeline.intervals.index(data.role("time"))
        self.colour = as_text(col(data.column(request.color))) if request.color else None
        self.chosen = chosen(
            request.categories, request.threshold, col("category"), col("saliency")
        )
        """Whether one of `rows` is in a knot."""
        self.rows = self._rows()

    def place_of(self, interval: Sql) -> Sql:
        """The `t` of an interval: its number among those that are drawn."""
        clamped = self.timeline.overflow.clamped(interval)
        return sql("$interval - $first", interval=clamped, first=self.timeline.shown.start)

    def of_sellers(self, names: Sequence[str]) -> Sql:
        """Their `rows`. Unlike a join, a list is applied before the scoring, which then has few
        rows to score."""
        if not names:
            return sql("select * from $rows where false", rows=self.rows)
        is_number = self.rows.types["seller"] == "integer"
        key, ids = (
            (col("seller"), map(int, names)) if is_number else (as_text(col("seller")), names)
        )
        return sql("select * from $rows where $key in ($ids)", rows=self.rows, key=key, ids=[*ids])

    def _rows(self) -> Table:
        data, types = self.data, self.data.events.types
        gaps = lit(0)
        for bit, name in enumerate(self.hollow):
            value = col(name) if types[name] != "text" else sql("nullif(trim($c), '')", c=col(name))
            gap = "$gaps + case when $value is null then $bit else 0 end"
            gaps = sql(gap, gaps=gaps, value=value, bit=2**bit)
        nothing, zero = sql("cast(null as varchar)"), sql("cast(null as integer)")
        saliency = given = data.role("saliency", lit(1.0))
        if not self.is_bounded:
            given = finite(given)
            saliency = sql("coalesce($given, 0)", given=given)

        def summed(column: str | None) -> Sql:
            return finite(col(column)) if column else lit(1.0)

        def hidden(name: str, otherwise: Sql) -> Sql:
            return col(name) if name in types else otherwise

        def private(role: str) -> Sql:
            return nothing if self.request.anonymize else as_text(data.role(role, nothing))

        columns = {
            "seller": data.role("seller"),
            "buyer": data.role("buyer", nothing),
            "moment": data.role("time"),
            "step": self.interval,
            "t": self.place_of(self.interval),
            "category": category_of(data),
            "colour": self.colour or category_of(data),
            "given": given,
            "saliency": saliency,
            "size": summed(self.size),
            "stem": summed(self.stem),
            "volume": summed(data.roles.get("quantity")),
            "money": summed(data.roles["amount"]) if "amount" in data.roles else lit(0.0),
            "body": private("text"),
            "invoice": private("invoice"),
            "gaps": gaps,
            "sign": hidden(scoring.SIGN, nothing),
            "figure": hidden(scoring.FIGURE, lit(0.0)),
            "repeated": hidden(scoring.REPEAT, zero),
            "parts": hidden(scoring.SPLIT, zero),
            "days_apart": hidden(scoring.ROUTINE, zero),
            "place": col(ROW),
        }
        for index, name in enumerate(self.columns):
            value = finite(col(name)) if types[name] == "number" else as_text(col(name))
            columns[f"extra_{index}"] = value
        selected = [alias(value, name) for name, value in columns.items()]
        query = sql("select $columns from $events", columns=selected, events=data.events)
        return data.engine.view("transactions", query)


def category_of(data: Dataset) -> Sql:
    if "category" not in data.roles:
        return lit(ONE_CATEGORY)
    return sql("coalesce($c, $none)", c=data.role("category"), none=NO_CATEGORY)


def chosen(names: Sequence[str], threshold: float | None, category: Sql, saliency: Sql) -> Sql:
    """Whether a transaction is in a knot."""
    condition = sql("$c in ($names)", c=category, names=[*names]) if names else sql("true")
    if threshold is None:
        return condition
    return sql("$named and $s >= $least", named=condition, s=saliency, least=threshold)


def _measure(data: Dataset, stated: str | None, role: str, option: str) -> str | None:
    column = match_column(stated, data.events.columns) if stated else data.roles.get(role)
    if column and data.events.types[column] not in ("integer", "number"):
        message = f"'{column}' does not hold numbers. Name a column that does, or `count`."
        raise WakelineError(message, at=(option,))
    return column
