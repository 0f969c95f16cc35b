from __future__ import annotations

from pathlib import Path

import click

from wakeline.grammar.errors import WakelineError

_DATA = click.Path(path_type=Path)


@click.command("new")
@click.argument("template", required=False)
@click.argument(
    "folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path, file_okay=False)
)
@click.option("--data", type=_DATA, help="Your own log, in place of a synthetic sample.")
@click.option("--places", type=_DATA, help="Your own table of places, for a map.")
def command(
    template: str | None, folder: Path | None, data: Path | None, places: Path | None
) -> None:
    """List the templates, or start DIR/spec.yaml from one."""
    from wakeline import pipeline
    from wakeline.cli.commands.schema import schema_text
    from wakeline.export import files
    from wakeline.starter.scaffold import SCHEMA, Scaffold, Template

    if template is None:
        return _list_templates()
    folder = folder or Path(template)
    scaffold = Scaffold(Template.named(template), folder, data, places)
    if places and not scaffold.template.program.spec.places:
        raise WakelineError(f"'{template}' draws no map, so it takes no --places.")
    spec = folder / "spec.yaml"
    contents = {spec: scaffold.write_spec().encode(), **scaffold.files}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise WakelineError(f"{path} exists and would be overwritten. Choose another folder.")
    files.write_all({**contents, folder / SCHEMA: schema_text().encode()})
    click.echo(f"wrote {', '.join(map(str, contents))}")
    for role, column in scaffold.proposed.items():
        click.echo(f"  {role}: {column}")
    try:
        job = pipeline.Job(spec)
        pipeline.read(pipeline.validate(pipeline.load(job), job), preview=True)
    except WakelineError as error:
        click.echo(f"Still to settle in {spec}:\n{error}", err=True)
    click.echo(f"Next: wakeline serve {spec}\n  or: wakeline compile {spec} -o chart.html")


def _list_templates() -> None:
    from wakeline.compilers import MARKS
    from wakeline.grammar.templates import templates
    from wakeline.starter.scaffold import Template

    shipped = [Template.named(name) for name in templates()]
    for mark in MARKS.entries:
        click.echo(mark)
        for one in (one for one in shipped if one.program.mark.name == mark):
            click.echo(f"  {one.name:23}{one.purpose}")
    click.echo("\nStart with: wakeline new TEMPLATE DIR [--data FILE]")
