"""Compile a proposed spec, and put what each `auto` became into the proposal."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wakeline import pipeline
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.pipeline.chart import Chart
from wakeline.starter.proposal import Proposal
from wakeline.starter.template import Template
from wakeline.starter.writing import spec_text


@dataclass(frozen=True)
class Trial:
    unsettled: list[str] = field(default_factory=list)
    """What the user must do before the spec gives a true chart."""
    warnings: list[str] = field(default_factory=list)
    chart: Chart | None = None


def try_out(
    proposal: Proposal, new_report: Callable[[], Diagnostics] = Diagnostics, sample: Any = None
) -> Trial:
    """`sample` is a table in memory, to draw in place of the file."""
    if proposal.missing or proposal.asks or proposal.doubts:
        lacks = [f"It needs {_a(role)}: {wanted}." for role, wanted in proposal.missing.items()]
        dates = ["Its dates can be read in two ways. Say which with `date-order`."]
        return Trial([*lacks, *proposal.asks, *dates * bool(proposal.doubts)])
    template, report = Template.named(proposal.template), new_report()
    with tempfile.TemporaryDirectory(prefix="wakeline-") as folder:
        spec = Path(folder, "spec.yaml")
        spec.write_text(spec_text(proposal, Path(folder)), encoding="utf-8")
        try:
            chart = pipeline.compile_chart(pipeline.Job(spec, sample, report=report, lean=True))
        except WakelineError as error:
            if not (spare := proposal.optional & set(proposal.params)):
                return Trial([fault.message for fault in error.faults], report.warnings)
            proposal.params = {k: v for k, v in proposal.params.items() if k not in spare}
            return try_out(proposal, new_report, sample)
    for setting, (value, reason) in report.proposals.items():
        if (param := template.param_for(setting)) and param not in proposal.settings:
            proposal.set(param, value, reason)
            return try_out(proposal, new_report, sample)
    choices = dict(report.choices)
    if "coopetition" in chart.tables and chart.table("coopetition").empty:
        # With a stated step, having too few steps is an error.
        choices = {k: v for k, v in choices.items() if not k.startswith("coopetition.")}
    for setting, (value, reason) in choices.items():
        if (param := template.param_for(setting)) and param not in proposal.settings:
            proposal.set(param, value, reason)
    if template.name == "landing-page-paths" and proposal.params["entrances"] is True:
        proposal.set("method", "paths", "the other trees would hold few of the sessions")
        proposal.set("views", ["paths"])
        if "mark.entrances" in choices:  # the tree has changed, and so have its warnings
            return try_out(proposal, new_report, sample)
    return Trial([], proposal.warnings + chart.warnings, chart)


def _a(role: str) -> str:
    if "." in role or role == "tags":
        return f"`{role}`"
    return f"an {role}" if role[0] in "aeio" else f"a {role}"
