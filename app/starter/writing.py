"""The text of a spec that extends a template. Each commented setting works when uncommented."""

from __future__ import annotations

import json
import os
import re
import textwrap
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import ROLES, match_column
from wakeline.grammar.spec import Spec
from wakeline.grammar.style import plural
from wakeline.pipeline.plan import UNBOUND
from wakeline.sources.synthetic import sample
from wakeline.starter.names import plural_of
from wakeline.starter.places import places_alone
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Binding, Proposal
from wakeline.starter.template import Template

SCHEMA = "wakeline.schema.json"
_TIMED = ("flow", "knotline", "river", "funnel")
_SAMPLE_DRIVERS = ("platform", "channel", "device")
_HAS_A_PLACE = ("fields", "data", "title", "filter")  # settings that are not written last


def sample_files(template: Template, places: Profile | None, folder: Path) -> dict[Path, str]:
    """A spec for the template's synthetic data, and that data."""
    spec = template.program.spec
    assert spec.data is not None
    tables = {"events.csv": sample(str(spec.data.sample))}
    lines = [
        *_opening(template, None),
        "description: Synthetic sample data.",
        "",
        "data: events.csv",
    ]
    if drivers := [name for name in _SAMPLE_DRIVERS if name in tables["events.csv"]]:
        lines.append(f"drivers: {flow(drivers)}  # to say who is behind a change")
    if places:
        lines += _places(template, places_alone(places), folder)
    elif spec.places and spec.places.data:
        tables["places.csv"] = sample(str(spec.places.data.sample))
        lines += ["", "places:", "  data: places.csv"]
    lines += _params(template, {}, {}, set(spec.params))
    files = {name: rows.to_csv(index=False, lineterminator="\n") for name, rows in tables.items()}
    return {
        folder / name: text
        for name, text in {"spec.yaml": "\n".join(lines) + "\n", **files}.items()
    }


def spec_text(p: Proposal, folder: Path) -> str:
    template = Template.named(p.template)
    declared = template.program.spec.params
    columns = {name: b.column.name for name, b in p.fields.items() if name in declared}
    values = {**p.params, **dict.fromkeys(p.missing.keys() & declared.keys()), **columns}
    values |= {name: value for name, value in p.settings.items() if name in declared}
    reasons = {name: why for name, why in p.reasons.items() if name not in p.settings}
    live = set(declared) if p.instead is None else template.params_in("mark")
    lines = [
        *_opening(template, p.settings.get("title") or p.title),
        *_suggestions(template, p),
        "",
        *_source(p.profile.path, p.data_options, folder),
        *_roles(template, p),
        *_top_level(template, p, reasons),
        *_places(template, p, folder),
        *_transforms(p),
        *_params(template, values, reasons, live),
    ]
    return "\n".join(lines) + "\n"


def explained(binding: Binding) -> str:
    return _line(binding.reason if binding.sure else f"a guess, so check it: {binding.reason}")


def _opening(template: Template, title: str | None) -> list[str]:
    return [
        f"# yaml-language-server: $schema={SCHEMA}",
        f"# {template.purpose}",
        "wakeline: 1",
        f"extends: {template.name}",
        f"title: {flow(title or template.program.spec.title, inside=False)}",
    ]


