from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from wakeline.cli.console import ConsoleDiagnostics
from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import ROLES

if TYPE_CHECKING:
    from wakeline.starter.choice import Choice
    from wakeline.starter.profile import Profile
    from wakeline.starter.proposal import Proposal
    from wakeline.starter.trial import Trial

_DATA = click.Path(path_type=Path)


@click.command("new")
@click.argument("template", required=False)
@click.argument(
    "folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path, file_okay=False)
)
@click.option("--data", type=_DATA, help="Your own log, in place of a synthetic sample.")
@click.option("--places", type=_DATA, help="Your own table of places, for a map.")
@click.option(
    "--set",
    "settings",
    metavar="KEY=VALUE",
    multiple=True,
    help="Say what you know: fields.user=Uid, data.sheet=Orders, currency=GBP, period=month.",
)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print only the template and each role's columns, as JSON. Writes only if DIR is given.",
)
def command(
    template: str | None,
    folder: Path | None,
    data: Path | None,
    places: Path | None,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """List the templates, or start DIR/spec.yaml from one. `auto` chooses one for --data."""
    if data is None and (settings or as_json or template == "auto"):
        raise WakelineError("`auto`, --set and --json are for your own file. Name it with --data.")
    if template is None and data is None:
        return _list_templates()
    from wakeline.grammar.params import parse_setting
    from wakeline.starter import writing
    from wakeline.starter.profile import profile_of_places
    from wakeline.starter.template import Template
    from wakeline.starter.trial import try_out

    named = None if template in (None, "auto") else Template.named(template)
    if named and places and not named.program.spec.places:
        raise WakelineError(f"'{template}' draws no map, so it takes no --places.")
    table = profile_of_places(places) if places else None
    if data is None:
        assert named is not None
        folder = folder or Path(named.name)
        _write(writing.sample_files(named, table, folder), folder)
        return _print_next_steps(folder)

    stated = dict(map(parse_setting, settings))
    choice = _choose(template or "auto", data, table, stated, _has_terminal() and not as_json)
    if folder or not as_json:
        folder = folder or Path(choice.best.template)
        trial = try_out(choice.best, _Progress)
        _write({folder / "spec.yaml": writing.spec_text(choice.best, folder)}, folder, as_json)
    if as_json:
        return click.echo(json.dumps(choice.as_json(), indent=2))
    assert folder is not None
    _print_choice(choice, is_auto=not named)
    _print_outcome(trial, folder)
    _print_next_steps(folder)


def _has_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


def _choose(
    template: str, data: Path, places: Profile | None, stated: Mapping[str, Any], ask: bool
) -> Choice:
    from wakeline.starter.asking import settled
    from wakeline.starter.choice import choose
    from wakeline.starter.profile import data_options, profile_of

    @cache
    def profile(date_order: str | None) -> Profile:
        return profile_of(data, data_options({**stated, "data.date-order": date_order}))

    def answered(template: str, answers: Mapping[str, Any]) -> Choice:
        settings = {**stated, **answers}
        with _Progress().stage("profile"):
            return choose(template, profile(settings.get("data.date-order")), places, settings)

    return settled(answered, template) if ask else answered(template, {})


class _Progress(ConsoleDiagnostics):
    """Shows long stages, and keeps the messages for the end."""

    def announce(self, kind: str, message: str) -> None:
        pass


def _write(texts: Mapping[Path, str], folder: Path, quiet: bool = False) -> None:
    from wakeline.export import files
    from wakeline.schema import schema_text
    from wakeline.starter.writing import SCHEMA

    contents = {path: text.encode() for path, text in texts.items()}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise WakelineError(f"{path} exists and would be overwritten. Choose another folder.")
    files.write_all({**contents, folder / SCHEMA: schema_text().encode()})
    if not quiet:
        click.echo(f"wrote {', '.join(map(str, contents))}")


def _print_choice(choice: Choice, is_auto: bool) -> None:
    best = choice.best
    kind = f", {best.export.name}" if best.export else ""
    click.echo(f"{best.profile.path.name}: {counted(best.profile.rows, 'row')}{kind}")
    if is_auto:
        click.echo(f"{'Chose' if choice.is_sure else 'A guess is'} {best.template}: {best.why}.")
    rows = _settings(best)
    width = max((len(setting) for setting, _ in rows if len(setting) < 45), default=0)
    for setting, reason in rows:
        click.echo(f"  {setting:{width}}  ({reason})")
    if choice.runners_up:
        click.echo("Runners-up, to name in place of `auto`:")
        for other in choice.runners_up[:4]:
            click.echo(f"  {other.template:23}{other.why}")
    if is_auto and not choice.is_sure:
        role = next(iter([*best.guesses, *best.required])).replace("_", "-")
        click.echo(f"To correct it, add --set fields.{role}=COLUMN, or choose by eye:")
        click.echo(f"  wakeline serve {best.profile.path}")


def _settings(p: Proposal) -> list[tuple[str, str]]:
    """What the spec says, each with why."""
    from wakeline.starter.template import Template
    from wakeline.starter.writing import explained, flow

    template = Template.named(p.template)
    declared = template.program.spec.params
    order = sorted(p.fields, key=lambda role: [*ROLES, role].index(role))
    roles = {role: p.fields[role] for role in order if template.takes(role) or role in declared}
    roles |= {f"places.{role}": b for role, b in p.place_fields.items()}
    rows = [(f"{r.replace('_', '-')}: {flow(b.names)}", explained(b)) for r, b in roles.items()]
    for name, value in {**{n: v for n, v in p.params.items() if n in declared}, **p.keys}.items():
        if value is not None and p.reasons.get(name) and name not in p.settings:
            shown = flow(list(value) if isinstance(value, dict) else value)
            rows.append((f"{name}: {shown}", p.reasons[name]))
    return rows + [
        (f"{next(iter(step))}: ...", why[0].lower() + why[1:-1]) for step, why in p.transforms
    ]


def _print_outcome(trial: Trial, folder: Path) -> None:
    for finding in trial.chart.findings["text"][:1] if trial.chart else ():
        click.echo(f"The chart says: {finding}")
    for warning in trial.warnings:
        click.echo(f"warning: {warning}", err=True)
    if trial.unsettled:
        lines = "".join(f"\n  {line}" for line in trial.unsettled)
        click.echo(f"Still to settle in {folder / 'spec.yaml'}:{lines}", err=True)


def _print_next_steps(folder: Path) -> None:
    spec = folder / "spec.yaml"
    click.echo(f"Next: wakeline serve {spec}\n  or: wakeline compile {spec} -o chart.html")


def _list_templates() -> None:
    from wakeline.compilers import MARKS
    from wakeline.grammar.templates import templates
    from wakeline.starter.template import Template

    shipped = [Template.named(name) for name in templates()]
    for mark in [*MARKS.entries, "report"]:
        if own := [one for one in shipped if one.mark == mark]:
            click.echo("\n".join([mark, *(f"  {one.name:23}{one.purpose}" for one in own)]))
    click.echo("\nStart with: wakeline serve FILE")
    click.echo("        or: wakeline new auto DIR --data FILE")
    click.echo("        or: wakeline new TEMPLATE DIR [--data FILE]")
