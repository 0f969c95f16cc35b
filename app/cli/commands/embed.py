from __future__ import annotations

import re
import sys
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, column_option, job_options
from wakeline.grammar.errors import WakelineError

_SCREENFUL = 4_000  # characters


@click.command("embed")
@click.argument("spec", type=FILE)
@click.option(
    "--for",
    "host",
    metavar="HOST",
    required=True,
    help="mkdocs, obsidian, hedgedoc, hedgedoc-2, gitlab, wikijs, github, mediawiki, confluence or "
    "confluence-html. Any other gets an iframe.",
)
@click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(path_type=Path, file_okay=False),
    help="The folder for the files. By default, the spec's.",
)
@click.option("--name", help="The name of the files. By default, the spec's.")
@click.option("--base-url", default="", metavar="URL", help="Where the files will be served from.")
@column_option
@job_options
def command(
    spec: Path,
    host: str,
    folder: Path | None,
    name: str | None,
    base_url: str,
    column: int | None,
    job_for: JobFor,
) -> None:
    """Write a chart's files for a wiki, and print the snippet to paste."""
    from wakeline import pipeline
    from wakeline.export import files
    from wakeline.publish.content import Content
    from wakeline.publish.hosts import HOSTS, default_name, for_column, stem_of

    names = {name.replace("-", ""): name for name in HOSTS}
    given = re.sub(r"\W", "", host.lower())
    if given not in names and (close := get_close_matches(given, names, n=1, cutoff=0.85)):
        raise WakelineError(f"no host '{host}'. Did you mean '{names[close[0]]}'?")
    known = names.get(given, "iframe")
    job = for_column(job_for(spec), known, column)
    chart = pipeline.compile_chart(replace(job, lean=True))
    stem = stem_of(name or default_name(spec))
    folder = folder or spec.parent
    with job.report.stage("render"):
        embedding = HOSTS[known](Content(chart, stem, base=base_url))
        contents = {folder / f"{stem}{end}": chart.to_bytes(end) for end in embedding.endings}
    saved = folder / f"{stem}.{known}.txt"
    contents[saved] = f"{embedding.snippet}\n".encode()
    files.write_all(contents)
    click.echo(f"wrote {', '.join(map(str, contents))}\n{embedding.advice}", err=True)
    if sys.stdout.isatty() and len(embedding.snippet) > _SCREENFUL:
        click.echo(f"The snippet is too long to show here. Copy it from {saved}.", err=True)
    else:
        click.echo(embedding.snippet)
