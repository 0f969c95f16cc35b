from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import click

from wakeline.cli.commands import JobFor, job_options
from wakeline.grammar.errors import WakelineError


@click.command("serve")
@click.argument("spec", metavar="SPEC|FILE", type=click.Path(path_type=Path, exists=True))
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8710, help="By default 8710; 0 for any."
)
@click.option("--open", "browse", is_flag=True, help="Open the page in a browser.")
@click.option(
    "--places", type=click.Path(path_type=Path), help="With a data file: a table of places."
)
@job_options
def command(spec: Path, port: int, browse: bool, places: Path | None, job_for: JobFor) -> None:
    """Start a spec from a data file, or preview a spec as it changes, on this machine."""
    import threading
    import webbrowser

    from wakeline.preview.server import Preview
    from wakeline.preview.session import Session
    from wakeline.preview.start import Start

    job = job_for(spec)
    server: Preview | Start
    if _is_spec(spec):
        if places:
            raise WakelineError("--places is for a data file. A spec names them under `places`.")
        server, doing = Preview(Session(job), port), "Previewing"
    else:
        server, doing = Start(spec, port, job.settings, places), "Starting a chart of"
    click.echo(f"{doing} {spec} at {server.url} (Ctrl-C stops)")
    if browse:
        webbrowser.open(server.url)
    with suppress(KeyboardInterrupt):
        server.run(threading.Event())


def _is_spec(path: Path) -> bool:
    """A spec may have any name, and may be written in JSON."""
    from wakeline.grammar.document import read_yaml

    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    with suppress(WakelineError):
        tree = read_yaml(path)[0] if path.is_file() and path.stat().st_size < 200_000 else None
        return isinstance(tree, dict) and bool({"extends", "mark", "charts"} & tree.keys())
    return False
