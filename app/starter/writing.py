"""The text of a spec that extends a template. Each commented setting works when uncommented."""

from __future__ import annotations

import json
import os
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wakeline.grammar.document import Text
from wakeline.grammar.style import plural
from wakeline.pipeline.plan import UNBOUND
from wakeline.sources.synthetic import sample
from wakeline.starter.names import plural_of
from wakeline.starter.places import alone
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import SURE, Binding, Proposal
from wakeline.starter.template import Template

SCHEMA = "wakeline.schema.json"
_TIMED = ("flow", "knotline", "river")


def sample_files(template: Template, places: Profile | None, folder: Path) -> dict[Path, str]:
    """A spec for the template's synthetic data, and that data."""
    spec = template.program.spec
    assert spec.data is not None
    samples = {"events.csv": spec.data.sample}
    lines = [*_opening(template, None), "description: Synthetic sample data.", ""]
    lines.append("data: events.csv")
    if places:
        lines += _places(template, alone(places), folder)
    elif spec.places and spec.places.data:
        samples["places.csv"] = spec.places.data.sample
        lines += ["", "places:", "  data: places.csv"]
    lines += _params(template, {}, {}, set(spec.params))
    return {
        folder / "spec.yaml": "\n".join(lines) + "\n",
        **{
            folder / file: sample(str(name)).to_csv(index=False, lineterminator="\n")
            for file, name in samples.items()
        },
    }


def spec_text(template: Template, p: Proposal, folder: Path) -> str:
    lines = [*_opening(template, p.title), *_note(template, p), ""]
    lines += _source(p.profile, folder, _blanks(p) | _doubts(p))
    usable = {role: b for role, b in p.fields.items() if template.takes(role)}
    missing = {role: wanted for role, wanted in p.missing.items() if template.takes(role)}
    lines += _fields(usable, missing)
    lines += [
        f"  {role}: {UNBOUND}  # the column of this name does not suit it"
        for role in dict.fromkeys(p.unbound)
        if template.takes(role) and role not in usable | missing
    ]
    used = {c.name for b in usable.values() for c in (b.column, b.second) if c}
    if rest := [c.name for c in p.profile if c.name not in used and not c.expression]:
        more = f" and {len(rest) - 40} more" * (len(rest) > 40)
        lines += _prose(f"The other columns are {', '.join(map(flow, rest[:40]))}{more}.")
    if nouns := {key: _noun(noun) for key, noun in p.nouns.items() if key != noun}:
        lines.append(f"nouns: {flow(nouns)}")
    lines += _places(template, p, folder)
    if p.before or p.instead is not None:
        own = template.tree.get("transforms") or [] if p.instead is None else p.instead
        lines += ["", "transforms:"]
        lines += [f"  - {flow(step, bare=True)}  # {why}" for step, why in p.before]
        lines += [f"  - {flow(step, bare=True)}" for step in own]
    live = set(template.program.spec.params) if p.instead is None else template.params_in("mark")
    lines += _params(template, p.params, p.reasons, live)
    return "\n".join(lines) + "\n"


def explained(binding: Binding) -> str:
    reason = binding.reason if binding.score >= SURE else f"a guess, so check it: {binding.reason}"
    return reason + (f"; or else {flow(binding.rival.name)}" if binding.rival else "")


def _opening(template: Template, title: str | None) -> list[str]:
    return [
        f"# yaml-language-server: $schema={SCHEMA}",
        f"# {template.purpose}",
        "wakeline: 1",
        f"extends: {template.name}",
        f"title: {flow(title or template.program.spec.title, inside=False)}",
    ]


