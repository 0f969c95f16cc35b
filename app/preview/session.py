"""Compile a spec again and again, keeping the last good chart and the transforms' result."""

from __future__ import annotations

import threading
import time
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wakeline import pipeline
from wakeline.grammar.diagnostics import Caveat, Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.pipeline.chart import Chart
from wakeline.pipeline.plan import Plan, Program, make_plan
from wakeline.preview.watch import Stamps, named_in, stamps
from wakeline.transforms.dataset import Dataset, Run


@dataclass(frozen=True)
class Snapshot:
    """What the page shows. `chart` and `program` are the last good ones."""

    revision: int = 0
    drawn: int = 0
    """The revision that made `chart`."""
    chart: Chart | None = None
    program: Program | None = None
    error: str | None = None
    seconds: float = 0
    reused: bool = False
    """The transforms did not have to run."""


@dataclass(frozen=True)
class _Reduced:
    """The transforms' result, and all that it depends on."""

    inputs: tuple[str, Stamps]
    plan: Plan
    data: Dataset
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    caveats: tuple[Caveat, ...]

    def serves(self, plan: Plan) -> bool:
        """A mark may bind a role that the reader would have typed differently."""
        typed = zip(plan.kinds, self.plan.kinds, strict=False)
        return plan.time_columns == self.plan.time_columns and all(
            a.items() <= b.items() for a, b in typed
        )


class Session:
    """Safe to call from several threads: compiles take turns, and `snapshot` is replaced whole."""

    def __init__(self, job: pipeline.Job) -> None:
        assert isinstance(job.spec, Path)
        self.job, self.path = job, job.spec
        self.snapshot = Snapshot()
        self.overrides: dict[str, Any] = {}
        self.turn = threading.RLock()
        self._watched = {self.path}
        self._seen: Stamps | None = None
        self._reduced: _Reduced | None = None

    def poll(self) -> None:
        """Compile if a file has changed."""
        with self.turn:
            if stamps(self._watched) != self._seen:
                self.compile()

    def override(self, key: str, value: Any) -> None:
        """Change a param or a key for this session; None goes back to the spec's value."""
        with self.turn:
            self.overrides[key] = value
            self.overrides = {k: v for k, v in self.overrides.items() if v is not None}
            self.compile()

    def label(self, knot: dict[str, Any], salient: bool | None, drawn: int) -> str:
        """Label a knot of the chart of revision `drawn`, and learn again."""
        from wakeline.labelling import label_knot

        with self.turn:
            if self.snapshot.chart is None or drawn != self.snapshot.drawn:
                raise WakelineError("the chart has changed. Click the knot again.")
            change = label_knot(self.snapshot.chart, knot, salient)
            self.compile()
            return str(change)

    def compile(self) -> None:
        with self.turn:
            started, revision = time.monotonic(), self.snapshot.revision + 1
            try:
                program, chart, reused = self._chart()
            except WakelineError as error:
                self.snapshot = replace(self.snapshot, revision=revision, error=str(error))
            except Exception:  # a bug of ours must not end the analyst's session
                trace = traceback.format_exc()
                self.snapshot = replace(self.snapshot, revision=revision, error=trace)
            else:
                seconds = time.monotonic() - started
                self.snapshot = Snapshot(revision, revision, chart, program, None, seconds, reused)

    def _chart(self) -> tuple[Program, Chart, bool]:
        job = replace(
            self.job, settings={**self.job.settings, **self.overrides}, report=Diagnostics()
        )
        # Files are stamped before they are read, so that a change during a compile is seen.
        self._seen = stamps(self._watched)
        try:
            program = pipeline.load(job)
        except WakelineError as error:
            self._watch({Path(f.position.file) for f in error.faults if f.position})
            raise
        spec, steps = program.spec, [stage.options for stage in program.transforms]
        reads: list[object] = [spec.data, spec.fields, spec.places, spec.engine, spec.seed, steps]
        reads += [spec.window, spec.as_of, spec.privacy, spec.currency]
        own = (stage for one in program.charts for stage in one.stages)
        drawn = [program.mark, *own]
        self._watch({*program.files, *named_in([reads, [stage.options for stage in drawn]])})
        inputs = repr(reads), stamps(named_in(reads))

        if (old := self._reduced) and old.inputs == inputs:
            run = Run(spec, old.plan.run.engine, job.report)
            plan = make_plan(program, run, old.plan.reader, old.plan.reader.header())
            if old.serves(plan):
                job.report.warnings += old.warnings
                job.report.notes += old.notes
                job.report.caveats += old.caveats
                return program, pipeline.draw(plan, old.data), True
        plan = pipeline.validate(program, job)
        data = pipeline.transform(plan, pipeline.read(plan))
        said = tuple(job.report.warnings), tuple(job.report.notes), tuple(job.report.caveats)
        self._reduced = _Reduced(inputs, plan, data, *said)
        return program, pipeline.draw(plan, data), False

    def _watch(self, paths: set[Path]) -> None:
        self._seen = (self._seen or frozenset()) | stamps(paths - self._watched)
        self._watched |= paths
