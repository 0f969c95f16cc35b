from __future__ import annotations

from pathlib import Path

import click

from wakeline.cli.commands import JobFor, job_options


@click.command("serve")
@click.argument("spec", type=click.Path(path_type=Path, dir_okay=False, exists=True))
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8710, help="By default 8710; 0 for any."
)
@click.option("--open", "browse", is_flag=True, help="Open the page in a browser.")
@job_options
def command(spec: Path, port: int, browse: bool, job_for: JobFor) -> None:
    """Preview a spec on this machine, following its changes."""
    import threading
    import webbrowser
    from contextlib import suppress

    from wakeline.preview.server import Preview
    from wakeline.preview.session import Session

    preview = Preview(Session(job_for(spec)), port)
    click.echo(f"Previewing {spec} at {preview.url} (Ctrl-C stops)")
    if browse:
        webbrowser.open(preview.url)
    with suppress(KeyboardInterrupt):
        preview.run(threading.Event())
