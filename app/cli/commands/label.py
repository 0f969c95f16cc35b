from __future__ import annotations

import csv
from pathlib import Path

import click

from wakeline.cli.commands import FILE, JobFor, job_options

_VERDICTS = {"yes": True, "no": False, "unlabelled": None}


@click.command("label")
@click.argument("spec", type=FILE)
@click.argument("ids", nargs=-1)
@click.option(
    "--as",
    "verdict",
    type=click.Choice(list(_VERDICTS)),
    help="Whether the rows are salient. `unlabelled` takes their labels back.",
)
@click.option("--where", metavar="SQL", help="Label the rows that meet this condition.")
@click.option("--from", "filled", type=FILE, help="Take labels from a filled-in `to_label` table.")
@job_options
def command(
    spec: Path,
    ids: tuple[str, ...],
    verdict: str | None,
    where: str | None,
    filled: Path | None,
    job_for: JobFor,
) -> None:
    """Add or correct labels in the spec's label file. The next compile learns from them.

    Name rows by their IDS, with commas between the parts where `id` is several columns:

    \b
      wakeline label spec.yaml 1041 1042 --as yes
      wakeline label spec.yaml --where "seller = 7003" --as no
      wakeline label spec.yaml --from sample.csv
    """
    from wakeline import labelling as labels
    from wakeline.grammar.errors import WakelineError
    from wakeline.grammar.source import Source

    if [bool(ids), where is not None, filled is not None].count(True) != 1:
        raise WakelineError("name the rows in one way: by their ids, --where or --from.")
    if (verdict is None) != (filled is not None):
        raise WakelineError("add --as yes, no or unlabelled to ids or --where, but not to --from.")
    labelling, data = labels.open_labels(job_for(spec))
    verdicts: labels.Verdicts
    if filled:
        frame = labelling.read(data, Source(path=filled))
        if frame.empty:
            raise WakelineError(f"{filled.name} has no labels. Fill in its column `label`.")
        verdicts = {row[:-1]: bool(row[-1]) for row in frame.itertuples(index=False, name=None)}
    elif where is not None:
        chosen = labels.ids_of(labels.rows_where(data, where), labelling)
        verdicts = dict.fromkeys(chosen, _VERDICTS[str(verdict)])
    else:
        parts = len(labelling.ids)
        keys = [tuple(next(csv.reader([given]))) if parts > 1 else (given,) for given in ids]
        if wrong := [given for given, key in zip(ids, keys, strict=True) if len(key) != parts]:
            raise WakelineError(f"'{wrong[0]}' is not an id. Write {','.join(labelling.ids)}.")
        verdicts = dict.fromkeys(keys, _VERDICTS[str(verdict)])
    # A row that has left the data may still have a label to take back.
    if where is None and verdict != "unlabelled":
        labels.refuse_unknown(data, labelling, list(verdicts))
    click.echo(labels.record(labelling, verdicts), err=True)
