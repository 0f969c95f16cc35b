"""Guarding against differencing: subtracting a file's parts from a total to get a hidden cell."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wakeline.grammar.quotes import quotes_in
from wakeline.pipeline.marks import Marked
from wakeline.pipeline.privacy import masking
from wakeline.pipeline.steps import running
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.aggregate import Aggregate
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.privacy.complements import ADDITIVE, exposed_margins, without_smallest
from wakeline.transforms.privacy.copies import copy_of, warn_of_differences, withheld_from
from wakeline.transforms.reduction import Reduction
from wakeline.transforms.window import in_window


@dataclass(frozen=True)
class _Figure:
    """A column that the file shows."""

    table: str
    column: str
    data: Dataset
    step: Aggregate | None
    facet: str | None

    def __str__(self) -> str:
        return f"`{self.table}.{self.column}`"

    @property
    def grouping(self) -> Grouping:
        return Grouping.of(self.data.tables[self.table])

    @property
    def reduction(self) -> Reduction:
        if self.step:
            return self.step.reduction(self.data)
        rows = in_window(self.data, self.table)
        keys = [(key, col(key)) for key in rows.order]
        return Reduction(rows, lit(True), keys, [(self.column, "sum", col(self.column))])

    @property
    def user(self) -> Sql | None:
        return self.data.role("user") if self.step and self.step.table == "events" else None


def prevent_differencing(marks: Sequence[Marked], facet_columns: Mapping[str, str]) -> list[Marked]:
    """The marks of one file, with a second cell suppressed wherever a total would reveal one.

    `facet_columns` has the facets' column for each table that is drawn in facets.
    """
    if not marks or not marks[0].plan.run.min_users:
        return list(marks)
    stages = (stage for marked in marks for stage in marked.plan.program.transforms)
    steps = {s.options.name: s.options for s in stages if isinstance(s.options, Aggregate)}
    found = (figure for marked in marks for figure in _figures(marked, steps))
    figures = list({(figure.facet, str(figure)): figure for figure in found}.values())
    tables = defaultdict(list)
    for figure in figures:
        tables[figure.facet, figure.table].append(figure)
    with running(marks[0].plan, "privacy", ("privacy",)):
        suppressed = {
            key: _with_secondary_suppression(parts, figures) for key, parts in tables.items()
        }
        for part in figures:
            if part.facet is not None and part.table in facet_columns:
                _check_facets(part, figures, facet_columns[part.table])
        for marked in marks:
            _check_large_mark(marked, figures)
    return [_with_tables(marked, suppressed) for marked in marks]


def _figures(marked: Marked, steps: Mapping[str, Aggregate]) -> Iterator[_Figure]:
    """The columns that a mark names, or else all of its table's; and any that a text quotes."""
    program, data = marked.plan.program, marked.data
    options: Any = program.tree
    for key in program.mark.at:
        options = options[key]
    words = set(re.findall(r"[\w-]+", json.dumps(options, ensure_ascii=False).casefold()))
    drawn = marked.plan.contract.named_tables.values() if marked.window == data.window else ()
    quoted = (quote for quote in quotes_in(program.tree) if copy_of(quote.table) in data.tables)
    columns = [(name, column) for name, column, _ in quoted if column in data.tables[name].types]
    for name in drawn:
        table = data.tables[name]
        numbers = [c for c in table.columns if table.types[c] in ("integer", "number")]
        numbers = [column for column in numbers if column not in table.order]
        named = [c for c in numbers if words >= set(re.findall(r"[\w-]+", c.casefold()))]
        columns += [(name, column) for column in named or numbers]
    for name, column in columns:
        step = steps.get(name)
        if not step or (step.table in data.tables and column not in step.by):
            yield _Figure(name, column, data, step, program.facet)


def _margin(total: _Figure, part: _Figure) -> list[str] | None:
    """The columns of `part` that `total` is grouped by, or None if it is not a total of `part`."""
    whole, own = total.grouping, part.grouping
    counted = whole.measures.get(total.column)
    if not counted or counted.kind not in ADDITIVE or total.facet not in (None, part.facet):
        return None
    if whole.table == part.table:
        keys = {one.strip('"') for one in whole.by.values()}
        is_total = counted.value.strip('"') == part.column
        return [key for key in part.reduction.keys if key in keys] if is_total else None
    same = own.measures.get(part.column)
    if not same or (own.table, same.kind, same.value) != (whole.table, counted.kind, counted.value):
        return None
    if whole.where not in (None, own.where) or not set(whole.by.values()) <= set(own.by.values()):
        return None
    if (whole.where, len(whole.by), total.facet) == (own.where, len(own.by), part.facet):
        return None
    return [name for name, one in own.by.items() if one in whole.by.values()]


