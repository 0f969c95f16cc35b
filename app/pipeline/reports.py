"""Running the charts of a report, and their facets, on the result of the shared transforms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from typing import Any

from wakeline.cache.steps import cached, cached_value, with_cache_key
from wakeline.grammar.charts import MAX_PANELS, Facet
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import Fault, WakelineError
from wakeline.grammar.findings import Findings
from wakeline.grammar.load import Stage
from wakeline.pipeline.differencing import prevent_differencing
from wakeline.pipeline.findings import judged
from wakeline.pipeline.marks import Marked, apply_mark
from wakeline.pipeline.money import bound_column
from wakeline.pipeline.plan import Part, Plan
from wakeline.pipeline.steps import apply_steps, running
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT
from wakeline.transforms.dataset import UNSPLIT, Dataset
from wakeline.transforms.facets import Split, large_values, split, united
from wakeline.transforms.findings import with_tables
from wakeline.transforms.privacy.copies import PREFIX, is_nothing_left, protected_tables
from wakeline.transforms.top import SHARED_TOP


@dataclass(frozen=True)
class Result:
    """The result of one entry of `charts`. A text has no marks."""

    part: Part
    marks: Mapping[str, Marked] = field(default_factory=dict)
    """By facet. Without facets, the one key is empty."""
    split: Split | None = None


class Runner:
    def __init__(self, plan: Plan, shared: Dataset, separate: bool = False) -> None:
        """With `separate`, each facet is a page of its own, and one that fails spares the rest."""
        self.plan, self.shared, self._separate = plan, shared, separate
        self.failed: dict[str, WakelineError] = {}
        self.tables = dict(shared.tables)
        """Every table. Where several charts make one of a name, later ones get `NAME@CHART`."""
        self._splits: dict[tuple[Facet, int], Split] = {}
        self._shared_by_facet: dict[tuple[str, str, int], Dataset] = {}
        self._united: dict[tuple[Table, ...], Table] = {}
        self.results: list[Result] = []
        for part in plan.parts:
            self.results.append(result := self._run(part))
            self._offer(result)
        facets = dict.fromkeys(facet for result in self.results for facet in result.marks)
        for page in ([facet] for facet in facets) if separate else [list(facets)]:
            self._judge(page)

    def _judge(self, facets: list[str]) -> None:
        """Test the findings of facets that share one file."""
        places = [(n, f) for n, one in enumerate(self.results) for f in one.marks if f in facets]
        marks = []
        for number, facet in places:
            own = self.results[number].part.options.findings or Findings()
            marks.append(replace(self.results[number].marks[facet], hide=own.hide, show=own.show))
        # What one mark has learnt to call things, the numbers and plain charts call them too.
        nouns = {noun: forms for marked in marks for noun, forms in marked.words.nouns.items()}
        marks = [
            replace(m, words=replace(m.words, nouns={**nouns, **m.words.nouns})) for m in marks
        ]
        split = ((m, one.split) for one in self.results if one.split for m in one.marks.values())
        columns = {name: found.column for marked, found in split for name in marked.seen.tables}
        marks = judged(prevent_differencing(marks, columns))
        for (number, facet), marked in zip(places, marks, strict=True):
            result = self.results[number]
            self.results[number] = replace(result, marks={**result.marks, facet: marked})

    @property
    def data(self) -> Dataset:
        found = [
            (result.part.number, facet, finding)
            for result in self.results
            for facet, marked in result.marks.items()
            for finding in marked.findings
        ]
        columns: dict[str, list[Any]] = {}
        if self.plan.program.is_report:
            columns["chart"] = [number for number, _, _ in found]
        if any(result.split for result in self.results):
            columns["facet"] = [facet or None for _, facet, _ in found]
        marks = [marked for result in self.results for marked in result.marks.values()]
        roles = {role: name for marked in marks for role, name in marked.data.roles.items()}
        data = replace(self.shared, tables=dict(self.tables), roles=roles)
        return with_tables(data, [finding for *_, finding in found], columns)

    def _run(self, part: Part) -> Result:
        if part.plan is None:
            return Result(part)
        plan = _reporting(part.plan, part.label)
        if part.facet:
            return self._run_facets(plan, part, part.facet)
        marked = apply_mark(plan, apply_steps(plan, self._start(part), plan.shared_steps))
        self._pass_on_caveats(plan)
        return Result(part, {"": marked})

    def _run_facets(self, plan: Plan, part: Part, facet: Facet) -> Result:
        """The steps first see all the data, to choose the bins and topics that the facets share."""
        quiet = replace(plan, run=plan.run.reporting(Diagnostics()))
        whole = apply_steps(quiet, self._start(part), plan.shared_steps)
        last = apply_mark(quiet, whole).data
        states = [*whole.earlier, whole, last.adding(**protected_tables(last))]
        self._pass_on_caveats(quiet)
        start = part.facet_after
        if (facet, start) not in self._splits:
            with running(plan, "facet", part.facet_at):
                self._splits[facet, start] = _split(states[start], last, facet)
        found = self._splits[facet, start]
        panels = len(found.values) + sum(len(r.marks) for r in self.results)
        if panels > MAX_PANELS and not self._separate:
            message = f"a report has at most {MAX_PANELS} charts and facets. Lower `facet.max`."
            raise plan.program.error([Fault(message, part.facet_at)])
        stages: list[Stage[Any]] = [*plan.program.transforms, plan.program.mark]
        if found.column != bound_column(plan, last, "currency"):  # currencies share no bins
            stages = [*map(_settled, stages, (s.binding(facet=found.column) for s in states[1:]))]
        *steps, mark = stages
        plan = replace(plan, program=replace(plan.program, transforms=tuple(steps), mark=mark))
        # The first step after the split has typed the times, and set aside any placeholders.
        dated = next((s for s in states[start + 1 :] if INSTANT in s.events.types), last)
        before = states[start].adding(**{UNSPLIT: dated.events})
        return Result(part, _agreeing_on_top(dict(self._facets(plan, part, found, before))), found)

    def _pass_on_caveats(self, chart: Plan) -> None:
        """Print a chart's caveats under the report, with counts summed over its facets."""
        for caveat in list(chart.run.report.caveats):
            self.plan.run.report.caveat(*caveat)

    def _facets(
        self, plan: Plan, part: Part, found: Split, before: Dataset
    ) -> Iterator[tuple[str, Marked]]:
        start, first = part.facet_after, max(part.facet_after, len(self.plan.program.transforms))
        refused: list[WakelineError] = []
        for value in found.values:
            own, key = _reporting(plan, f"facet '{value}'"), (found.column, value, start)
            own = replace(own, program=replace(own.program, facet=value))
            try:
                if start > len(self.plan.program.transforms) or key not in self._shared_by_facet:
                    rows = cached(("facet", *key), before, partial(found.part, value=value))
                    self._shared_by_facet[key] = apply_steps(own, rows, start, first)
                data = self._shared_by_facet[key]
                if plan.reads_earlier_charts:
                    data = replace(
                        data, tables={**self._earlier_tables(found, value), **data.tables}
                    )
                yield value, apply_mark(own, apply_steps(own, data, first))
            except WakelineError as error:
                if self._separate and not is_nothing_left(error):
                    self.failed[value] = error
                    continue
                refused.append(error)
                if not is_nothing_left(error) or len(refused) == len(found.values):
                    raise
                own.run.report.warn("`privacy` leaves nothing of it, so it is not drawn")

    def _start(self, part: Part) -> Dataset:
        assert part.plan is not None
        lent = self.tables if part.plan.reads_earlier_charts else {}
        return replace(self.shared, tables={**lent, **self.shared.tables})

    def _earlier_tables(self, found: Split, value: str) -> dict[str, Table]:
        """The earlier charts' tables: those of this facet where they have the same ones."""
        tables = dict(self.tables)
        for result in reversed(self.results):
            if result.split and result.split.column == found.column and value in result.marks:
                tables |= result.marks[value].data.tables
        return tables

    def _offer(self, result: Result) -> None:
        marks = list(result.marks.values())
        for name in dict.fromkeys(name for marked in marks for name in marked.data.tables):
            made = {
                f: m.data.tables[name] for f, m in result.marks.items() if name in m.data.tables
            }
            table = next(iter(made.values()))
            same = all(one == self.tables.get(name) for one in made.values())
            if same or "@" in name or name == UNSPLIT:
                continue
            if result.split and not name.removeprefix(PREFIX).startswith("_"):
                key = tuple(made.values())
                if key not in self._united:
                    self._united[key] = with_cache_key(united(name, made), ["united", *made], key)
                table = self._united[key]
            everywhere = result.part.facet is self.plan.program.spec.facet is not None
            if name not in self.tables or (
                everywhere and self.tables[name] == self.shared.tables.get(name)
            ):
                self.tables[name] = table
            elif table != self.tables[name] and name != "events":
                self.tables[f"{name}@{result.part.number}"] = table


