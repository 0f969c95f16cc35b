"""Driver analysis for a mark: which segments account for its changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from wakeline.cache.steps import cached_value
from wakeline.compilers.text.masking import masks
from wakeline.pipeline.marks import Marked
from wakeline.pipeline.steps import running
from wakeline.transforms.findings import Counted, Measure, Series
from wakeline.transforms.findings.drivers.change import Change
from wakeline.transforms.findings.drivers.explain import Explanation, decompose, explain
from wakeline.transforms.findings.drivers.segments import Segments, by_tenure, count_segments
from wakeline.transforms.findings.result import CHANGES, Result

_MAX_CHANGES = 12  # of one chart, which is as many as it can print

_NO_SUM = "it is no count, sum, mean or percentile of rows"
_NO_COLUMNS = "its table has none of those columns, and no `user` by which to look them up"
_NO_MATCH = "the rows do not add up to it"


def explanations(
    marked: Marked, results: Sequence[Result[Measure]]
) -> dict[Result[Measure], Explanation]:
    """Explain a chart's largest changes, and warn of those that cannot be split."""
    largest = sorted((one for one in results if one.pattern in CHANGES), key=lambda one: -one.size)
    changes: dict[Result[Measure], Change] = {}
    found = {}
    with running(marked.plan, "drivers", ("drivers",)):
        events = 0
        if largest and marked.plan.program.spec.drivers:
            events = cached_value("events", marked.data, lambda data: data.events.count())
        for result in largest[:_MAX_CHANGES]:
            if change := _change(marked, result, events):
                changes[result] = change
            else:
                _warn(marked, result, _NO_SUM)
        counted = _segments(marked, list(changes.values()))
        for (result, change), columns in zip(changes.items(), counted, strict=True):
            source = result.source
            if isinstance(source, Series) and (tenure := by_tenure(source, change)):
                columns = [*(one for one in columns if not one.is_tenure), tenure]
            parts = [part for one in columns if (part := decompose(change, one))]
            if not parts and not (columns and all(one.is_tenure for one in columns)):
                _warn(marked, result, _NO_MATCH if columns else _NO_COLUMNS)
            if explanation := explain(parts, marked.data.run):
                found[result] = explanation
    return found


def _change(marked: Marked, result: Result[Any], events: int) -> Change | None:
    source = result.source
    if not marked.plan.program.spec.drivers:
        has_tenure = isinstance(source, Series) and source.newcomers
        return Change.of(result, Counted()) if has_tenure else None
    counted = source.counted() if callable(source.counted) else source.counted
    return Change.of(result, counted, marked.window, events) if counted else None


def _segments(marked: Marked, changes: Sequence[Change]) -> list[list[Segments]]:
    data = marked.data
    if not (changes and data.run.spec.drivers):
        return [[] for _ in changes]
    counts = cached_value(("drivers", changes), data, partial(count_segments, changes=changes))
    found = [[Segments.of(data, one) for one in own] for own in counts]
    if not getattr(marked.mark, "mask", True):
        return found
    return [[_masked(one) for one in own] for own in found]


def _masked(segments: Segments) -> Segments:
    hidden = masks([name for name in segments.values if name])
    return replace(segments, values=[name and hidden.get(name, name) for name in segments.values])


def _warn(marked: Marked, result: Result[Measure], reason: str) -> None:
    """A chart that prints no findings has nothing to explain."""
    spec = marked.plan.program.spec
    if spec.drivers and (spec.findings.show if marked.show is None else marked.show) != 0:
        message = f"`drivers` cannot account for the change in '{result.source.measure}': {reason}"
        marked.plan.run.report.warn(message)
