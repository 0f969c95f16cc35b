from __future__ import annotations

from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, job_options
from wakeline.grammar.errors import Fault, WakelineError, in_file


@click.command("check")
@click.argument("specs", metavar="SPEC...", type=FILE, nargs=-1, required=True)
@job_options
def command(specs: tuple[Path, ...], job_for: JobFor) -> None:
    """Check specs against their data's columns, without computing.

    Prints the role of each column, and what was guessed from the file's first rows.
    """
    from wakeline import pipeline

    faults: list[Fault] = []
    for spec in specs:
        job = job_for(spec)
        try:
            plan = pipeline.validate(pipeline.load(job), job)
            pipeline.read(plan, preview=True)
        except WakelineError as error:
            faults += in_file(spec, error)
            continue
        roles = plan.bound
        click.echo(f"{spec}: ok")
        click.echo("  fields: " + ", ".join(f"{role} = {name}" for role, name in roles.items()))
        for guess in job.report.guesses:
            click.echo(f"  guessed: {guess}")
    if faults:
        raise WakelineError(faults)
