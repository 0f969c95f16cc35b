"""What the chart hands to the judge: money and volume over time, and each seller's part."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.transforms.findings import Breakdown, Measure, Series
from wakeline.transforms.knots.overview import counted

# The chart's question is about single transactions, so these are context, and weigh less.
_CONCENTRATION, _VOLUME_BESIDE_MONEY = 0.3, 0.02
_DOMINANT = 1 / 3  # of a period's money


def measures(names: Names) -> Iterator[Measure]:
    words, overview = names.words, names.data.summary.overview
    for series in over_time(names):
        if series.measure == "amount":  # one large transaction is no change in the others
            is_even = np.array(overview.peaks) <= _DOMINANT * np.array(overview.amounts)
            if is_even[np.array(overview.counts) > 0].mean() < 0.5:
                continue
            series = replace(series, complete=is_even & overview.complete)
        yield series
    if names.has_money:
        total, values = sum(overview.amounts), [one.amount for one in overview.leaders]
        name = f"the {names.money(total, compact=True)}" if words.currency else "the money"
    else:
        total, values = sum(overview.counts), [one.rows for one in overview.leaders]
        name = words.many("transaction")
    yield Breakdown(
        "amount" if names.has_money else "volume",
        name,
        [*map(names.party, overview.leaders)],
        values,
        kind="amount" if names.has_money else "count",
        noun="seller",
        total=total,
        count=overview.sellers,
        weight=_CONCENTRATION,
    )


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
        yield series(
            "amount",
            f"the total {words.measure('amount').removeprefix('total ')}",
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
