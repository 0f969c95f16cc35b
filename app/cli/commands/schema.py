from __future__ import annotations

from pathlib import Path

import click

from wakeline.cli.commands import FILE


@click.command("schema")
@click.option("-o", "--output", type=FILE, help="A file to write.")
def command(output: Path | None) -> None:
    """Print the JSON Schema of a spec, for completion in an editor."""
    from wakeline.export import files
    from wakeline.schema import schema_text

    if output:
        files.write_atomically(output, schema_text())
    else:
        click.echo(schema_text(), nl=False)
