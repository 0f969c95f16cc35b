from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click

from wakeline.cli.commands import FILE, JobFor, job_options
from wakeline.grammar.errors import Fault, WakelineError, in_file


@click.command("check")
@click.argument("specs", metavar="SPEC...", type=FILE, nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the faults and their places as JSON.")
@job_options
def command(specs: tuple[Path, ...], as_json: bool, job_for: JobFor) -> None:
    """Check specs against their data's columns, without computing.

    Prints the role of each column, and what was guessed from the file's first rows.
    """
    from wakeline import pipeline

    faults: list[tuple[Path, WakelineError]] = []
    sound: list[dict[str, Any]] = []
    for spec in specs:
        try:
            job = job_for(spec)
            plan = pipeline.validate(pipeline.load(job), job)
            pipeline.read(plan, preview=True)
        except WakelineError as error:
            faults.append((spec, error))
            continue
        said = {"guesses": job.report.guesses, "warnings": job.report.warnings}
        sound.append({"spec": str(spec), "fields": plan.bound, **said})
        if not as_json:
            click.echo(f"{spec}: ok")
            click.echo("  fields: " + ", ".join(f"{r} = {name}" for r, name in plan.bound.items()))
            for guess in job.report.guesses:
                click.echo(f"  guessed: {guess}")
    if as_json:
        listed = [_as_json(spec, fault) for spec, error in faults for fault in error.faults]
        click.echo(json.dumps({"ok": not faults, "faults": listed, "specs": sound}, indent=2))
        click.get_current_context().exit(2 if faults else 0)
    if faults:
        raise WakelineError(fault for spec, error in faults for fault in in_file(spec, error))


def _as_json(spec: Path, fault: Fault) -> dict[str, Any]:
    """`file` may be a template that the spec extends. A fault that has no place has no line."""
    place = {key: getattr(fault.position, key, None) for key in ("line", "column", "length")}
    file = fault.position.file if fault.position else str(spec)
    return {"message": fault.message, "spec": str(spec), "file": file, **place, "path": fault.at}
