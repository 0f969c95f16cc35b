from __future__ import annotations

import textwrap
from dataclasses import replace
from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, job_options


@click.command("explain")
@click.argument("spec", type=FILE)
@job_options
def command(spec: Path, job_for: JobFor) -> None:
    """Print the stages of a spec and their SQL.

    The spec is run, since some SQL depends on the data: chosen bins, or a learnt tree.
    """
    from wakeline import pipeline

    job = replace(job_for(spec), cache=False, lean=True)
    plan = pipeline.validate(pipeline.load(job), job)
    chart = pipeline.draw(plan, pipeline.transform(plan, pipeline.read(plan)))
    engine, stage = plan.run.engine, None
    program = plan.program
    own = (" -> ".join(s.name for s in c.stages) for c in program.charts if c.mark)
    steps = [*(step.name for step in program.transforms), " | ".join(own) or program.mark.name]
    click.echo(f"-- stages: {' -> '.join(['read', *steps])}, on {engine.dialect}")
    for statement in engine.statements:
        if statement.stage != stage:
            stage = statement.stage
            click.echo(f"\n-- ===== {stage} =====")
        click.echo(f"\n-- {statement.purpose}")
        click.echo(textwrap.indent(engine.render(statement.query, pretty=True), "  ") + ";")
    click.echo(f"\n-- tables: {', '.join(chart.tables)}")
