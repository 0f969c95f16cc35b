from __future__ import annotations

import csv
import io
import math
import sys
from pathlib import Path

import click

from wakeline.cli.commands import FILE

_COUNT = click.IntRange(min=1)
_AMOUNT = click.FloatRange(min=0.001, max=1e6)


@click.command("crawl", context_settings={"show_default": True})
@click.argument("url")
@click.option("-o", "--output", type=FILE, help="The CSV file to write.")
@click.option("--max-pages", type=_COUNT, default=1000, help="The most pages to ask for.")
@click.option(
    "--max-depth", type=click.IntRange(min=0), default=10, help="The most links from URL."
)
@click.option(
    "--max-size", type=_COUNT, default=2_000_000, help="The most bytes to read of a page."
)
@click.option("--rate", type=_AMOUNT, default=2, help="The most requests in a second.")
@click.option("--max-time", type=_AMOUNT, default=900, help="Seconds for the whole crawl.")
@click.option("--timeout", type=_AMOUNT, default=15, help="Seconds for one request.")
def command(
    url: str,
    output: Path | None,
    max_pages: int,
    max_depth: int,
    max_size: int,
    rate: float,
    max_time: float,
    timeout: float,
) -> None:
    """Write a site's links, broken ones included. Without -o, print CSV.

    The crawl stays on the site of URL and obeys its robots.txt. A spec merges the file with the
    links in a log by `paths: {crawl: FILE}`.
    """
    from wakeline.cli.console import ConsoleDiagnostics
    from wakeline.export import files
    from wakeline.grammar.diagnostics import counted
    from wakeline.grammar.errors import WakelineError
    from wakeline.sources.remote.crawl import Limits, crawl

    if math.isnan(rate + max_time + timeout):
        raise WakelineError("--rate, --max-time and --timeout take numbers.")
    if output and output.suffix.lower() != ".csv":
        raise WakelineError(f"a crawl is written as CSV. End {output} with .csv.")
    report = ConsoleDiagnostics()
    with report.stage("crawl"):
        links = crawl(url, Limits(max_pages, max_depth, max_size, rate, max_time, timeout), report)
    # Every page starts with a slash, so a spreadsheet takes none for a formula.
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(["source", "target", "clicks", "status", "broken", "note"])
    writer.writerows(
        [link.source, link.target, 0, link.status, str(link.broken).lower(), link.note]
        for link in links
    )
    if output:
        files.write_atomically(output, table.getvalue())
    else:
        sys.stdout.write(table.getvalue())
        sys.stdout.flush()
    broken = sum(link.broken for link in links)
    report.note(f"found {counted(len(links), 'link')}, of which {broken:,} broken")
