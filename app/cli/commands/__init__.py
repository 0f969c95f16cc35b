"""One module for each command, with a `command`; and the options that they share."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from wakeline.pipeline import Job

Command = Callable[..., None]
JobFor = Callable[[Path], "Job"]

FILE = click.Path(path_type=Path, dir_okay=False, readable=False)

column_option = click.option(
    "--column",
    type=click.IntRange(360, 4040),
    metavar="PIXELS",
    help="The width of the page's column. By default, the host's usual one.",
)


def job_options(function: Command) -> Command:
    """Add `--set`, `--data`, `--engine` and `--no-cache`. `job_for` makes a spec's job."""

    @click.option(
        "--set",
        "settings",
        metavar="KEY=VALUE",
        multiple=True,
        help="Set a param, or any key by its path: gap=1h, theme=dark, mark.min-branch=5.",
    )
    @click.option("--data", metavar="PATH", help="Use this file or glob as the data.")
    @click.option("--engine", type=click.Choice(["duckdb", "spark"]), help="Run on this engine.")
    @click.option("--no-cache", is_flag=True, help="Neither reuse nor keep reduced tables.")
    @wraps(function)
    def command(
        settings: tuple[str, ...], data: str | None, engine: str | None, no_cache: bool, **rest: Any
    ) -> None:
        def job_for(spec: Path) -> Job:
            from wakeline.cli.console import ConsoleDiagnostics
            from wakeline.grammar.params import parse_setting
            from wakeline.pipeline import Job

            values = dict(map(parse_setting, settings))
            chosen = {"engine.type": engine} if engine else {}
            return Job(spec, data, {**values, **chosen}, ConsoleDiagnostics(), cache=not no_cache)

        function(job_for=job_for, **rest)

    return command
