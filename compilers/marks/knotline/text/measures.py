"""What the chart hands to the judge: money and volume over time, and each seller's part."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import partial

import numpy as np

from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.text.wording import capital
from wakeline.transforms.findings import Breakdown, Measure, Series
from wakeline.transforms.knots.overview import counted
from wakeline.transforms.knots.summary import Overview

# The chart's question is about single transactions, so these are context, and weigh less.
_CONCENTRATION, _VOLUME_BESIDE_MONEY = 0.3, 0.02
_DOMINANT = 1 / 3  # of a period's money


def measures(names: Names) -> Iterator[Measure]:
    words, overview = names.words, names.data.summary.overview
    calendar = names.data.summary.periods
    # In a log of a day or two, night and day cannot be told from a change.
    is_brief = timedelta(hours=12) < calendar.duration * len(overview.counts) < timedelta(days=3)
    for series in () if is_brief else over_time(names):
        if series.measure == "amount":  # one large transaction is no change in the others
            is_even = np.array(overview.peaks) <= _DOMINANT * np.array(overview.amounts)
            if is_even[np.array(overview.counts) > 0].mean() < 0.5:
                continue
            series = replace(series, complete=is_even & overview.complete)
        yield series
    if names.has_money:
        total, values = overview.amount, [one.amount for one in overview.leaders]
        name = f"the {names.money(total, compact=True)}" if words.currency else "the money"
    else:
        total, values = names.data.summary.transactions, [one.rows for one in overview.leaders]
        name = words.many("transaction")
    yield Breakdown(
        "amount" if names.has_money else "volume",
        name,
        [*map(names.seller_of, overview.leaders)],
        values,
        kind="amount" if names.has_money else "count",
        noun="seller",
        total=total,
        count=overview.sellers,
        weight=_CONCENTRATION,
    )
    if names.has_money and _has_payment_run(overview):
        labels = [words.period(calendar, overview.first + t) for t in range(len(overview.amounts))]
        yield Breakdown(
            "amount",
            name,
            [*map(capital, labels)],
            overview.amounts,
            kind="amount",
            total=total,
            noun=calendar.noun if calendar.noun.isalpha() else "period",
            weight=_CONCENTRATION,
        )


def _has_payment_run(overview: Overview) -> bool:
    """Whether one of many periods holds much of the money, and not through one seller."""
    top = int(np.argmax(overview.amounts))
    share = overview.amounts[top] / max(sum(map(abs, overview.amounts)), 1e-300)
    is_even = overview.top_amounts[top] <= _DOMINANT * overview.amounts[top]
    return len(overview.amounts) >= 12 and share >= _DOMINANT and is_even


def over_time(names: Names) -> Iterator[Series]:
    """The first is the one that the chart draws."""
    summary, words, overview = names.data.summary, names.words, names.data.summary.overview
    series = partial(
        Series,
        calendar=summary.periods,
        first=overview.first,
        complete=overview.complete,
        noun="seller",
    )

    def top_share(tops: list[float], totals: list[float]) -> np.ndarray | None:
        shares = np.divide(tops, totals, out=np.zeros(len(tops)), where=np.greater(totals, 0))
        return shares.clip(0, 1) if overview.sellers > 1 else None

    if names.has_money:
        total = words.measure("amount")
        yield series(
            "amount",
            f"the {total}" if "total" in total.casefold().split() else f"the total {total}",
            values=overview.amounts,
            kind="amount",
            write=partial(names.money, compact=True),
            top_share=top_share(overview.top_amounts, overview.amounts),
            top_noun="seller",
            counted=counted(summary, "amount"),
        )
    yield series(
        "volume",
        f"the number of {words.many('transaction')}",
        values=overview.counts,
        weight=_VOLUME_BESIDE_MONEY if names.has_money else 1,
        top_share=top_share(overview.top_counts, overview.counts),
        top_noun="seller",
        counted=counted(summary),
    )
