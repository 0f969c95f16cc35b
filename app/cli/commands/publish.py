from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

import click

from wakeline.cli.commands import FILE, JobFor, column_option, job_options
from wakeline.grammar.errors import WakelineError
from wakeline.publish.errors import PageRefused, PublishError

if TYPE_CHECKING:
    from wakeline.publish.pages import Compiled
    from wakeline.publish.wikis.base import Wiki

_PLANNED = {"created": "would create", "updated": "would update", "unchanged": "unchanged"}


@click.command("publish")
@click.argument("spec", type=FILE)
@click.option(
    "--for",
    "host",
    metavar="HOST",
    required=True,
    help="confluence, confluence-html, mediawiki, gitlab, github or git.",
)
@click.option("--url", required=True, help="The address of the wiki, space, project or repository.")
@click.option("--page", "title", required=True, metavar="TITLE", help="The page's title.")
@click.option("--space", metavar="KEY", help="The Confluence space, if --url does not name it.")
@click.option("--name", help="Tells this chart from others on the page. By default, the spec's.")
@click.option("--each", metavar="COLUMN", help="A page for each value, at {value} in the title.")
@click.option("--fresh", metavar="AGE", help="Refuse data that ends longer ago than this, as 2d.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@column_option
@job_options
def command(
    spec: Path,
    host: str,
    url: str,
    title: str,
    space: str | None,
    name: str | None,
    each: str | None,
    fresh: str | None,
    dry_run: bool,
    column: int | None,
    job_for: JobFor,
) -> None:
    """Put a chart and its findings on a wiki page, or bring them up to date.

    The login comes from WAKELINE_USER and WAKELINE_TOKEN.

    \b
    Exit status:
      0   the page is up to date
      2   a fault in the command, the spec or the data
      3   the data is older than --fresh
      4   the wiki refused
      75  the wiki is down or busy: try again later
    """
    from wakeline.publish.client import Credentials
    from wakeline.publish.content import one_line, part_name
    from wakeline.publish.hosts import default_name, for_column
    from wakeline.publish.pages import compile_pages, page_titles
    from wakeline.publish.wikis import open_wiki

    if not (title := one_line(title)):
        raise WakelineError("--page needs a title.")
    host, name, age = host.lower(), part_name(name or default_name(spec)), _age(fresh)
    try:
        with closing(open_wiki(host, url, Credentials.from_environment(), space)) as wiki:
            job = replace(for_column(job_for(spec), host, column), lean=True)
            pages = compile_pages(job, each, age)
            titled = zip(page_titles(title, each, pages), pages, strict=True)
            status = max(_publish(wiki, own, page, name, dry_run) for own, page in titled)
    except PublishError as error:
        click.echo(f"error: {error}", err=True)
        status = error.status
    click.get_current_context().exit(status)


def _publish(wiki: Wiki, title: str, page: Compiled, name: str, dry_run: bool) -> int:
    """Returns the exit status. A failure that concerns only this page does not stop the others."""
    from wakeline.publish.content import Content
    from wakeline.publish.update import update

    try:
        if isinstance(page.chart, WakelineError):
            raise page.chart
        outcome = update(wiki, title, Content(page.chart, name, page.last_date), dry_run)
    except (PageRefused, WakelineError) as error:
        click.echo(f"error: {title}: {error}", err=True)
        return error.status if isinstance(error, PageRefused) else 2
    click.echo(f"{_PLANNED[outcome.action] if dry_run else outcome.action}: {title}")
    for line in outcome.changes if dry_run else ():
        click.echo(f"  {line[:1000]}")
    return 0


def _age(text: str | None) -> timedelta | None:
    from pydantic import TypeAdapter, ValidationError

    from wakeline.grammar.options import Duration

    try:
        return None if text is None else TypeAdapter(Duration).validate_python(text)
    except ValidationError:
        raise WakelineError(f"--fresh takes an age such as 36h, 2d or 1w, not '{text}'.") from None
