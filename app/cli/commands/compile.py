from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, job_options


@click.command("compile")
@click.argument("spec", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help="A file to write: .vg.json, .vl.json, .html, .svg, .png or .pdf. May be repeated.",
)
@job_options
def command(spec: Path, outputs: tuple[Path, ...], job_for: JobFor) -> None:
    """Compile a spec to a chart. Without -o, print Vega."""
    from wakeline import pipeline
    from wakeline.export import files
    from wakeline.pipeline.chart import format_of

    endings = {path: format_of(path) for path in outputs}
    job = job_for(spec)
    chart = pipeline.compile_chart(replace(job, lean=True))
    with job.report.stage("render"):
        contents = {path: chart.to_bytes(ending) for path, ending in endings.items()}
    files.write_all(contents)
    if not outputs:
        click.echo(chart.to_bytes(".vg.json"), nl=False)
