"""Where a saliency came from, and the reason for a row's. Later steps read both."""

from __future__ import annotations

import re
from typing import Any, Literal

from wakeline.grammar.roles import Role
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import ROW, Sql, col, decode, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.quality import Quality

INVOICE = {"invoice": Role("any", "The number of the invoice that a row pays.")}
TABLE = "_scoring"
"""The tree's nodes, if there is one. Its metadata is `Scoring`."""

# Hidden columns of the events.
SIGN = "__sign"  # a key of `REASONS`, or `RULE`
FIGURE = "__figure"  # the reason's `n`, or the number of the rule's node
REPEAT, SPLIT = "__repeat", "__split"  # only where those checks were made
ROUTINE = "__routine"  # the days between large payments that recur on a schedule
RULE = "rule"

_STARTS = {
    "price": "unit price {n} times",
    "price-low": "unit price 1/{n} of",
    "amount": "amount {n} times",
    "quantity": "quantity {n} times",
}
SIZES = {
    **{key: start + " this {peer}'s usual" for key, start in _STARTS.items()},
    **{f"{key}-all": start + " the usual for all {transactions}" for key, start in _STARTS.items()},
    "habit": "amount {n} times this {seller}'s usual",
}
REASONS = {
    **SIZES,
    "pace": "{n} {transactions} in one {slot}, far above this {seller}'s usual pace",
    "repeat": "repeats an earlier {transaction} exactly",
    "repeat-later": "repeats the invoice and amount of an earlier {transaction}",
    "split": "one of {n} {transactions} that day just under the limit of {limit}",
    "model": "resembles the {transactions} that are labelled salient",
}


class Scoring(Meta):
    origin: Literal["tree", "boosting", "signs", "column", "none"]
    column: str | None = None
    held_out: Quality | None = None
    folded_by: str = ""
    peers: str | None = None
    """The column of peers, if it is not the category."""
    slot: str = ""
    limit: float | None = None
    checked: list[str] = []  # noqa: RUF012
    """The checks that ran, of `size`, `pace`, `repeat`, `repeat-later`, `split` and `routine`."""
    id_columns: list[str] = []  # noqa: RUF012
    """Those in which the exact repeats that were found differ."""
    labelling: dict[str, Any] = {}  # noqa: RUF012
    before: str = ""
    after: str = ""
    """The names of the events, without and with their scores."""

    def untouched(self, data: Dataset) -> bool:
        """Whether no later step has changed the events."""
        return data.events.name == self.after

    def unscored(self, data: Dataset) -> Dataset:
        """The same rows without the joins of scoring, for queries that need no saliency."""
        plain = Table(data.engine, self.before, (ROW,))
        return data.adding(events=plain) if self.untouched(data) else data

    def reason(self, data: Dataset) -> Sql:
        """A sign's reason in the engine, with nouns from the names of the columns."""
        words = {
            "peer": noun_of(self.peers or data.roles.get("category"), "group"),
            "seller": noun_of(data.roles.get("seller"), "seller"),
            "transaction": "transaction",
            "transactions": "transactions",
            "slot": self.slot,
            "limit": f"{self.limit or 0:,.15g}",
        }
        figure = sql("cast(cast($n as bigint) as varchar)", n=col(FIGURE))
        texts = []
        for key, template in REASONS.items():
            start, numbered, end = template.format(n="\0", **words).partition("\0")
            whole = sql("concat($start, $n, $end)", start=start, n=figure, end=end)
            texts.append((key, whole if numbered else start))
        return decode(col(SIGN), texts)


def noun_of(column: str | None, otherwise: str) -> str:
    """`vendor`, for `VendorNum` or `vendor_id`, if the name is such a plain singular word."""
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", column or "").lower())
    if words[1:] and words[-1] in ("id", "num", "number", "no", "name", "code", "key"):
        words.pop()
    plain = len(words) == 1 and re.fullmatch("[a-z]{3,11}[a-rt-z]", words[0]) and words != ["name"]
    return words[0] if plain and (column or "").isascii() else otherwise
