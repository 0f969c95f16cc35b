"""The stretch of time that holds nearly all of the data, without its thin start and end.

An export of one month's payments often has some that are dated long before it. They are no evidence
that little was paid then.
"""

from __future__ import annotations

from datetime import datetime, timedelta

import numpy as np

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.periods.coverage import Coverage

THIN = 0.1  # of the usual rate

_MAX_WEIGHT, _MAX_ROWS = 0.05, 1 / 3  # the shares that may lie outside
_MIN_ROWS = 100
_MIN_STEP = 5  # the factor by which the rate must jump at an edge, so that growth is not cut
_EPOCH, _WEEK = datetime(1970, 1, 1), 7


def densest_run(bins: Integers, weights: Floats, floor: float) -> tuple[int, int]:
    """The slice of rising `bins` with the most weight beyond `floor` for each bin that it spans,
    empty ones too: the maximum subarray (Kadane)."""
    after = weights.cumsum() - floor * (bins - bins[0] + 1)
    before = after - weights + floor
    stop = int((after - np.minimum.accumulate(before)).argmax()) + 1
    return int(before[:stop].argmin()), stop


def dense_span(
    rows: Coverage, weights: Floats | None = None
) -> tuple[datetime | None, datetime | None]:
    """Its first midnight and the one after its end. None at an end that is not thin.

    `weights` has a size, such as the money, for each of `rows.hours`.
    """
    days, day = np.unique(rows.hours // 24, return_inverse=True)
    counts = np.bincount(day, rows.counts).astype(float)
    sizes = counts if weights is None or not weights.any() else np.bincount(day, weights)
    for values in (sizes, counts) if counts.sum() >= _MIN_ROWS else ():
        start, stop = _dense_days(days, values.astype(float))
        kept_rows, kept_size = (one[start:stop].sum() / one.sum() for one in (counts, sizes))
        if stop - start < len(days) and 1 - kept_rows <= _MAX_ROWS and 1 - kept_size <= _MAX_WEIGHT:
            first, end = (_EPOCH + timedelta(int(n)) for n in (days[start], days[stop - 1]))
            return first if start else None, end + timedelta(1) if stop < len(days) else None
    return None, None


def _dense_days(days: Integers, values: Floats) -> tuple[int, int]:
    first, last = np.searchsorted(values.cumsum() / values.sum(), [_MAX_WEIGHT, 1 - _MAX_WEIGHT])
    usual = values[first : last + 1].sum() / (days[last] - days[first] + 1)
    start, stop = densest_run(days, values, THIN * usual)
    reach = max(_WEEK, (days[stop - 1] - days[start]) // 4)

    def total(since: int) -> float:
        return float(values[(days >= since) & (days < since + reach)].sum())

    opens, closes = days[start], days[stop - 1] + 1
    shortest = min(_WEEK, (closes - opens) / 2)  # or a quiet Friday and a weekend would be an end
    is_late = opens - days[0] >= shortest and total(opens) >= _MIN_STEP * total(opens - reach)
    is_early = days[-1] + 1 - closes >= shortest
    is_early &= total(closes - reach) >= _MIN_STEP * total(closes)
    return start if is_late else 0, stop if is_early else len(days)
