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
            from wakeline.cli.console import ConsoleReport
            from wakeline.pipeline import Job

            values = dict(map(parse_setting, settings))
            chosen = {"engine.type": engine} if engine else {}
            return Job(spec, data, {**values, **chosen}, ConsoleReport(), cache=not no_cache)

        function(job_for=job_for, **rest)

    return command


def parse_setting(setting: str) -> tuple[str, Any]:
    """A value is taken as typed, unless it starts as a YAML list, mapping or quoted text does."""
    from wakeline.grammar.document import Text, parse_yaml
    from wakeline.grammar.errors import Position, WakelineError

    key, equals, value = setting.partition("=")
    if not key or not equals:
        raise WakelineError(f"--set takes KEY=VALUE, as in --set gap=1h, not '{setting}'.")
    if value[:1] in ("[", "{", '"', "'", "") or value == "null":
        tree, faults = parse_yaml(value, f"--set {key}", Path.cwd())
        if faults:
            raise WakelineError(faults)
        return key, tree
    text = Text(value)
    text.position = Position("--set", 1, len(key) + 2, len(value), setting)
    return key, text
