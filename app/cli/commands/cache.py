from __future__ import annotations

import click

from wakeline.grammar.diagnostics import counted


@click.command("cache")
@click.argument("action", type=click.Choice(["show", "clear"]), default="show")
def command(action: str) -> None:
    """Show or clear the tables that are kept between compiles."""
    from wakeline.cache.folder import Folder

    folder = Folder.chosen()
    count, size = folder.usage()
    held = f"{counted(count, 'entry', 'entries')}, {size / 1e6:,.1f} MB"
    if action == "clear":
        folder.clear()
        click.echo(f"{folder.path}: removed {held}")
    else:
        click.echo(f"{folder.path}: {held} of at most {folder.limit / 1e6:,.0f} MB")
