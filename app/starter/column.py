"""How a column behaves, alone and beside others, in a sample of its rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd

from wakeline.grammar.currency import currency_code
from wakeline.sources.types.column import NOTHING
from wakeline.starter.names import WHOLE, Name
from wakeline.transforms.unnest import LIST, TAGS, separator

_THINGS = ("user", "seller", "case", "place", "origin", "destination")
_EXAMPLES = 300
_WORD = re.compile(r"(?<![\w@/.-])[^\W\d_]{2,}(?![\w@]|[-.]\d)|[\u3040-\u9fff]{2}")


F = TypeVar("F", bound=Callable[..., Any])


def remembered(function: F) -> F:
    """Every template asks the same of a column, so it keeps each answer."""

    @wraps(function)
    def recall(column: Column, *arguments: Any) -> Any:
        answers, key = vars(column).setdefault("_answers", {}), (function, *arguments)
        if key not in answers:
            answers[key] = function(column, *arguments)
        return answers[key]

    return cast(F, recall)


class Transform(NamedTuple):
    """One that a new spec runs before its template's own."""

    step: dict[str, Any]
    reason: str


@dataclass(eq=False)
class Column:
    name: str
    type: str
    cells: pd.Series = field(repr=False)
    """As text, in the file's order."""
    fraction: float = 1.0
    """The share of the file's rows that are in the sample."""
    times: pd.Series | None = field(default=None, repr=False)
    """Its values as times, if Wakeline can read them so."""
    needs: Mapping[str, str | None] = field(default_factory=dict)
    """What `data` must state to read it as times. None is for the author to fill in."""
    currency: str | None = None
    """That of the sign which its numbers are written with."""
    made_by: tuple[Transform, ...] = ()
    """Where it is not one of the file's own."""

    @cached_property
    def called(self) -> Name:
        return Name.of(self.name)

    @cached_property
    def blanks(self) -> list[str]:
        """The words such as `NA` that stand in it for no value."""
        found = self.cells.dropna().drop_duplicates()
        return sorted(found[found.str.lower().isin(NOTHING)])

    @cached_property
    def values(self) -> pd.Series:
        return self.cells.mask(self.cells.isin([*self.blanks, ""]))

    @cached_property
    def codes(self) -> np.ndarray:
        """A number for each value, and -1 for none."""
        return pd.factorize(self.values)[0]

    @cached_property
    def counts(self) -> np.ndarray:
        """The rows of each value, most first."""
        return -np.sort(-np.bincount(self.codes[self.codes >= 0]))

    @cached_property
    def examples(self) -> list[str]:
        rows = np.flatnonzero(self.codes >= 0)
        chosen = np.random.default_rng(0).choice(rows, min(len(rows), _EXAMPLES), replace=False)
        return list(self.values.iloc[chosen])

    @cached_property
    def filled(self) -> float:
        return float(self.counts.sum() / len(self.cells))

    @cached_property
    def distinct(self) -> int:
        """In the whole file: Chao and Lin's estimate, which is exact where all rows are sampled."""
        once, twice, q = (self.counts == 1).sum(), (self.counts == 2).sum(), self.fraction
        unseen = once**2 / (2 * twice + once * q / (1 - q)) if once and q < 1 else 0
        return len(self.counts) + round(unseen)

    @cached_property
    def repeats(self) -> float:
        """The mean number of rows with each value."""
        return float(self.counts.sum() / self.fraction / max(self.distinct, 1))

    def top_share(self, values: int) -> float:
        """The share of its filled rows that the commonest values hold."""
        return float(self.counts[:values].sum() / max(self.counts.sum(), 1))

    @remembered
    def share(self, pattern: str) -> float:
        """The share of its values that match."""
        matches = re.compile(pattern).fullmatch
        return sum(bool(matches(value)) for value in self.examples) / max(len(self.examples), 1)

    @cached_property
    def numbers(self) -> pd.Series:
        """Empty, unless nearly every value is a number, and none has leading zeros."""
        plain = self.type in ("integer", "number") or (
            self.type == "text" and self.share(r"-?(0|[1-9]\d*)([.,]\d+)?([eE]\+\d+)?") >= 0.97
        )
        if not (plain and self.examples):
            return pd.Series(dtype=float)
        codes, found = pd.factorize(self.values)
        texts = pd.Series(found).str.replace(",", ".")
        read = pd.to_numeric(texts, errors="coerce").astype(float).to_numpy()
        numbers = pd.Series(np.where(codes < 0, np.nan, read[codes]), self.values.index)
        return numbers[np.isfinite(numbers)]

    @property
    def is_number(self) -> bool:
        return not self.numbers.empty

    @cached_property
    def is_whole(self) -> bool:
        return self.is_number and bool((self.numbers % 1 == 0).all())

    @cached_property
    def is_clock(self) -> bool:
        """Whether it can only be times. A number that could be a time may be something else."""
        return self.times is not None and (not self.is_number or self.share(r"(19|20)\d{6}") == 1)

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates with no time of day."""
        times = None if self.times is None else self.times.dropna()
        return times is not None and bool((times == times.dt.normalize()).all())

    @cached_property
    def is_time_of_day(self) -> bool:
        return self.share(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)?") >= 0.95

    @cached_property
    def is_address(self) -> bool:
        """Whether it holds URLs or their paths."""
        return self.share(r"(?is)(https?://|/|www\.).*") >= 0.8

    @cached_property
    def is_currency(self) -> bool:
        codes = [len(value) <= 3 and bool(currency_code(value)) for value in self.examples]
        return bool(codes and np.mean(codes) >= 0.97)

    @cached_property
    def is_flag(self) -> bool:
        return self.distinct <= 2 and self.share(r"(?i)y|n|yes|no|t|f|true|false|[01](\.0)?") == 1

    @cached_property
    def labelling(self) -> float:
        """From 0 to 1: how surely its values name things, and do not measure them.

        A measure grows rarer, smoothly, as it grows. Ids fill a range or have one length, and
        neighbouring ones differ in their rows by far more than chance.
        """
        if self.is_clock or self.is_time_of_day or self.type == "other" or not self.examples:
            return 0
        if not self.is_number:
            return 1
        if not self.is_whole:
            return 0
        rows = self.numbers.value_counts().sort_index()
        low, high = rows.index[0], rows.index[-1]
        is_one = self.called.hint(*_THINGS) == WHOLE and not self.name.endswith("s")  # not `users`
        if self.called.is_id or is_one or self.numbers.median() >= 1e15:
            return 1
        if (
            len(rows) >= 20
            and high - low < 2 * self.distinct
            and self.numbers.is_monotonic_increasing
        ):
            return 0.95  # numbered in the file's order
        if low < 0 or len(rows) < 8 or (rows.index % 5 == 0).mean() > 0.6:
            return 0.1
        a, b = rows.to_numpy(float)[:-1], rows.to_numpy(float)[1:]
        is_rough = np.median((a - b) ** 2 / (a + b)) > 0.9  # chance gives 0.45
        trend = (
            rows.rank().reset_index(drop=True).corr(pd.Series(np.arange(len(rows), dtype=float)))
        )
        is_range = high - low <= 5 * self.distinct or (low >= 1000 and high < 10 * low)
        if trend < -0.6:
            return 0.1
        return {2: 0.95, 1: 0.6 if is_range else 0.45, 0: 0.1}[int(is_rough) + int(is_range)]

    @cached_property
    def measuring(self) -> float:
        """The same for a measure. Whole numbers may well be either."""
        if not self.is_number or self.is_clock or self.is_flag:
            return 0
        return min(1, 1.1 - self.labelling) * (0.5 if self.times is not None else 1)

    @cached_property
    def degrees(self) -> float:
        """The same for a coordinate, which has many decimals and is no share between 0 and 1."""
        if not self.is_number or self.numbers.abs().quantile(0.98) > 360:
            return 0
        if self.is_whole or self.numbers.between(0, 1).all():
            return 0.1
        return 1 if (abs(self.numbers - self.numbers.round(2)) > 1e-6).mean() > 0.7 else 0.3

    @cached_property
    def words(self) -> float:
        """The mean number of words in a value, where ids and addresses have none."""
        if not self.labelling or self.is_number or self.is_address or self.is_flag:
            return 0
        return float(np.mean([len(_WORD.findall(value)) for value in self.examples]))

    @cached_property
    def separator(self) -> str | None:
        """What stands between the items, where cells hold several."""
        if not self.labelling or self.is_number or self.is_address:
            return None
        mark = separator(self.examples)
        if mark in (None, TAGS, LIST):
            return None if self.share(r"(?s).*\{.*") > 0.5 else mark
        cells = set(self.examples)
        items = [item.strip() for cell in cells for item in cell.split(mark)]
        short = np.mean([len(item.split()) for item in items]) <= 3
        several = self.share(f"(?s).*{re.escape(mark)}.*") >= 0.05
        return mark if short and several and len(set(items)) < 0.7 * len(items) else None

    @cached_property
    def keys(self) -> dict[str, int]:
        """The rows of each value, as a join sees it."""
        rows = self.values.value_counts()
        names = rows.index.str.replace(r"\.0$", "", regex=True) if self.is_whole else rows.index
        return dict(zip(names.tolist(), rows.tolist(), strict=True))

    @remembered
    def found_in(self, other: Column) -> float:
        """The share of its filled rows whose value the other has."""
        shared = self.keys.keys() & other.keys.keys()
        return sum(self.keys[value] for value in shared) / max(int(self.counts.sum()), 1)

    @remembered
    def varies_within(self, other: Column) -> float:
        """Of the other's values with several rows, the share that go with several of this one's."""
        return varying(self.codes, other.codes)

    @remembered
    def predicts(self, other: Column) -> float:
        """Goodman and Kruskal's lambda: the share of the errors in guessing the other's value that
        knowing this one's saves."""
        pairs = pd.DataFrame({"own": self.codes, "other": other.codes}).value_counts()
        knowing = pairs.groupby("own").max().sum()
        blind = pairs.groupby("other").sum().max()
        return float((knowing - blind) / max(len(self.codes) - blind, 1))

    @remembered
    def equal_share(self, other: Column) -> float:
        return float((self.values == other.values).sum() / max(self.counts.sum(), 1))

    def says_the_same_as(self, other: Column) -> bool:
        """As an id and a name do, or two times a few minutes apart."""
        if self.times is not None and other.times is not None:
            return bool((self.times - other.times).abs().median() < pd.Timedelta(days=1))
        if self.measuring > 0.5:
            return self.equal_share(other) > 0.95
        both = combinations(self, other)
        return both <= 1.1 * min(len(self.counts), len(other.counts)) + 1 and self.repeats > 1.1

    @remembered
    def samples(self, count: int) -> list[str]:
        """Its commonest values, cut short."""
        found = self.values.value_counts(sort=False).sort_values(ascending=False, kind="stable")
        values = (value.removesuffix(" 00:00:00") for value in found.index[:count])
        return [value if len(value) <= 60 else f"{value[:59]}…" for value in values]

    @property
    def summary(self) -> str:
        if not self.examples:
            return "empty"
        if self.times is not None and self.times.count() and (self.is_clock or self.needs):
            first, last = (f"{moment:%b %Y}" for moment in (self.times.min(), self.times.max()))
            return f"times from {first} to {last}" if first != last else f"times in {first}"
        if self.measuring > 0.5:
            ends = (f"{n:,.2f}".removesuffix(".00") for n in self.numbers.quantile([0, 1]))
            return "numbers from {} to {}".format(*ends)
        exact = self.distinct == len(self.counts)
        values = f"{self.distinct:,}" if exact else f"about {float(f'{self.distinct:.2g}'):,.0f}"
        each = f", with {self.repeats:,.{int(self.repeats < 20)}f} rows each" * (
            self.repeats >= 1.05
        )
        return f"{values} values{each}" if self.distinct > 1 else "the same in every row"


def varying(codes: np.ndarray, groups: np.ndarray) -> float:
    """Of the groups with several rows, the share that have several codes."""
    both = (codes >= 0) & (groups >= 0)
    codes, groups = codes[both], groups[both]
    any_code = np.zeros(groups.max(initial=0) + 1, codes.dtype)
    any_code[groups] = codes
    several = np.bincount(groups) > 1
    mixed = np.bincount(groups, codes != any_code[groups]) > 0
    return float(mixed.sum() / several.sum()) if several.any() else 0


@remembered
def combinations(*columns: Column) -> int:
    """How many different rows these columns have in the sample."""
    return len(pd.DataFrame(dict(enumerate(c.codes for c in columns))).drop_duplicates())
