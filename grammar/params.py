"""Params: named values that a spec declares once and uses as `$name` or `${name}`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import WithJsonSchema

from wakeline.grammar.document import MAX_BYTES, MAX_NODES, Items, Keys, Text, parse_yaml
from wakeline.grammar.errors import Fault, Position, WakelineError, suggest
from wakeline.grammar.options import Name, Options

REFERENCE = re.compile(r"\$(?:\$|\{([A-Za-z_][\w-]*)\}|([A-Za-z_]\w*(?:-\w+)*))")

Value = Annotated[
    Any, WithJsonSchema({"type": ["string", "number", "boolean", "array", "object", "null"]})
]


class Param(Options):
    """A value that `--set` or an extending spec can change. A bare value is `default`."""

    short_form = "default"

    default: Value = None
    """The value to use when it is not set. If empty, options that use it keep their default."""
    description: str = ""
    """What it is for."""
    choices: tuple[Name, ...] = ()
    """The only values allowed. The preview offers them as a menu."""
    min: float | None = None
    """The least value allowed. With `max`, the preview offers a slider."""
    max: float | None = None
    """The greatest value allowed."""
    step: float | None = None
    """The slider's step."""

    def objection(self) -> str | None:
        """Why the value is not allowed, if it is not."""
        value = self.default
        if value is not None and self.choices and value not in self.choices:
            return f"cannot be '{value}'. {suggest(str(value), self.choices)}"
        if value is None or (self.min is None and self.max is None):
            return None
        try:
            number = float(value)
        except (TypeError, ValueError):
            return f"must be a number, but is '{value}'."
        if self.min is not None and number < self.min:
            return f"must be at least {self.min:g}, but is {value}."
        if self.max is not None and number > self.max:
            return f"must be at most {self.max:g}, but is {value}."
        return None


def interpolate(text: str, values: Mapping[str, Any]) -> str:
    """`text` with params written out. `$$` is a dollar sign, as is one that starts no param."""

    def written(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        if name not in values:
            return match[0] if name else "$"
        value = values[name]
        return ", ".join(map(str, value)) if isinstance(value, list) else str(value or "")

    return REFERENCE.sub(written, text)


def substitute(tree: Keys, values: Mapping[str, Any]) -> tuple[Keys, list[Fault]]:
    """The spec with its params filled in. A value that is just `$name` takes the param whole."""
    faults: list[Fault] = []
    sizes = {name: len(str(value)) for name, value in values.items()}
    room = MAX_BYTES + MAX_NODES

    def fill(node: Any) -> Any:
        if isinstance(node, dict):
            filled = ((key, value, fill(value)) for key, value in node.items())
            keys = Keys((k, new) for k, old, new in filled if new is not None or old is None)
            keys.position = getattr(node, "position", None)
            return keys
        if isinstance(node, list):
            items = Items(new for old in node if (new := fill(old)) is not None or old is None)
            items.position = getattr(node, "position", None)
            return items
        return fill_text(node) if isinstance(node, Text) and "$" in node else node

    def fill_text(node: Text) -> Any:
        nonlocal room
        whole = REFERENCE.fullmatch(node)
        for match in REFERENCE.finditer(node):
            name = match[1] or match[2]
            room -= sizes.get(name, 0)
            if room < 0:
                raise WakelineError(f"params make the spec longer than {MAX_BYTES:,} characters.")
            if name in values and whole:
                return values[name]
            if name and name not in values and (match[1] or (whole and not node.quoted)):
                hint = suggest(name, values) if values else "Declare it under `params`."
                message = f"no param '{name}'. {hint} Write $$ for a dollar sign."
                faults.append(Fault(message, position=node.position))
        text = node.rewritten(interpolate(node, values))
        text.template, text.bindings = str(node), values
        return text

    result = fill(Keys((key, value) for key, value in tree.items() if key != "params"))
    if "params" in tree:
        result[next(key for key in tree if key == "params")] = tree["params"]
    return result, faults


def parse_setting(setting: str) -> tuple[str, Any]:
    """A value is taken as typed, unless it starts as a YAML list, mapping or quoted text does."""
    key, equals, value = setting.partition("=")
    if not key or not equals:
        raise WakelineError(f"--set takes KEY=VALUE, as in --set gap=1h, not '{setting}'.")
    if value[:1] in ("[", "{", '"', "'", "") or value == "null":
        tree, faults = parse_yaml(value, f"--set {key}", Path.cwd())
        if faults:
            raise WakelineError(faults)
        return key, tree
    text = Text(value)
    text.position = Position("--set", 1, len(key) + 2, len(value), setting)
    return key, text
