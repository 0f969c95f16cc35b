"""Which currencies the events are in, and keeping one of them. Nothing is ever converted."""

from __future__ import annotations

from collections import Counter

from wakeline.grammar.currency import SIGNS
from wakeline.grammar.diagnostics import listed
from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql, as_text, col, sql
from wakeline.transforms.dataset import Dataset


def currencies(data: Dataset, column: str, amount: str | None) -> list[str]:
    """The currencies in which some row has an amount, the commonest first."""
    query = sql(
        """select $name as name, count(*) as n from $events where $has_amount
           group by 1 order by n desc, name limit 500""",
        name=_name(column),
        events=data.events,
        has_amount=_has_amount(data, amount),
    )
    rows = Counter[str]()
    for name, count in data.engine.rows(query):
        rows[SIGNS.get(name, name)] += count
    return [name for name, _ in rows.most_common() if name]


def keep_currency(data: Dataset, code: str, column: str, amount: str | None) -> Dataset:
    """Without the rows in other currencies. Among several, an amount with none is left out too."""
    found = currencies(data, column, amount)
    if set(found) <= {code}:
        return data
    if code not in found:
        raise WakelineError(
            f"no amount is in {code}: '{column}' has {listed(found, 6)}. Choose one of those, or "
            "write `fields: {currency: none}` if the amounts have been converted.",
            at=("currency",),
            rooted=True,
        )
    kept = data.where(
        sql(
            "case when $name is null then not $has_amount else $name in ($spellings) end",
            name=_name(column),
            has_amount=_has_amount(data, amount) if amount else False,
            spellings=[code, *(sign for sign in SIGNS if SIGNS[sign] == code)],
        )
    )
    total = data.events.count()
    left_out = total - kept.events.count()
    data.report.warn(f"left out {left_out:,} of {total:,} rows that are not in {code} (`currency`)")
    data.report.caveat(f"Left out: {{rows}} in currencies other than {code}.", left_out, total)
    return kept


def _name(column: str) -> Sql:
    return sql("nullif(upper(trim($text)), '')", text=as_text(col(column)))


def _has_amount(data: Dataset, amount: str | None) -> Sql:
    """A condition for a non-zero amount. Zero is the same in every currency."""
    if amount is None or data.events.types[amount] not in ("integer", "number"):
        return sql("true")
    return sql("coalesce($amount, 0) <> 0", amount=col(amount))
