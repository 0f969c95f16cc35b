"""YAML as a tree of plain mappings, lists and text in which every part knows its position.

Scalars stay text. YAML would turn `no` into false, `007` into 7 and `1:30` into 90; here the
option's model decides what the text means, so names and values arrive as they were written.
"""

from __future__ import annotations

import codecs
import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from wakeline.grammar.errors import Fault, KeyPath, Position, WakelineError

MAX_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_NODES = 100_000  # counted with aliases expanded, which is what makes a "billion laughs" big

_NULLS = {"", "~", "null", "Null", "NULL"}
# Text that is copied from a wiki or a chat has these, and YAML takes them for letters.
_ODD_SPACE = "[\xa0\u2000-\u200b\u202f\u2060\u3000]"
_MISPLACED = re.compile(rf"(?:^ *-?|[:,\[{{] *)({_ODD_SPACE})|({_ODD_SPACE})\s*(?:[:,\]}}#]|$)")


class Text(str):
    """A scalar, with the folder that a path in it is relative to."""

    position: Position | None = None
    folder: Path | None = None
    quoted: bool = False
    # Where params were filled in: the text as written and their values, so that an SQL
    # expression can take them as literals.
    template: str | None = None
    bindings: Mapping[str, Any] = {}

    def rewritten(self, value: str) -> Text:
        text = Text(value)
        text.position, text.folder, text.quoted = self.position, self.folder, self.quoted
        return text


class Items(list[Any]):
    position: Position | None = None


class Keys(dict[str, Any]):
    position: Position | None = None


def read_yaml(path: Path) -> tuple[Any, list[Fault]]:
    """The tree in a file, and the faults that did not stop it being read."""
    return parse_yaml(read_source(path), str(path), path.absolute().parent)


