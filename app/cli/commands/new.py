from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import click

from wakeline.cli.console import ConsoleReport
from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError

if TYPE_CHECKING:
    from wakeline.starter.proposal import Proposal
    from wakeline.starter.template import Template
    from wakeline.starter.trial import Trial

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
    """List the templates, or start DIR/spec.yaml from one. `auto` chooses one for --data."""
    if template is None:
        return _list_templates()
    from wakeline.starter import choice, writing
    from wakeline.starter.places import profile_places
    from wakeline.starter.profile import profile_of
    from wakeline.starter.template import Template
    from wakeline.starter.trial import try_out

    named = None if template == "auto" else Template.named(template)
    if named and places and not named.program.spec.places:
        raise WakelineError(f"'{template}' draws no map, so it takes no --places.")
    table = profile_places(places) if places else None
    if data is None:
        if named is None:
            raise WakelineError("`auto` chooses a template for your file. Name it with --data.")
        folder = folder or Path(named.name)
        _write(writing.sample_files(named, table, folder), folder)
        return _say_next(folder)

    with _Progress().stage("profile"):
        profile = profile_of(data)
        ranked = (
            [choice.propose(template, profile, table)] if named else choice.choose(profile, table)
        )
    proposal = ranked[0]
    chosen = named or Template.named(proposal.template)
    folder = folder or Path(chosen.name)
    trial = try_out(chosen, proposal, _Progress)
    _write({folder / "spec.yaml": writing.spec_text(chosen, proposal, folder)}, folder)
    kind = f", {proposal.export.name}" if proposal.export else ""
    click.echo(f"{data.name}: {counted(profile.rows, 'row')}{kind}")
    if not named:
        sure = proposal.fit >= choice.GOOD_FIT and not proposal.guesses
        click.echo(f"{'Chose' if sure else 'A guess is'} {chosen.name}: {proposal.why}.")
    _say_choices(chosen, proposal)
    if not named and (others := choice.runners_up(ranked)):
        click.echo("Runners-up, to name in place of `auto`:")
        for name, why in others.items():
            click.echo(f"  {name:23}{why}")
    _say_outcome(trial, folder)
    _say_next(folder)


class _Progress(ConsoleReport):
    """Shows long stages, and keeps the messages for the end."""

    def announce(self, kind: str, message: str) -> None:
        pass


def _write(texts: Mapping[Path, str], folder: Path) -> None:
    from wakeline.cli.commands.schema import schema_text
    from wakeline.export import files
    from wakeline.starter.writing import SCHEMA

    contents = {path: text.encode() for path, text in texts.items()}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise WakelineError(f"{path} exists and would be overwritten. Choose another folder.")
    files.write_all({**contents, folder / SCHEMA: schema_text().encode()})
    click.echo(f"wrote {', '.join(map(str, contents))}")


def _say_choices(template: Template, proposal: Proposal) -> None:
    from wakeline.starter.writing import explained, flow

    roles = {role: b for role, b in proposal.fields.items() if template.takes(role)}
    roles |= {f"places.{role}": b for role, b in proposal.place_fields.items()}
    rows = [(f"{r.replace('_', '-')}: {flow(b.names)}", explained(b)) for r, b in roles.items()]
    for name, value in proposal.params.items():
        if name in template.program.spec.params and value is not None and proposal.reasons[name]:
            shown = flow(list(value) if isinstance(value, dict) else value)
            rows.append((f"{name}: {shown}", proposal.reasons[name]))
    rows += [
        (f"{next(iter(step))}: ...", why[0].lower() + why[1:-1]) for step, why in proposal.before
    ]
    width = max((len(setting) for setting, _ in rows if len(setting) < 45), default=0)
    for setting, reason in rows:
        click.echo(f"  {setting:{width}}  ({reason})")


def _say_outcome(trial: Trial, folder: Path) -> None:
    if trial.finding:
        click.echo(f"The chart says: {trial.finding}")
    for warning in trial.warnings:
        click.echo(f"warning: {warning}", err=True)
    if trial.unsettled:
        lines = "".join(f"\n  {line}" for line in trial.unsettled)
        click.echo(f"Still to settle in {folder / 'spec.yaml'}:{lines}", err=True)


def _say_next(folder: Path) -> None:
    spec = folder / "spec.yaml"
    click.echo(f"Next: wakeline serve {spec}\n  or: wakeline compile {spec} -o chart.html")


def _list_templates() -> None:
    from wakeline.compilers import MARKS
    from wakeline.grammar.templates import templates
    from wakeline.starter.template import Template

    shipped = [Template.named(name) for name in templates()]
    for mark in [*MARKS.entries, "report"]:
        if own := [one for one in shipped if one.program.mark.name == mark]:
            click.echo("\n".join([mark, *(f"  {one.name:23}{one.purpose}" for one in own)]))
    click.echo("\nStart with: wakeline new auto DIR --data FILE")
    click.echo("        or: wakeline new TEMPLATE DIR [--data FILE]")
