"""The command line. Each module in `commands` is one command, and imports nothing heavy itself."""

from __future__ import annotations

import gc
import io
import os
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Any

import click

from wakeline.cli import commands
from wakeline.cli.console import interrupt, interruptible
from wakeline.grammar.errors import WakelineError
from wakeline.version import VERSION


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with interruptible():
                return super().invoke(ctx)
        except WakelineError as error:
            for fault in error.faults:
                click.echo(fault if fault.position else f"error: {fault}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="wakeline")
def cli() -> None:
    """Compile a short YAML spec and an event log into a chart for a wiki.

    Start with `wakeline new`, which lists the templates.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # the same bytes in every locale
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, interrupt)
    gc.set_threshold(1_000_000, 20, 100)  # imports make many objects and no garbage
    try:
        cli(prog_name="wakeline")
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes again
        place = f" ({error.filename})" if error.filename else ""
        click.echo(f"error: {error.strerror or error}{place}.", err=True)
        sys.exit(2)
    finally:
        gc.freeze()  # or Python searches every imported object for garbage as it exits