def _note(template: Template, p: Proposal) -> list[str]:
    lines = ["# description: What the data is, and where it comes from."]
    when = p.column("time")
    if (
        when
        and when.times is not None
        and when.times.count()
        and template.program.mark.name in _TIMED
    ):
        day = when.times.dropna().sort_values().iloc[when.times.count() // 2]
        lines.append(f"# annotations: [{{at: {day:%Y-%m-%d}, text: Your note}}]")
    return lines


def _blanks(p: Proposal) -> dict[str, str]:
    """A word that stands for nothing among numbers or times does so among the ids too."""
    sure = {w for c in p.profile if c.is_number or c.times is not None for w in c.blanks}
    bound = {w for b in p.fields.values() if b.column.is_label for w in b.column.blanks}
    words = sorted(bound & {*sure, "NULL", "\\N"})
    return {"missing": f"{flow(words)}  # what the file writes for no value"} if words else {}


def _doubts(p: Proposal) -> dict[str, str]:
    doubtful = any(binding.column.in_doubt for binding in p.fields.values())
    return {"date-order": " # to fill in: day-first or month-first"} if doubtful else {}


def _source(profile: Profile, folder: Path, more: Mapping[str, str] | None = None) -> list[str]:
    path = profile.path
    name = Path(path if path.is_absolute() else os.path.relpath(path, folder.resolve())).as_posix()
    options = {key: flow(value) for key, value in profile.options.items()} | {**(more or {})}
    if not options:
        return [f"data: {flow(name)}"]
    return ["data:", f"  path: {flow(name)}", *(f"  {k}: {text}" for k, text in options.items())]


def _fields(bound: Mapping[str, Binding], missing: Mapping[str, str]) -> list[str]:
    lines = ["fields:"]
    for role, binding in bound.items():
        lines.append(f"  {role.replace('_', '-')}: {flow(binding.names)}  # {explained(binding)}")
    return lines + [f"  {role}:  # to fill in: {_line(wanted)}" for role, wanted in missing.items()]


def _places(template: Template, p: Proposal, folder: Path) -> list[str]:
    if p.places:
        missing = {r.partition(".")[2]: wanted for r, wanted in p.missing.items() if "." in r}
        block = [*_source(p.places, folder), *_fields(p.place_fields, missing)]
        lines = ["", "places:", *(f"  {line}" for line in block)]
        if "region" in p.place_fields and not template.program.is_report:
            lines.append("mark: {local-flows: true}  # or small flows within a region are hidden")
        return lines
    if p.known_places:
        return [f"places: {{known: {p.known_places}}}"]
    if template.program.spec.places:
        return ["places:  # empty, or a table of places and their coordinates"]
    return []


def _params(
    template: Template, values: Mapping[str, Any], reasons: Mapping[str, str], live: set[str]
) -> list[str]:
    params = {name: param for name, param in template.program.spec.params.items() if name in live}
    lines = ["", "# Remove the # before a param to change it.", "params:"] if params else []
    for name, param in sorted(params.items(), key=lambda item: item[0] not in values):
        choices = f" One of: {', '.join(param.choices)}." if param.choices else ""
        lines.append(f"  # {param.description}{choices}")
        value, why = values.get(name), f"  # {_line(reasons[name])}" if reasons.get(name) else ""
        if name not in values:
            lines.append(f"  # {name}: {flow(param.default)}".rstrip())
        elif isinstance(value, dict):
            lines.append(f"  {name}:{why}")
            lines += [f"    {flow(key)}: {flow(item)}" for key, item in value.items()]
        else:
            lines.append(f"  {name}: {flow(value)}".rstrip() + why)
    return lines


def _noun(noun: str) -> str | list[str]:
    return noun if plural_of(noun) == plural(noun) else [noun, plural_of(noun)]


def _prose(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(text, 98)]


def _line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def flow(value: Any, bare: bool = False, inside: bool = True) -> str:
    """YAML on one line, in which no character of a name can be taken for syntax or a param.

    Text that comes from a template keeps its params. `bare` leaves out a mapping's braces.
    """
    if isinstance(value, dict):
        pairs = ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items())
        return pairs if bare else f"{{{pairs}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow, value))}]"
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    if isinstance(value, Text) and re.fullmatch(r"\$[\w-]+", value):
        return str(value)
    plain = r"[\w./][\w ./-]*(?<! )" if inside else r"\w[\w ./,'?-]*(?<! )"
    if re.fullmatch(plain, value) and value.lower() != "null":
        return str(value)
    quoted = json.dumps(
        value if isinstance(value, Text) else value.replace("$", "$$"), ensure_ascii=False
    )
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)
