"""Hold today's code as a release: `python -m tests.release.freeze NAME`."""

import shutil
import tempfile
from pathlib import Path

import click

from tests.release import frozen, interface, tables
from tests.support.machine import ROOT

MOST_ROWS = 500_000  # larger tables are held through those that are made from them


@click.command()
@click.argument("name")
@click.option("--without", multiple=True, help="A gallery piece to leave out.")
def main(name, without):
    """Copy the templates and the gallery's specs to released/NAME, and write what they give."""
    folder = frozen.RELEASED / name
    if folder.exists():
        raise click.UsageError(f"{name} is already frozen, and is never rewritten.")
    templates = sorted(ROOT.glob("specs/*.yaml"))
    pieces = [path for path in sorted(ROOT.glob("gallery/*.yaml")) if path.stem not in without]
    text = "".join(path.read_text(encoding="utf-8") for path in pieces)
    data = [path for path in ROOT.glob("gallery/data/*") if path.name.partition(".")[0] in text]
    for place, paths in {"templates": templates, "gallery": pieces, "gallery/data": data}.items():
        (folder / place).mkdir(parents=True)
        for path in paths:
            shutil.copy(path, folder / place)

    values = folder / "values"
    (values / "tables").mkdir(parents=True)
    for subject, observe in interface.OBSERVERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            (values / f"{subject}.yaml").write_text(frozen.lines(observe(Path(scratch))))
    for path in (*templates, *pieces):
        chart = tables.compiled([name], path.stem)[name]
        (values / "tables" / path.name).write_text(frozen.lines(_facts(chart)), encoding="utf-8")
    click.echo(f'Add "{name}": "{frozen.seal(name)}" to SEALS in test_release.py.')


def _facts(chart):
    """The rows and words of `findings` may improve, so only its columns are held."""
    facts = {}
    for name in chart.tables:
        frame = chart.table(name)
        if name == "findings" or len(frame) > MOST_ROWS:
            facts[name] = {"has": list(frame.columns)}
        else:
            facts |= tables.summarise(name, frame)
    return facts


if __name__ == "__main__":
    main()