def _in_window(data: Dataset, marked: Dataset) -> Dataset:
    if not marked.window or INSTANT not in data.events.types:
        return data
    inside = marked.window.holds(marked.role("time"))
    return cached(("in window", inside), data, lambda given: given.where(inside))


def _split(data: Dataset, marked: Dataset, facet: Facet) -> Split:
    """Choose the facets. `marked` is the data after the mark, which has the users and window."""
    only = None
    if data.run.spec.privacy:
        count = partial(large_values, column=facet.by)
        only = cached_value(("shared", facet), _in_window(marked, marked), count)

    def find(data: Dataset) -> list[Any]:
        column, values, *rest = astuple(split(data, facet.by, facet.max, only))
        return [column, list(values), *rest]

    column, values, *rest = cached_value(("split", facet, only), _in_window(data, marked), find)
    return Split(column, tuple(values), *rest)


def _agreeing_on_top(marks: dict[str, Marked]) -> dict[str, Marked]:
    """Facets draw an aggregate's shared top groups only if every one of them can."""

    def agreed(seen: Dataset) -> Dataset:
        tables = {
            name: table
            for name, table in seen.tables.items()
            if not name.startswith(SHARED_TOP) or all(name in m.seen.tables for m in marks.values())
        }
        return replace(seen, tables=tables)

    return {facet: replace(one, seen=agreed(one.seen)) for facet, one in marks.items()}


def _settled(stage: Stage[Any], result: Dataset) -> Stage[Any]:
    assert stage.options is not None
    return replace(stage, options=stage.options.settled(result))


def _reporting(plan: Plan, label: str) -> Plan:
    """The plan with each of its messages starting with the label."""
    report = plan.run.report.prefixed(label) if label else plan.run.report
    return replace(plan, run=plan.run.reporting(report))
