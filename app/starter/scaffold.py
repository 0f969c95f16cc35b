"""Write a commented spec that extends a template."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wakeline import pipeline
from wakeline.grammar.document import read_source
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.report import Report
from wakeline.grammar.roles import ROLES, match_column
from wakeline.grammar.source import Source
from wakeline.grammar.templates import templates
from wakeline.plan import Program
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.sources.synthetic import sample
from wakeline.starter.proposal import Profile, profile, propose
from wakeline.transforms.dataset import Run
from wakeline.transforms.step import Known

SCHEMA = "wakeline.schema.json"


@dataclass(frozen=True)
class Template:
    name: str
    purpose: str
    program: Program

    @classmethod
    def named(cls, name: str) -> Template:
        shipped = templates()
        if name not in shipped:
            raise WakelineError(f"no template '{name}'. {suggest(name, shipped)}")
        purpose = read_source(shipped[name]).partition("\n")[0].removeprefix("# ")
        return cls(name, purpose, pipeline.load(pipeline.Job(shipped[name])))


@dataclass
class Scaffold:
    """`data` and `places` are the user's files; where one is None, a sample is written."""

    template: Template
    folder: Path
    data: Path | None
    places: Path | None
    files: dict[Path, bytes] = field(default_factory=dict)
    proposed: dict[str, str] = field(default_factory=dict)

    def write_spec(self) -> str:
        template, spec = self.template, self.template.program.spec
        assert spec.data is not None
        self._run = Run(spec, DuckEngine(), Report())
        lines = [
            f"# yaml-language-server: $schema={SCHEMA}",
            f"# {template.purpose}",
            "wakeline: 1",
            f"extends: {template.name}",
            f"title: {_scalar(spec.title)}",
            *([] if self.data else ["description: Synthetic sample data."]),
            "",
        ]
        shown = sample(str(spec.data.sample)).head(1000) if self.data else None
        lines += self._source(self.data, spec.data, "events.csv")
        params = dict(spec.params)
        values: dict[str, Any] = {}
        if self.data and shown is not None:
            columns = self._profile(self.data)
            # A param whose default is a column of the sample must name one of this file's.
            named = [name for name, p in params.items() if str(p.default) in shown.columns]
            roles = [role for role in shown.columns if role in ROLES]
            required, optional = self._needs(roles, tuple(shown.columns))
            own = self._run.reader(_source_of(self.data)).header().roles
            bound = propose(columns, required, [*roles, *optional, *named])
            for name in named:
                stand_in = bound.get(params[name].default, (None,))[0]
                values[name] = bound.pop(name, (stand_in,))[0]
            bound |= {role: (own[role], "by the format") for role in bound if role in own}
            lines += self._fields(bound, required, columns, values)
        if spec.places and self.data and not self.places:
            lines += [
                "",
                "# Name a table of places here, or bind `lat` and `lon` above.",
                "places:",
            ]
        elif spec.places and spec.places.data:
            block = self._source(self.places, spec.places.data, "places.csv")
            if self.places:
                columns, required = self._profile(self.places), ["place", "lat", "lon"]
                bound = propose(columns, required, ["name", "region"])
                block += self._fields(bound, required, columns, {})
            lines += ["", "places:", *(f"  {line}" for line in block)]
        if params:
            lines += ["", "# Remove a # to change a param.", "params:"]
        for name, param in params.items():
            choices = f" One of: {', '.join(param.choices)}." if param.choices else ""
            setting = f"{name}: {_scalar(values.get(name, param.default))}".rstrip()
            lines += [
                f"  # {param.description}{choices}",
                f"  {'' if name in values else '# '}{setting}",
            ]
        self.proposed |= {name: value for name, value in values.items() if value}
        self._run.engine.close()
        return "\n".join(lines) + "\n"

    def _source(self, given: Path | None, stated: Source, name: str) -> list[str]:
        if given:
            near = given if given.is_absolute() else os.path.relpath(given, self.folder.resolve())
            name = Path(near).as_posix()
        else:
            rows = sample(str(stated.sample)).to_csv(index=False, lineterminator="\n")
            self.files[self.folder / name] = rows.encode()
        if given and (form := _source_of(given).format):
            return [f"data: {_scalar({'path': name, 'format': form})}"]
        return [f"data: {_scalar(name)}"]

    def _profile(self, path: Path) -> list[Profile]:
        return profile(self._run.reader(_source_of(path)).preview().table)

    def _needs(self, roles: list[str], columns: tuple[str, ...]) -> tuple[list[str], list[str]]:
        """The roles that the template's steps need and can use, for data shaped like its sample."""
        program = self.template.program
        required: list[str] = []
        optional: list[str] = []
        made: dict[str, str] = {}
        tables = ["events"]
        for options in [*(stage.options for stage in program.transforms), program.mark.options]:
            assert options is not None
            bound = {**{role: role for role in roles}, **made}
            contract = options.contract(Known(self._run, bound, columns, tuple(tables)))
            required += [role for role in contract.roles if role not in made]
            optional += [role for role in contract.optional if role not in made]
            made |= contract.adds_roles
            columns += contract.adds_columns
            tables += contract.adds_tables
        # Without a provider the steps run, but a template whose sample has one is about them.
        required += [role for role in ("provider",) if role in roles]
        return list(dict.fromkeys(required)), optional

    def _fields(
        self,
        bound: dict[str, tuple[str, str]],
        required: list[str],
        columns: list[Profile],
        params: dict[str, Any],
    ) -> list[str]:
        lines = ["fields:"]
        for role, (column, reason) in bound.items():
            doubt = f" Proposed {reason}." if reason.startswith("by") else f" Check it ({reason})."
            reason = "" if match_column(role, [column]) else doubt
            lines.append(
                f"  {role.replace('_', '-')}: {_scalar(column)}  # {ROLES[role].meaning}{reason}"
            )
            self.proposed.setdefault(role, column)
        lines += [
            f"  # {r}: COLUMN  # {ROLES[r].meaning} No column fits."
            for r in required
            if r not in bound
        ]
        used = {column for column, _ in bound.values()} | set(params.values())
        rest = [f"#   {_scalar(c.name)}: {c.type}" for c in columns if c.name not in used]
        return [*lines, *(["# Other columns:", *rest] if rest else [])]


def _source_of(path: Path) -> Source:
    return as_json_log(Source(path=path)) or Source(path=path)


def _scalar(value: Any) -> str:
    """YAML for a value, in which no character of a name can be taken for syntax or a param."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(k)}: {_scalar(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_scalar, value))}]"
    if value is None:
        return ""
    if re.fullmatch(r"[\w./][\w ./-]*(?<! )", value) and value.lower() != "null":
        return str(value)
    quoted = json.dumps(value.replace("$", "$$"), ensure_ascii=False)
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in quoted)