def read_source(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise WakelineError(f"cannot read {path}: {error.strerror}.") from None
    if len(raw) > MAX_BYTES:
        raise WakelineError(
            f"{path} is over {MAX_BYTES:,} bytes, the limit for a spec. Move long lists into a "
            "file and join it with `lookup`."
        )
    return _decode(raw, path)


def parse_yaml(source: str, name: str, folder: Path) -> tuple[Any, list[Fault]]:
    parser = _Parser(source, name, folder)
    return parser.document(), parser.faults


def from_python(value: Any, depth: int = 0) -> Any:
    """A tree from Python values. Numbers and dates become text, as they are in a file."""
    if depth > MAX_DEPTH:
        raise WakelineError(f"the spec is nested more than {MAX_DEPTH} levels deep.")
    if value is None or isinstance(value, Text | Keys | Items):
        return value
    if isinstance(value, Mapping):
        return Keys((from_python(k), from_python(v, depth + 1)) for k, v in value.items())
    if isinstance(value, list | tuple):
        return Items(from_python(item, depth + 1) for item in value)
    if isinstance(value, datetime.date):
        value = value.isoformat()
    text = Text(str(value).lower() if isinstance(value, bool) else str(value))
    text.quoted = isinstance(value, str)
    return text


def mapping_at(tree: Keys, key: str) -> Keys:
    """The mapping under a key, or an empty one. Validation reports anything else there."""
    found = tree.get(key)
    return found if isinstance(found, Keys) else Keys()


def locate(tree: Any, faults: Iterable[Fault]) -> list[Fault]:
    """The faults with their positions, each once, in the order of the files."""
    placed = [
        f if f.position else replace(f, position=_position(tree, f.at, f.on_key)) for f in faults
    ]
    unique = {str(fault): fault for fault in map(_with_odd_space, placed)}.values()
    return sorted(
        unique,
        key=lambda f: (p.file, p.line, p.column) if (p := f.position) else ("", 0, 0),
    )


def _odd_space(line: str) -> tuple[int, str] | None:
    """The column and name of a Unicode space that stands where YAML needs a plain one or none."""
    if not (found := _MISPLACED.search(line.partition(" #")[0])):
        return None
    group = found.lastindex or 0
    return found.start(
        group
    ), f"{unicodedata.name(found[group]).lower()} (U+{ord(found[group]):04X})"


def _with_odd_space(fault: Fault) -> Fault:
    found = fault.position and _odd_space(fault.position.text)
    if not found or found[1] in fault.message:
        return fault
    return replace(fault, message=f"{fault.message} This line has a {found[1]}: retype it.")


def _position(node: Any, path: KeyPath, on_key: bool) -> Position | None:
    """Where `path` leads, or the nearest key above it if it leads nowhere."""
    found = getattr(node, "position", None) if path else None
    for index, step in enumerate(path):
        if isinstance(node, dict) and step in node:
            key, node = next(item for item in node.items() if item[0] == step)
            blame_key = not isinstance(node, Text) or (on_key and index == len(path) - 1)
            found = getattr(key if blame_key else node, "position", None) or found
        elif isinstance(node, list) and isinstance(step, int) and step < len(node):
            node = node[step]
            found = getattr(node, "position", None) or found
    return found


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:  # YAML starts with an ASCII character, so a zero byte means UTF-16
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise WakelineError(
            f"{path}:{line}:1: this line is not valid Unicode. Save the spec as UTF-8."
        ) from None


class _Parser:
    """Builds the tree from YAML's event stream, so that no tag is ever acted on."""

    def __init__(self, source: str, name: str, folder: Path) -> None:
        self.source = source.replace("\r\n", "\n").replace("\r", "\n")
        self.lines = self.source.split("\n")
        self.name = name
        self.folder = folder
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # the node, its size and its height
        self.nodes = 0
        self.deepest = 0

    def document(self) -> Any:
        try:
            self.events = yaml.parse(self.source, Loader=yaml.SafeLoader)
            next(self.events)
            if isinstance(next(self.events), yaml.StreamEndEvent):
                return None
            tree = self._node(next(self.events), 0)
            if isinstance(tree, Text) and (odd := self._misplaced(len(self.lines))):
                raise WakelineError([odd])
            next(self.events)
            if isinstance(extra := next(self.events), yaml.DocumentStartEvent):
                self._complain("a spec is one YAML document. Remove this `---`.", extra)
            return tree
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line if error.problem_mark else 0
            raise WakelineError([self._misplaced(line, 3) or self._syntax(error)]) from None
        except yaml.reader.ReaderError as error:
            before = self.source[: error.position]
            where = self._at(before.count("\n"), len(before.rpartition("\n")[2]), 1)
            message = f"bad YAML: control character U+{error.character:04X}. Remove it."
            raise WakelineError([Fault(message, position=where)]) from None
        except (ValueError, OverflowError):
            raise WakelineError(
                f"{self.name}: bad YAML: a `\\U` escape is not a character. Use single quotes "
                "around text with backslashes."
            ) from None

    def _node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._refusal(
                    f"no anchor '&{event.anchor}' ends before here. Quote text that starts with *.",
                    event,
                )
            node, size, height = self.anchors[event.anchor]
            self._grow(size, depth + height, event)
            return node
        before, deepest = self.nodes, self.deepest
        self.deepest = depth
        self._grow(1, depth, event)
        if event.tag:
            self._complain("YAML tags are not allowed. Quote text that starts with !.", event)
        if isinstance(event, yaml.ScalarEvent):
            node = None if not event.style and event.value in _NULLS else self._text(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self._items(event, depth)
        else:
            node = self._keys(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.nodes - before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest)
        return node

    def _text(self, event: Any) -> Text:
        # JSON writes a character beyond U+FFFF as two escapes; join them, and replace a lone one.
        text = Text(event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
        text.position, text.folder, text.quoted = self._span(event), self.folder, bool(event.style)
        return text

    def _items(self, start: Any, depth: int) -> Items:
        items = Items()
        items.position = self._span(start)
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self._node(event, depth + 1))
        return items

    def _keys(self, start: Any, depth: int) -> Keys:
        keys, merged = Keys(), Keys()
        keys.position = self._span(start)
        lines: dict[str, int] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refusal("a key must be plain text. Put quotes around it.", event)
            key, value = self._text(event), self._node(next(self.events), depth + 1)
            swallowed = not key.quoted and re.search(f"^-?{_ODD_SPACE}|:{_ODD_SPACE}", key)
            if swallowed and (odd := self._misplaced(self._span(event).line - 1, 1)):
                raise WakelineError([odd])
            if key == "<<" and isinstance(value, Keys):
                merged.update(value)
            elif key in keys:
                self._complain(f"'{key}' is already set on line {lines[key]}. Keep one.", event)
            else:
                keys[key], lines[key] = value, self._span(event).line
        keys.update((key, value) for key, value in merged.items() if key not in keys)
        return keys

    def _grow(self, size: int, depth: int, event: Any) -> None:
        self.nodes += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self._refusal(f"the spec is nested more than {MAX_DEPTH} levels deep.", event)
        if self.nodes > MAX_NODES:
            raise self._refusal(
                f"the spec holds more than {MAX_NODES:,} values, counting what its aliases "
                "repeat. Move long lists into a file and join it with `lookup`.",
                event,
            )

    def _misplaced(self, last: int, lines: int = MAX_BYTES) -> Fault | None:
        """The first look-alike of a space in the `lines` that end with this one."""
        for number in range(max(0, last + 1 - lines), min(last + 1, len(self.lines))):
            if found := _odd_space(self.lines[number]):
                message = f"bad YAML: this is a {found[1]}. Replace each with a plain space."
                return Fault(message, position=self._at(number, found[0], 1))
        return None

    def _syntax(self, error: yaml.MarkedYAMLError) -> Fault:
        problem, context, mark = error.problem or "", error.context or "", error.problem_mark
        fix = "Check the indentation, and quote text that holds punctuation."
        if "'\\t'" in problem:
            fix = "Indent with spaces, not tabs."
        elif "mapping values" in problem:
            fix = "Quote text that holds ': ', or check the indentation."
        elif "escape" in problem:
            fix = "Use single quotes around text with backslashes."
        elif error.context_mark and ("flow" in context or "quoted" in context):
            fix, mark = "Close this bracket or quote.", error.context_mark
        where = self._at(mark.line, mark.column, 1) if mark else None
        return Fault(f"bad YAML: {problem}. {fix}", position=where)

    def _complain(self, message: str, event: Any) -> None:
        self.faults.append(Fault(message, position=self._span(event)))

    def _refusal(self, message: str, event: Any) -> WakelineError:
        return WakelineError([Fault(message, position=self._span(event))])

    def _span(self, event: Any) -> Position:
        start, end = event.start_mark, event.end_mark
        length = end.column - start.column if end.line == start.line else MAX_BYTES
        return self._at(start.line, start.column, length)

    def _at(self, line: int, column: int, length: int) -> Position:
        text = self.lines[line] if line < len(self.lines) else ""
        return Position(self.name, line + 1, column + 1, length, text)
