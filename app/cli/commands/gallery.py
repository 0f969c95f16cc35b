from __future__ import annotations

from pathlib import Path

import click

from wakeline.cli.commands import JobFor, job_options
from wakeline.grammar.errors import WakelineError, in_file

_FOLDER = click.Path(path_type=Path, file_okay=False)


@click.command("gallery")
@click.argument("folder", type=_FOLDER, default=Path("gallery"))
@click.option("-o", "--output", type=_FOLDER, default=Path("site"), help="By default, site.")
@click.option("--title", default="Wakeline gallery", help="The site's heading.")
@job_options
def command(folder: Path, output: Path, title: str, job_for: JobFor) -> None:
    """Build a static, offline site from a folder of specs (by default, gallery).

    A spec with no data is taken for a template and left out. A faulty one is reported, and the
    rest are still built.
    """
    from wakeline import pipeline
    from wakeline.compilers import MARKS
    from wakeline.export import files
    from wakeline.export.render import title_of
    from wakeline.grammar.document import read_source
    from wakeline.publish.gallery import Piece, piece_files, site_files
    from wakeline.publish.hosts import stem_of
    from wakeline.publish.redact import redacted

    found = (path for path in folder.rglob("*") if path.suffix in (".yaml", ".yml"))
    specs = sorted(path for path in found if output.absolute() not in path.absolute().parents)
    pieces: list[Piece] = []
    faults = []
    for spec in specs:
        click.echo(spec, err=True)
        stem = stem_of(str(spec.relative_to(folder).with_suffix("")))
        while stem.lower() in ("index", *(piece.stem.lower() for piece in pieces)):
            stem += "-2"
        try:
            job = job_for(spec)
            program = pipeline.load(job)
            if "data" not in program.tree:
                click.echo("  left out: it names no data", err=True)
                continue
            chart = pipeline.compile_chart(job)
            caption, vega = program.spec.description or "", chart.to_vega()
            piece = Piece(stem, program.mark.name, title_of(vega), caption, vega["background"])
            shown = redacted(source := read_source(spec), program.tree)
            if shown != source:
                job.report.warn(f"{spec} is published without what may be secret in its URLs")
            contents = piece_files(piece, chart, spec, shown)
            files.write_all({output / name: body for name, body in contents})
            pieces.append(piece)
        except WakelineError as error:
            faults += in_file(spec, error)
    if pieces:
        pieces.sort(key=lambda piece: ["report", *MARKS.names()].index(piece.mark))
        files.write_all({output / name: body for name, body in site_files(pieces, title)})
        click.echo(output / "index.html")
    if faults or not pieces:
        raise WakelineError(faults or f"{folder} holds no spec with data. Name a folder that does.")
