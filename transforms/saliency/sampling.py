"""Seeded samples that are the same in every engine."""

from __future__ import annotations

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, alias, as_text, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.labels import LABEL


def row_hash(data: Dataset, without: str = "") -> Sql:
    """Hexadecimal digits that depend on the seed and on a row's content, but look random."""
    types = data.events.types
    # Engines spell decimals and times differently.
    plain = [name for name in data.events.columns if types[name] in ("text", "integer")]
    plain = [name for name in plain if name != without]
    parts = [as_text(column) for column in cols([*plain, *([INSTANT] if INSTANT in types else [])])]
    seed = str(data.run.spec.seed)
    return sql("md5(concat_ws('|', $parts))", parts=[lit(seed), *parts])


def to_label(data: Dataset, label: Sql, size: int, reason: str) -> Table:
    """Unlabelled rows, equally many from each stratum as far as it has them (section 8.1).

    The paper's strata are the categories. Each is split here into the rows whose saliency is two
    standard deviations above the mean and the rest, or a sample would seldom hold a salient row.
    """
    shown = [name for name in data.events.columns if name.casefold() != LABEL]
    query = sql(
        """
        with spread as (select avg($saliency) + 2 * stddev_pop($saliency) + 1e-9 as __bar
                        from $events),
        hashed as (
            select $shown, $row, $hash as __hash, $category as __stratum,
                   $saliency > __bar as __high
            from $events cross join spread where $label is null
        ),
        numbered as (
            select $shown, $row, __hash, row_number() over (
                partition by __stratum, __high order by __hash, $row) as __nth
            from hashed
        )
        select $blank, $shown, $row from numbered order by __nth, __hash, $row limit $size
        """,
        saliency=data.role("saliency"),
        events=data.events,
        shown=cols(shown),
        row=col(ROW),
        hash=row_hash(data, without=reason),
        category=data.role("category", lit("")),
        label=label,
        blank=alias(sql("cast(null as varchar)"), LABEL),
        size=size,
    )
    return data.engine.view("to_label", query, (ROW,))
