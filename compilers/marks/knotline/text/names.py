"""What the chart calls a seller, a time and a sum, and the reason that it gives for a row."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cache, cached_property
from string import Template
from typing import Any

import pandas as pd

from wakeline.compilers.guides.top import other_label
from wakeline.compilers.marks.knotline.data import ALIAS, Knots
from wakeline.compilers.memo import memoized
from wakeline.compilers.text.metrics import ELLIPSIS, abridge, one_line, text_width, wrap
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.knots.summary import ONE_CATEGORY, SellerTotal
from wakeline.transforms.periods import DateForm
from wakeline.transforms.saliency.scoring import REASONS, RULE, noun_of

ID_LENGTH = 60
_RULE_LENGTH, _TEXT_LENGTH = 220, 48


@dataclass(frozen=True)
class Names:
    data: Knots
    words: Wording

    def seller(self, name: str, rank: int) -> str:
        """`Vendor 2088`, or `Shell Co`: an id gets the noun before it."""
        noun = capital(self.words.one("seller"))
        if self.data.anonymous:
            return f"{noun} {rank}" if rank else f"Another {self.words.one('seller')}"
        name = abridge(name, ID_LENGTH)
        return name if re.search(r"[^\W\d_]{3}|[^\x00-\x7f]", name) else f"{noun} {name}"

    @cached_property
    def has_money(self) -> bool:
        overview = self.data.summary.overview
        return bool(overview.amount or any(overview.amounts))

    @cached_property
    def withheld(self) -> set[str | None]:
        """The lines that stand for many sellers."""
        return {self.subject(party) for party in self.data.summary.overview.withheld}

    def seller_of(self, party: SellerTotal) -> str:
        return self.seller(party.name, party.rank)

    def subject(self, party: SellerTotal) -> str | None:
        """As the table of findings and the author's notes know it."""
        if not self.data.anonymous:
            return party.name
        return ALIAS.format(party.rank) if party.rank else None

    @cached_property
    def sellers(self) -> list[str]:
        """By line."""
        return [*map(self.seller, self.data.lines["seller"], self.data.lines["rank"])]

    @cached_property
    def buyers(self) -> list[str]:
        """By number; the last is for none."""
        lead = f"{capital(self.words.one('buyer'))} " * self.data.anonymous
        return [*(lead + abridge(buyer, ID_LENGTH) for buyer in self.data.buyers), "–"]

    @cached_property
    def rows(self) -> list[str]:
        """Of the map."""
        others = self.data.summary.others
        rest = [other_label(self.words, "category", others)] * bool(others)
        return [*map(self.category, self.data.categories), *rest]

    @cached_property
    def gaps(self) -> list[str]:
        """What is missing, by the value of a row's `gaps`."""
        hollow = self.data.summary.hollow
        return [
            ", ".join(name for bit, name in enumerate(hollow) if mask >> bit & 1)
            for mask in range(2 ** len(hollow))
        ]

    @cached_property
    def ranks(self) -> list[str]:
        return [self.words.number(rank) for rank in self.data.lines["rank"].tolist()]

    @cached_property
    def shares(self) -> list[str]:
        """How many of each line's transactions are salient."""
        number, lines = self.words.number, self.data.lines
        counts = zip(lines["salient"].tolist(), lines["transactions"].tolist(), strict=True)
        if not self.data.summary.is_scored:
            return [f"{number(total)} in all" for _, total in counts]
        return [f"{number(some)} of {number(total)} salient" for some, total in counts]

    @cached_property
    def top_figures(self) -> list[str]:
        """These three are of each line's most salient transaction."""
        stem = self.data.summary.stem
        return [self.value(stem, v) if stem else "" for v in self.data.tops["stem"].tolist()]

    @cached_property
    def top_moments(self) -> list[str]:
        return self.moments(self.data.tops["moment"])

    @cached_property
    def top_reasons(self) -> list[str]:
        tops, sellers = self.data.tops, self.data.lines["seller"].tolist()
        default = "nothing salient" * self.data.summary.is_scored
        pooled = f"many {self.words.many('seller')}, whose names are withheld"
        return [
            pooled
            if seller in self.withheld
            else reason or ("recurs regularly" if days else default)
            for seller, reason, days in zip(
                sellers, self.reasons(tops), tops["days_apart"].fillna(0).tolist(), strict=True
            )
        ]

    @cached_property
    def details(self) -> pd.DataFrame:
        """The knots' transactions, with their text as the table shows it."""
        rows = self.data.details
        texts = ["body", "invoice", *rows.filter(like="extra_").select_dtypes(exclude="float")]
        short = cache(lambda value: abridge(value, _TEXT_LENGTH))
        return rows.assign(
            reason=self.reasons(rows),
            moment=self.moments(rows["moment"], year=not self.has_clock),
            buyer=pd.Series(self.buyers).to_numpy()[rows["buyer"]],
            missing=pd.Series(self.gaps).to_numpy()[rows["gaps"]],
            **{c: [*map(short, rows[c].astype(object).fillna("").tolist())] for c in texts},
        )

    @cached_property
    def knot_reasons(self) -> pd.Series:
        return self.details[self.details["nth"] == 1].set_index("knot")["reason"]

    def evidence(self, row: Any) -> list[str]:
        """The one or two fields of `details` that show why this row of it is salient."""
        summary, reason = self.data.summary, row["reason"].casefold()
        sign = row["sign"] if isinstance(row["sign"], str) else ""
        named = {
            "size": summary.size,
            "buyer": self.words.one("buyer"),
            "body": summary.roles.get("text"),
            **{f"extra_{index}": name for index, name in enumerate(summary.columns)},
        }
        if sign == RULE:
            found = [f for f, n in named.items() if n and n.replace("_", " ").casefold() in reason]
        elif sign.startswith(("price", "quantity")):
            found = ["size"]
        elif sign.startswith("repeat"):
            found = ["invoice"]
        else:
            found = ["saliency"] * (sign in ("", "model"))
        return [*found, *["missing"] * bool(row["gaps"])][:2]

    def interval(self, index: int) -> str:
        """`Mar 2020`; or of an overflow interval, `before 1 Jun 2020`."""
        intervals, overflow = self.data.summary.intervals, self.data.summary.overflow
        if index not in overflow:
            return self.words.period(intervals, index)
        is_early = index == overflow.early
        edge = self.words.date(intervals.start_time(index + is_early))
        return f"before {edge}" if is_early else f"from {edge} on"

    @cached_property
    def seller_count(self) -> int:
        """Of those with a knot. A withheld name is not one, where it is sure to be among them."""
        summary = self.data.summary
        return (summary.chosen == ((), None) and summary.overview.sellers) or summary.sellers

    def category(self, name: str) -> str:
        plain = name == ONE_CATEGORY and "category" not in self.data.summary.roles
        return f"All {self.words.many('transaction')}" if plain else name

    def measure(self, column: str | None) -> str:
        """What is summed: a column, or else the rows."""
        if column is None:
            return self.words.many("transaction")
        return abridge(one_line(self.words.measure(column)), 30)

    def value(self, column: str | None, value: float, compact: bool = False) -> str:
        """Of a column, as money if it is the amount."""
        if pd.isna(value):
            return "–"
        if abs(value) >= 1e15:
            return f"{value:.3g}"
        if column and self.words.is_money(column):
            return self.words.money(value, compact)
        return self.words.compact(value) if compact else self.words.number(value, 2, trim=True)

    def money(self, value: float, compact: bool = False) -> str:
        return self.value("amount", value, compact)

    def moments(self, times: pd.Series, year: bool = True) -> list[str]:
        """With the time of day, unless the data has none."""
        form: DateForm = "yMMMd" if year else "MMMd"
        write = cache(self.words.date)
        written = [write(day, form) for day in times.dt.date]
        if not self.has_clock:
            return written
        clocks = (
            datetime(2000, 1, 1, *hm) for hm in zip(times.dt.hour, times.dt.minute, strict=True)
        )
        return [f"{day} {write(clock, 'Hm')}" for day, clock in zip(written, clocks, strict=True)]

    @cached_property
    def has_clock(self) -> bool:
        times = self.data.details["moment"]
        return bool((times != times.dt.floor("D")).any())

    def reasons(self, rows: pd.DataFrame) -> list[str]:
        """Why each of these details is salient; nothing for one that is not."""
        summary = self.data.summary
        salient = (rows["saliency"] > summary.cutoff) & summary.is_scored
        signs = rows["sign"].astype(object).fillna("").tolist()
        figures = rows["figure"].where(rows["sign"].notna(), rows["saliency"]).tolist()
        keys = list(zip(salient.tolist(), signs, figures, strict=True))
        text = {key: self._reason(*key[1:]) for key in set(keys) if key[0]}
        return [text.get(key, "") for key in keys]

    def _reason(self, sign: str, figure: float) -> str:
        scoring, words = self.data.scoring, self.words
        if sign == RULE:
            nouns = {"transactions": words.many("transaction"), "buyer": words.one("buyer")}
            rule = Template(self.data.rules[int(figure)]).substitute(nouns)
            return _truncated(one_line(rule), _RULE_LENGTH)
        if not sign or not scoring:
            return f"{self.measure(self.score_column)} of {self.value(self.score_column, figure)}"
        nouns = {noun: words.one(noun) for noun in ("seller", "transaction")}
        nouns |= {"peer": self.peer, "transactions": words.many("transaction")}
        figures = {"n": words.number(figure), "limit": self.money(scoring.limit or 0)}
        return REASONS[sign].replace("'", "’").format(slot=scoring.slot, **nouns, **figures)

    @property
    def peer(self) -> str:
        """What to call a group of rows that are compared with each other."""
        peers = self.data.scoring and self.data.scoring.peers
        return noun_of(peers, "group") if peers else self.words.one("category")

    @property
    def score_column(self) -> str | None:
        scoring = self.data.scoring
        return (scoring and scoring.column) or self.data.summary.roles.get("saliency")


@memoized
def wrap_clauses(text: str, width: float, most: int) -> list[str]:
    """At most this many lines of 11 px. What is left out goes by whole words, so never in the
    middle of a number, and by whole clauses of a rule if it can."""
    if text_width(text, 11) <= width:
        return [text] * bool(text)
    tried = text
    while text:
        # Measuring is far quicker than wrapping, and a line ends without its last space.
        could_fit = text_width(tried, 11) <= most * (width + 4)
        if could_fit and len(lines := wrap(tried, width, 11)) <= most:
            return lines
        text = _without_last_clause(text)
        tried = f"{text} {ELLIPSIS}"
    return [ELLIPSIS]


def _truncated(text: str, length: int) -> str:
    if len(text) <= length:
        return text
    while len(text) > length:
        text = _without_last_clause(text)
    return f"{text} {ELLIPSIS}"


def _without_last_clause(text: str) -> str:
    return text.rpartition("; " if "; " in text else " ")[0]