def _with_secondary_suppression(
    parts: Sequence[_Figure], figures: Sequence[_Figure]
) -> Table | None:
    """One table's protected copy with more cells suppressed, or None if it needs no more."""
    data, name = parts[0].data, parts[0].table
    shown = original = in_window(data, name, data.tables[copy_of(name)])
    report, min_users = data.run.whole, data.run.min_users
    pairs = [(t, p, m) for p in parts for t in figures if (m := _margin(t, p)) is not None]
    for total, part, margin in pairs:
        cells = rows = part.reduction
        if total.step and total.step.table != name and total.facet == part.facet:
            rows = replace(cells, where=total.reduction.where)
        exposed = exposed_margins(rows, cells, part.column, shown, margin, part.user, min_users)
        if not data.engine.rows(sql("select 1 from $exposed limit 1", exposed=exposed)):
            continue
        if len(margin) == len(cells.keys):
            if total.facet == part.facet:
                _warn(total, part, "Count both over the same rows")
        elif suppressed := without_smallest(shown, part.column, cells.keys, margin, exposed):
            shown = suppressed
            report.note(f"`privacy` hides a second part of {part}, or {total} would give one away")
    if shown is original:
        return None
    report.caveat(
        "For privacy, some larger groups are left out too, or a total would reveal others."
    )
    # The part that was hidden second may itself be worked out from another total or chart.
    for total, part, margin in pairs:
        if margin != pairs[0][2]:
            _warn(total, part, "Show totals by only one of its groups")
    for part in parts:
        for duplicate in (one for one in figures if _has_same_cells(part, one)):
            _warn(part, duplicate, "Draw only one of them")
    return shown


def _has_same_cells(one: _Figure, other: _Figure) -> bool:
    """Whether two tables hold the same measure for the same groups."""

    def cells(figure: _Figure) -> tuple[object, ...]:
        grouping = figure.grouping
        measure = grouping.measures.get(figure.column)
        return figure.facet, grouping.table, sorted(grouping.by.values()), measure

    return bool(one.step) and one.table != other.table and cells(one) == cells(other)


def _check_facets(part: _Figure, figures: Sequence[_Figure], column: str) -> None:
    """Warn if a total less the drawn facets reveals a small group. Facets are never suppressed."""
    drawn = [figure.facet for figure in figures if str(figure) == str(part) and figure.facet]
    if part.facet != drawn[0]:
        return
    for total in figures:
        if total.facet is None and total.user is not None and _margin(total, part) is not None:
            rows, run = total.reduction, total.data.run
            inside = sql("cast($column as varchar) in ($drawn)", column=col(column), drawn=drawn)
            facets = replace(rows, where=inside)
            exposed = exposed_margins(
                rows, facets, total.column, None, rows.keys, total.user, run.min_users
            )
            if run.engine.rows(exposed):
                _warn(total, part, "Lower `facet.max`, or draw bars in place of facets")


def _check_large_mark(marked: Marked, figures: Sequence[_Figure]) -> None:
    """Warn if a total of the events, less all that a mark draws, is the little that it hides."""
    stage, facet = marked.plan.program.mark, marked.plan.program.facet
    if marked.plan.contract.named_tables:
        return
    for part in (one for one in withheld_from(*marked.seen.tables.values()) if one.is_small):
        for total in figures:
            measure = total.grouping.measures.get(total.column)
            is_total = measure and measure.kind in ("count", "sum") and not total.grouping.by
            if is_total and total.user is not None and total.facet == facet:
                _warn(total, f"the {part.noun}s of the {stage.name}", "Show only one of them")


def _warn(total: _Figure, part: _Figure | str, advice: str) -> None:
    run = total.data.run
    warn_of_differences(run.reporting(run.whole), [f"{total} less {part}"], advice)


def _with_tables(
    marked: Marked, suppressed: Mapping[tuple[str | None, str], Table | None]
) -> Marked:
    facet = marked.plan.program.facet
    tables = {n: table for n in marked.seen.tables if (table := suppressed.get((facet, n)))}
    if not tables or marked.window != marked.data.window:
        return marked
    return replace(marked, seen=masking(marked.mark, marked.seen.adding(**tables))[1])
