from __future__ import annotations

import sys
from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, job_options


@click.command("table")
@click.argument("spec", type=FILE)
@click.argument("name")
@click.option(
    "-o", "--output", type=FILE, help="A file to write: .csv, .parquet, .xlsx or .graphml."
)
@job_options
def command(spec: Path, name: str, output: Path | None, job_for: JobFor) -> None:
    """Write a computed table. Without -o, print CSV."""
    from wakeline import pipeline
    from wakeline.export import tables

    graph = output and tables.ending_of(output) == tables.GRAPH
    job = job_for(spec)
    plan = pipeline.validate(pipeline.load(job), job)
    data = pipeline.transform(plan, pipeline.read(plan))
    if graph or plan.parts or name not in data.tables or name in plan.contract.adds_tables:
        data = pipeline.prepare(plan, data)
    with job.report.stage(f"write {name}"):
        if output:
            tables.save_table(data, name, output)
        else:
            tables.write_csv(tables.find_table(data, name), sys.stdout)
            sys.stdout.flush()
