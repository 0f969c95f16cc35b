"""A shipped template: what it is for, and which of its params sets which option."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from wakeline import pipeline
from wakeline.grammar.document import read_source, read_yaml
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.params import REFERENCE
from wakeline.grammar.templates import inherit, templates
from wakeline.pipeline.plan import Program


@dataclass(frozen=True)
class Template:
    name: str
    purpose: str
    program: Program
    tree: dict[str, Any]
    """As it is written, with `$name` for each param."""

    @classmethod
    @cache
    def named(cls, name: str) -> Template:
        shipped = templates()
        if name not in shipped:
            raise WakelineError(f"no template '{name}'. {suggest(name, [*shipped, 'auto'])}")
        path = shipped[name]
        purpose = read_source(path).partition("\n")[0].removeprefix("# ")
        tree = inherit(read_yaml(path)[0], [path], [])
        return cls(name, purpose, pipeline.load(pipeline.Job(path)), tree)

    @property
    def mark(self) -> str:
        return self.program.mark.name

    def takes(self, role: str) -> bool:
        """Whether a spec may bind the role: its steps know it, and it does not bind it itself."""
        return role in self.program.roles and role not in (self.tree.get("fields") or ())

    def param_for(self, setting: str) -> str | None:
        """The param that stands at a setting such as `loyalty-bin.period` or `mark.interval`."""
        step, _, option = setting.partition(".")
        for options in _under(self.tree, step):
            if isinstance(options, dict) and (
                match := REFERENCE.fullmatch(f"{options.get(option)}")
            ):
                return match[1] or match[2]
        return None

    def params_in(self, *keys: str) -> set[str]:
        """The params that these top-level keys use."""
        text = str([self.tree.get(key) for key in keys])
        return {match[1] or match[2] for match in REFERENCE.finditer(text)}


def _under(node: Any, key: str) -> Iterator[Any]:
    if isinstance(node, dict) and key in node:
        yield node[key]
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from _under(child, key)
