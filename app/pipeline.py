"""load -> validate -> read -> transform -> lay out -> emit."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from wakeline.chart import Chart
from wakeline.compilers import MARKS
from wakeline.compilers.guides.notes import misplaced
from wakeline.compilers.mark import Mark
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.wording import Wording
from wakeline.grammar import load as loader
from wakeline.grammar.document import Text
from wakeline.grammar.errors import Fault, KeyPath, Position, WakelineError, nest, suggest
from wakeline.grammar.report import Report
from wakeline.grammar.source import LOCATIONS, Source
from wakeline.grammar.spec import Spec
from wakeline.plan import Plan, Program, make_plan
from wakeline.sources.engines.choice import open_engine
from wakeline.sources.read import Reader, Reading, conform
from wakeline.transforms import TRANSFORMS
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.findings import findings_table, read_findings
from wakeline.transforms.step import Step
from wakeline.version import VERSION


@dataclass(frozen=True)
class Job:
    """A spec and what the caller changes about it."""

    spec: Path | Mapping[str, Any]
    data: Any = None
    """A path or an in-memory table, in place of the spec's data."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    spark: Any = None

    @property
    def frame(self) -> Any:
        return None if isinstance(self.data, str | Path) else self.data


def compile_chart(job: Job) -> Chart:
    program = load(job)
    plan = validate(program, job)
    events = read(plan)
    data = transform(plan, events)
    return draw(plan, data)  # the chart emits each format on demand


def load(job: Job) -> Program:
    settings = dict(job.settings)
    if isinstance(job.data, str | Path):
        path = Text(job.data)  # so that its faults do not point at the data that it replaces
        path.position = Position("--data", 1, 1, len(path), path)
        settings |= {f"data.{key}": None for key in LOCATIONS} | {"data.path": path}
    return loader.load(job.spec, TRANSFORMS, MARKS, settings)


def validate(program: Program, job: Job) -> Plan:
    """Check the spec against the data's columns, and raise every fault at once."""
    with _blame(program, "engine"):
        session = job.spark or getattr(job.frame, "sparkSession", None)
        run = Run(program.spec, open_engine(program.spec.engine, session), job.report)
    run.engine.stage = "read"
    if program.spec.data is None and job.frame is None:
        missing = WakelineError("the spec needs data, such as `data: events.csv`.", at=("data",))
        raise program.error(
            [*program.faults, *(() if program.tree.get("data") else missing.faults)]
        )
    with _blame(program, "data"):
        reader = Reader(program.spec.data or Source(), run.engine, run.report, job.frame)
        header = reader.header()
    return make_plan(program, run, reader, header)


def read(plan: Plan, preview: bool = False) -> Dataset:
    with _stage(plan, "read", ("data",)):
        how = plan.reader.preview if preview else plan.reader.read
        reading = how(plan.kinds[0], plan.clocks[0])
        if reading.table.is_empty():
            raise WakelineError(f"{plan.reader.header().name} has no rows.")
    return Dataset(plan.run, {**reading.tables, "events": reading.table}, {}, reading.locate)


def transform(plan: Plan, data: Dataset, until: int | None = None) -> Dataset:
    for index, stage in enumerate(plan.program.transforms[:until]):
        data = _apply(plan, index, stage, data)
    return data


def prepare(plan: Plan, data: Dataset) -> Dataset:
    """The data with the mark's own tables and its findings."""
    stage = plan.program.mark
    mark = stage.options
    assert isinstance(mark, Mark)
    data = _apply(plan, len(plan.program.transforms), stage, data)
    with _stage(plan, "findings", stage.at):
        seen = _declared(plan, data)
        findings = mark.findings(seen, _wording(plan.program.spec, mark, seen))
        return data.adding(findings=findings_table(data.engine, findings))


def draw(plan: Plan, data: Dataset) -> Chart:
    program, spec, stage = plan.program, plan.program.spec, plan.program.mark
    mark = stage.options
    assert isinstance(mark, Mark)
    data = prepare(plan, data)
    with _stage(plan, f"lay out {stage.name}", stage.at):
        seen = _declared(plan, data)
        domains = mark.domains(seen)
        if faults := [
            *misplaced(spec.annotations, domains),
            *_colours_for_nobody(program, domains),
        ]:
            raise WakelineError(nest(faults, rooted=True))
        canvas = Canvas(
            width=spec.width,
            height=spec.height,
            theme=Theme.of(spec.theme),
            words=_wording(spec, mark, seen),
            domains=domains,
            annotations=spec.annotations,
            findings=read_findings(data.tables["findings"]),
            printed=spec.findings,
            seed=spec.seed,
            max_bytes=spec.max_bytes,
            title=(spec.title or "").strip() or None,
            subtitle=(spec.description or "").strip() or None,
            stamp={"version": VERSION, "spec": _fingerprint(program)},
        )
        return Chart(partial(mark.draw, seen), canvas, data)


def _declared(plan: Plan, data: Dataset) -> Dataset:
    """What the mark may draw from."""
    contract = plan.contract
    if data.facts:
        return data
    return data.only({*contract.tables, *contract.optional_tables, *contract.adds_tables})


def _wording(spec: Spec, mark: Mark, data: Dataset) -> Wording:
    stated = {noun: forms for noun, forms in dict(spec.nouns).items() if forms}
    return Wording({**mark.nouns(data), **stated}, spec.locale)


def _colours_for_nobody(program: Program, domains: Domains) -> Iterator[Fault]:
    for name in program.spec.theme.colors:
        if name not in domains.coloured and name not in program.house_colours:
            message = (
                f"the chart has no '{name}' to colour. {suggest(name, domains.coloured[:5000])}"
            )
            yield Fault(message, ("theme", "colors", name), on_key=True)


def _apply(plan: Plan, index: int, stage: loader.Stage[Any], data: Dataset) -> Dataset:
    assert isinstance(stage.options, Step)
    with _stage(plan, stage.name, stage.at):
        if index and (plan.kinds[index] or plan.clocks[index]):
            # A role on a column that `derive` or `lookup` made gets its type when first needed.
            source, before = (
                plan.program.spec.data or Source(),
                Reading(data.events, data.locate, data.tables),
            )
            typed = conform(before, plan.kinds[index], plan.clocks[index], source, data.report)
            data = data.adding(**{**typed.tables, "events": typed.table})
        data = replace(data, run=plan.run).binding(**plan.roles[index])
        return stage.options.apply(data)


@contextmanager
def _stage(plan: Plan, name: str, at: KeyPath) -> Iterator[None]:
    plan.run.engine.stage = name
    with plan.run.report.stage(name), _blame(plan.program, *at):
        yield


@contextmanager
def _blame(program: Program, *at: str | int) -> Iterator[None]:
    try:
        yield
    except WakelineError as error:
        raise program.error([*program.faults, *nest(error.faults, *at)]) from None


def _fingerprint(program: Program) -> str:
    """Of the spec with templates and params applied, but not of comments, layout or engine."""
    tree = {key: value for key, value in program.tree.items() if key != "engine"}
    return hashlib.sha256(json.dumps(tree, sort_keys=True, default=str).encode()).hexdigest()[:16]