def _suggestions(template: Template, p: Proposal) -> list[str]:
    lines = {"description": "What the data is, and where it comes from."}
    when = p.column("time")
    if when and when.times is not None and when.times.count() and template.mark in _TIMED:
        day = when.times.dropna().sort_values().iloc[when.times.count() // 2]
        lines["annotations"] = f"[{{at: {day:%Y-%m-%d}, text: Your note}}]"
    return [f"# {key}: {text}" for key, text in lines.items() if key not in p.settings]


def _source(path: Path, options: Mapping[str, Any], folder: Path) -> list[str]:
    name = Path(path if path.is_absolute() else os.path.relpath(path, folder.resolve())).as_posix()
    if not options:
        return [f"data: {flow(name)}"]
    texts = {
        key: flow(value) or " # to fill in: day-first or month-first"
        for key, value in options.items()
    }
    return ["data:", f"  path: {flow(name)}", *(f"  {key}: {text}" for key, text in texts.items())]


def _roles(template: Template, p: Proposal) -> list[str]:
    bound = {role: binding for role, binding in p.fields.items() if template.takes(role)}
    missing = {role: wanted for role, wanted in p.missing.items() if template.takes(role)}
    lines, names = _fields(bound, missing), [c.name for c in p.profile if not c.made_by]
    for role in p.offers:
        if template.takes(role) and role not in bound | missing and match_column(role, names):
            lines.append(f"  {role}: {UNBOUND}  # the column of this name does not suit it")
    for key, value in p.settings.items():
        role = key.removeprefix("fields.")
        if role != key and role.replace("-", "_") not in p.offers:
            lines.append(f"  {flow(role)}: {flow(value)}")
    used = {c.name for b in p.fields.values() for c in (b.column, b.second) if c}
    if rest := [name for name in names if name not in used]:
        more = f" and {len(rest) - 20} more" * (len(rest) > 20)
        others = f"The other columns are {', '.join(map(flow, rest[:20]))}{more}."
        lines += [f"# {line}" for line in textwrap.wrap(others, 98)]
    return lines


def _fields(bound: Mapping[str, Binding], missing: Mapping[str, str]) -> list[str]:
    values = {role: f" {flow(one.names)}  # {explained(one)}" for role, one in bound.items()}
    values |= {role: f"  # to fill in: {_line(wanted)}" for role, wanted in missing.items()}
    order = sorted(values, key=lambda role: [*ROLES, role].index(role))
    return ["fields:", *(f"  {role.replace('_', '-')}:{values[role]}" for role in order)]


def _top_level(template: Template, p: Proposal, reasons: Mapping[str, str]) -> list[str]:
    """The nouns, what else was proposed, and the author's other settings."""
    nouns = {key: _noun(noun) for key, noun in p.nouns.items() if key != noun}
    keys: dict[str, Any] = {"nouns": nouns, **deepcopy(p.keys)}
    known = [*Spec.spec_keys(), "mark"]
    for key, value in p.settings.items():
        head, *rest = key.split(".")
        if key in template.program.spec.params or head in _HAS_A_PLACE:
            continue
        if head not in known:
            hint = suggest(head, [*template.program.spec.params, *known])
            raise WakelineError(
                f"cannot set '{key}': it is no param of {p.template}, and no key. {hint}"
            )
        under = keys
        for step in (head, *rest)[:-1]:
            if not isinstance(under.get(step), dict):
                under[step] = {}
            under = under[step]
        under[(head, *rest)[-1]] = (
            _noun(value) if head == "nouns" and isinstance(value, str) else value
        )
    return [
        f"{key}: {flow(value, inside=False)}"
        + (f"  # {_line(reasons[key])}" if key in reasons and key in p.keys else "")
        for key, value in keys.items()
        if value not in (None, {}, [], "")
    ]


def _places(template: Template, p: Proposal, folder: Path) -> list[str]:
    if p.places:
        missing = {r.partition(".")[2]: wanted for r, wanted in p.missing.items() if "." in r}
        block = [
            *_source(p.places.path, p.places.options, folder),
            *_fields(p.place_fields, missing),
        ]
        lines = ["", "places:", *(f"  {line}" for line in block)]
        is_stated = any(key.partition(".")[0] == "mark" for key in p.settings)
        if "region" in p.place_fields and not (template.program.is_report or is_stated):
            lines.append("mark: {local-flows: true}  # or small flows within a region are hidden")
        return lines
    is_stated = any(key.partition(".")[0] == "places" for key in (*p.keys, *p.settings))
    if template.program.spec.places and not is_stated:
        return ["places:  # empty, or a table of places and their coordinates"]
    return []


def _transforms(p: Proposal) -> list[str]:
    steps = [f"{flow(step, bare=True)}  # {why}" for step, why in p.transforms]
    if where := p.settings.get("filter"):
        steps.append(flow({"filter": where}, bare=True))
    if not steps and p.instead is None:
        return []
    own = ["inherit"] if p.instead is None else p.instead
    return [
        "",
        "transforms:",
        *(f"  - {step}" for step in [*steps, *(flow(one, bare=True) for one in own)]),
    ]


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


def _line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def flow(value: Any, bare: bool = False, inside: bool = True) -> str:
    """YAML on one line, in which no character of a name can be taken for syntax or a param.

    `bare` leaves out a mapping's braces.
    """
    if isinstance(value, dict):
        pairs = ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items())
        return pairs if bare else f"{{{pairs}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow, value))}]"
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    plain = r"[\w./][\w ./-]*(?<! )" if inside else r"\w[\w ./,'?-]*(?<! )"
    if re.fullmatch(plain, value) and value.lower() != "null":
        return str(value)
    quoted = json.dumps(value.replace("$", "$$"), ensure_ascii=False)
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)
