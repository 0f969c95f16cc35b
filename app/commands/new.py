from __future__ import annotations

from pathlib import Path

import click


@click.command("new")
@click.argument("template")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, file_okay=False))
def command(template: str, folder: Path) -> None:
    """Start a spec from a template, with synthetic sample data."""
    from wakeline import files
    from wakeline.grammar.document import read_yaml
    from wakeline.grammar.errors import WakelineError, suggest
    from wakeline.grammar.templates import templates
    from wakeline.sources.synthetic import sample

    shipped = templates()
    if template not in shipped:
        raise WakelineError(f"no template '{template}'. {suggest(template, shipped)}")
    tree, _ = read_yaml(shipped[template])
    contents = {
        folder / "spec.yaml": f"wakeline: 1\nextends: {template}\ndata: events.csv\n".encode(),
        folder / "events.csv": sample(tree["data"]["sample"]).to_csv(index=False).encode(),
    }
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise WakelineError(f"{path} exists and would be overwritten. Choose another folder.")
    files.write_all(contents)
    click.echo(f"Next: wakeline compile {folder / 'spec.yaml'} -o {folder / 'chart.html'}")
