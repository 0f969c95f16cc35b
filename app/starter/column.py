"""How a column behaves, alone and beside others, in a sample of its rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.sources.types.column import NOTHING
from wakeline.starter.names import Name
from wakeline.transforms.unnest import LIST, TAGS, separator

_EXAMPLES = 500
_NUMBER = r"[-+(]?[$€£¥]? ?-?\d[\d,. ]*(?:[eE][-+]?\d+)?\)? ?[€%]?"


@dataclass(eq=False)
class Column:
    name: str
    type: str
    cells: pd.Series = field(repr=False)
    """As text, in random order."""
    fraction: float = 1.0
    """The share of the file's rows that are in the sample."""
    times: pd.Series | None = field(default=None, repr=False)
    """Its values as times, if Wakeline can read them so."""
    expression: str = ""
    """What makes it, if it is not one of the file's own."""
    in_doubt: bool = False
    """Its dates can be read with the day or with the month first."""

    @cached_property
    def called(self) -> Name:
        return Name.of(self.name)

    @cached_property
    def blanks(self) -> list[str]:
        """The words such as `NA` that stand in it for no value."""
        short = self.cells[self.cells.str.len() <= 4].dropna().unique()
        return sorted(word for word in short if word.lower() in NOTHING)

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
        return list(self.values.dropna()[:_EXAMPLES])

    @property
    def filled(self) -> float:
        return float(self.counts.sum() / len(self.cells))

    @cached_property
    def distinct(self) -> int:
        """In the whole file: Chao and Lin's estimate, which is exact where all rows are sampled."""
        once, twice, q = (self.counts == 1).sum(), (self.counts == 2).sum(), self.fraction
        unseen = once**2 / (2 * twice + once * q / (1 - q)) if once and q < 1 else 0
        return len(self.counts) + round(unseen)

    @property
    def variety(self) -> str:
        """`distinct` in words, rounded where it is an estimate."""
        if self.distinct == len(self.counts):
            return counted(self.distinct, "value")
        return f"about {float(f'{self.distinct:.2g}'):,.0f} values"

    @property
    def repeats(self) -> float:
        """The mean number of rows with each value."""
        return float(self.counts.sum() / self.fraction / max(self.distinct, 1))

    def top_share(self, values: int) -> float:
        """The share of its filled rows that the commonest values hold."""
        return float(self.counts[:values].sum() / max(self.counts.sum(), 1))

    def share(self, pattern: str) -> float:
        """The share of its values that match."""
        matches = re.compile(pattern).fullmatch
        return sum(bool(matches(value)) for value in self.examples) / max(len(self.examples), 1)

    @cached_property
    def is_number(self) -> bool:
        if self.type == "text":
            return self.share(_NUMBER) >= 0.97 and self.share(r"0\d+|.*\..*\..*") < 0.05
        return self.type in ("integer", "number") and bool(self.examples)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_number and self.share(r"-?\d+(\.0+)?") == 1

    @cached_property
    def numbers(self) -> pd.Series:
        plain = pd.Series(self.examples, dtype=object).str.replace(r"[$€£¥, %]", "", regex=True)
        return pd.to_numeric(plain, errors="coerce").dropna()

    @cached_property
    def is_label(self) -> bool:
        """Whether its values name things. A measure never does, however often it repeats."""
        if self.times is not None or self.type in ("boolean", "other") or not self.examples:
            return False
        if not self.is_number:
            return not self.is_time_of_day
        named = self.called
        return named.is_key or (self.is_whole and not (named.is_measure or named.means("time")))

    @cached_property
    def is_numbering(self) -> bool:
        """Whether its whole numbers behave as ids: they fill a range, and where next values of a
        measure are about equally common, these differ by far more than chance."""
        if not self.is_whole:
            return False
        rows = pd.to_numeric(self.values, errors="coerce").value_counts().sort_index()
        if len(rows) < 20 or rows.index[-1] - rows.index[0] > 3 * self.distinct:
            return False
        a, b = rows.to_numpy(float)[:-1], rows.to_numpy(float)[1:]
        return bool(np.median((a - b) ** 2 / (a + b)) > 1)  # chance gives 0.45

    @property
    def is_measure(self) -> bool:
        return self.is_number and self.times is None and not self.called.is_key

    @cached_property
    def is_time_of_day(self) -> bool:
        return self.share(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)?") >= 0.95

    @cached_property
    def is_address(self) -> bool:
        """Whether it holds URLs or their paths."""
        return self.share(r"(?s)(https?://|/|www\.).*") >= 0.8

    @cached_property
    def words(self) -> float:
        """The mean number of words in a value, where ids and addresses have none."""
        if not self.is_label or self.is_number or self.is_address:
            return 0
        word = re.compile(r"(?<![\w@/.-])[^\W\d_]{2,}(?![\w@]|[-.]\d)|[\u3040-\u9fff]{2}")
        return float(np.mean([len(word.findall(value)) for value in self.examples]))

    @cached_property
    def separator(self) -> str | None:
        """What stands between the items, where cells hold several."""
        if self.is_number or self.times is not None or self.is_address or not self.examples:
            return None
        mark = separator(self.examples)
        if mark in (None, TAGS, LIST):
            return None if self.share(r"(?s).*\{.*") > 0.5 else mark
        items = [item.strip() for cell in self.examples for item in cell.split(mark)]
        short = np.mean([len(item.split()) for item in items]) <= 3
        several = self.share(f"(?s).*{re.escape(mark)}.*") >= 0.05
        return mark if short and several and len(set(items)) < 0.8 * len(items) else None

    @cached_property
    def keys(self) -> pd.Series:
        """Its values as a join sees them."""
        found = self.values.dropna()
        return found.str.replace(r"\.0$", "", regex=True) if self.is_whole else found

    def found_in(self, other: Column) -> float:
        """The share of its filled rows whose value the other has."""
        return float(self.keys.isin(other.keys.unique()).mean()) if len(self.keys) else 0

    def varies_within(self, other: Column) -> float:
        """Of the other's values with several rows, the share that go with several of this one's."""
        return varying(self.codes, other.codes)

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates with no time of day."""
        times = None if self.times is None else self.times.dropna()
        return times is not None and bool((times == times.dt.normalize()).all())

    @cached_property
    def days(self) -> np.ndarray:
        """`codes` of its dates."""
        assert self.times is not None
        return pd.factorize(self.times.dt.normalize())[0]


def varying(codes: np.ndarray, groups: np.ndarray) -> float:
    both = (codes >= 0) & (groups >= 0)
    found = pd.Series(codes[both]).groupby(groups[both]).agg(["size", "min", "max"])
    found = found[found["size"] > 1]
    return float((found["min"] < found["max"]).mean()) if len(found) else 0


def combinations(*columns: Column) -> int:
    """How many different rows these columns have in the sample."""
    return len(pd.DataFrame(dict(enumerate(c.codes for c in columns))).drop_duplicates())
