"""From a file or a mapping to validated options, gathering every fault on the way."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from wakeline.grammar.charts import MAX_CHARTS, ChartOptions
from wakeline.grammar.document import Items, Keys, Text, from_python, locate, mapping_at, read_yaml
from wakeline.grammar.errors import Fault, KeyPath, WakelineError, nest, suggest
from wakeline.grammar.options import O, Options, validate
from wakeline.grammar.params import Param, substitute
from wakeline.grammar.roles import Role
from wakeline.grammar.spec import Spec, roles_of, spec_with
from wakeline.grammar.style import with_house_file
from wakeline.grammar.synonyms import accepted_words, suggest_key
from wakeline.grammar.templates import INHERITED_LISTS, inherit, is_inherit, merge
from wakeline.grammar.vocabulary import Vocabulary
from wakeline.grammar.weeks import stated_week_start, with_week_start

T = TypeVar("T", bound=Options)
M = TypeVar("M", bound=Options)

MAX_TRANSFORMS = 100
_ADVISES_STEP = re.compile(r"`- (?!mark)[a-z]|with `(filter|derive|lookup)`")
_STEPS = ("transforms", "mark", "charts")
_TOP_LEVEL = [*Spec.spec_keys(), *_STEPS]
_CHART_KEYS = [*ChartOptions.spec_keys(), "transforms", "mark"]


@dataclass(frozen=True)
class Stage(Generic[O]):
    """A transform or the mark. `options` is None where they were too faulty to use."""

    name: str
    at: KeyPath
    options: O | None


@dataclass(frozen=True)
class Entry(Generic[T, M]):
    """One of `charts`. Its transforms follow the shared ones. A text has no mark."""

    at: KeyPath
    options: ChartOptions
    transforms: tuple[Stage[T], ...]
    mark: Stage[M] | None

    @property
    def stages(self) -> list[Stage[Any]]:
        return [*self.transforms, self.mark] if self.mark else []


@dataclass(frozen=True)
class Program(Generic[T, M]):
    """A loaded spec. If it has `faults`, it keeps the valid parts, so that more can be found."""

    tree: Keys
    spec: Spec
    transforms: tuple[Stage[T], ...]
    mark: Stage[M]
    faults: tuple[Fault, ...]
    files: tuple[Path, ...]
    """The spec's own file, those that it extends, and its house file."""
    house_colours: frozenset[str]
    """The names that only the house file gives a colour."""
    roles: Mapping[str, Role]
    """The usual roles, and those that its steps bring."""
    charts: tuple[Entry[T, M], ...] = ()
    """Where the spec has `charts`. Then `mark` is a placeholder, named `report`."""
    facet: str | None = None
    """The facet that is being run, for errors."""
    dropped: tuple[Stage[T], ...] = ()
    """The template's transforms that the spec's own list replaces."""
    inherits_steps: bool = False
    """All its transforms are the template's, so a list of its own would replace them."""

    @property
    def is_report(self) -> bool:
        return bool(self.charts)

    def chart_name(self, index: int) -> str:
        title = self.charts[index].options.title if index < len(self.charts) else None
        return f"chart {index + 1}" + (f" ({title[:40]})" if title else "")

    def error(self, faults: Iterable[Fault]) -> WakelineError:
        """An error that points into the spec's files, and names the chart and facet."""
        return WakelineError(locate(self.tree, map(self._named, faults)))

    def with_inherit_advice(self, message: str) -> str:
        """A message that advises a step also says how to keep the template's."""
        if not self.inherits_steps or "inherit`" in message or not _ADVISES_STEP.search(message):
            return message
        advice = "List `- inherit` in `transforms` too, or the template's own steps are dropped"
        return f"{message} {advice}." if message.endswith((".", "?")) else f"{message}. {advice}"

    def _named(self, fault: Fault) -> Fault:
        fault = replace(fault, message=self.with_inherit_advice(fault.message))
        names = [] if self.facet is None else [f"facet '{self.facet[:40]}'"]
        if fault.at[:1] == ("charts",) and fault.at[1:2] and isinstance(fault.at[1], int):
            names.insert(0, self.chart_name(fault.at[1]))
        label = ", ".join(names)
        named = not label or fault.message.startswith(label)
        return fault if named else replace(fault, message=f"{label}: {fault.message}")


def load(
    source: Path | Mapping[str, Any],
    transforms: Vocabulary[T],
    marks: Vocabulary[M],
    settings: Mapping[str, Any] | None = None,
) -> Program[T, M]:
    """Read a spec. A setting is a param's name, or the dotted path of any key, and its value."""
    files = [source] if isinstance(source, Path) else []
    raw, faults = read_yaml(source) if isinstance(source, Path) else (from_python(source), [])
    tree = inherit(raw, files, faults, replaced := Items())
    for key, value in (settings or {}).items():
        tree = _set(tree, key, from_python(value))
    if isinstance(source, Path):
        faults += _roles_to_fill_in(raw, tree, source)
    tree, unfilled = substitute(tree, params := _params(tree, faults))
    faults += unfilled
    _refuse_stray_inherit(tree, faults)
    tree, house_colours = with_house_file(tree, files, faults)

    top = Keys()
    for key, value in tree.items():
        if key not in _TOP_LEVEL:
            message = f"unknown key '{key}'. {suggest_key(str(key), _TOP_LEVEL)}"
            faults.append(Fault(message, (key,), on_key=True))
        elif key not in _STEPS and value is not None:
            top[key] = value
    later: list[Fault] = []
    stages = _transforms(tree.get("transforms"), transforms, (), later)
    charts = _charts(tree, transforms, marks, later)
    stand_in: Stage[M] = Stage("report", ("charts",), None)
    mark = stand_in if tree.get("charts") is not None else _mark(tree.get("mark"), marks, (), later)
    steps = [*stages, *(stage for entry in charts for stage in entry.transforms)]
    drawn = [entry.mark for entry in charts if entry.mark]
    if not drawn and mark is not stand_in:
        drawn = [mark]
    models = [transforms.find(one.name) for one in steps] + [marks.find(one.name) for one in drawn]
    roles = roles_of(model for model in models if model)
    spec = _validate_leniently(spec_with(roles), top, (), faults) or Spec()
    blocks = [spec, *(stage.options for stage in steps), *(stage.options for stage in drawn)]
    week_start = stated_week_start(blocks)
    spec, stages, mark, charts = with_week_start((spec, stages, mark, charts), week_start)
    found, house = (*faults, *later), frozenset(house_colours)
    dropped = _transforms(substitute(Keys(steps=replaced), params)[0]["steps"], transforms, (), [])
    program = Program(tree, spec, stages, mark, found, tuple(files), house, roles, charts)
    return replace(
        program, dropped=dropped, inherits_steps=bool(stages) and "transforms" not in raw
    )


def _refuse_stray_inherit(tree: Keys, faults: list[Fault]) -> None:
    """Report, and take out, each `inherit` that no template's list has replaced."""
    cause = "It may stand only once in a list" if tree.get("extends") else "This spec extends none"
    lists = [(tree.get(key), cause) for key in INHERITED_LISTS]
    charts = tree["charts"] if isinstance(tree.get("charts"), Items) else ()
    shared = "A chart's own `transforms` follow the shared ones already"
    lists += [(chart.get("transforms"), shared) for chart in charts if isinstance(chart, Keys)]
    for items, cause in lists:
        if not isinstance(items, Items):
            continue
        for item in list(filter(is_inherit, items)):
            message = f"`inherit` stands for a template's list. {cause}, so remove it."
            faults.append(Fault(message, position=item.position))
            items.remove(item)


def _roles_to_fill_in(raw: Keys, tree: Keys, file: Path) -> list[Fault]:
    """Roles that a file leaves empty, other than to remove what its template binds."""
    filled = mapping_at(tree, "fields")
    empty = [r for r, name in mapping_at(raw, "fields").items() if not name and not filled.get(r)]
    parent = inherit(Keys(extends=raw.get("extends")), [file], []) if empty else Keys()
    return [
        Fault(
            f"the role `{role}` is still to fill in. Name its column, or write `none`.",
            position=getattr(role, "position", None),
        )
        for role in empty
        if role not in mapping_at(parent, "fields")
    ]


def _set(tree: Keys, key: str, value: Any, known: Sequence[str] = _TOP_LEVEL) -> Keys:
    declared = mapping_at(tree, "params")
    key = accepted_words(declared).get(key, key)
    if key in declared:
        return merge(tree, Keys(params=Keys({key: Keys(default=value)})))
    head, *rest = key.split(".")
    stages = tree["transforms"] if isinstance(tree.get("transforms"), Items) else []
    names = [s if isinstance(s, Text) else next(iter(s or [""])) for s in stages]
    names = [name if isinstance(name, str) else "" for name in names]
    if head == "charts" and rest and isinstance(charts := tree.get("charts"), Items):
        if rest[0] not in map(str, range(1, len(charts) + 1)) or not rest[1:]:
            example = f"Name a chart from 1 to {len(charts)} and a key, as in charts.1.height."
            raise WakelineError(f"cannot set '{key}'. {example}")
        index, changed = int(rest[0]) - 1, Items(charts)
        own = charts[index] if isinstance(charts[index], Keys) else Keys()
        changed[index] = _set(own, ".".join(rest[1:]), value, _CHART_KEYS)
        return merge(tree, Keys(charts=changed))
    for step in reversed(rest):
        value = Keys({from_python(step): value})
    if head in names:
        index = names.index(head)
        old = stages[index] if isinstance(stages[index], Keys) else Keys({stages[index]: None})
        new = merge(old, Keys({head: value}))
        return merge(tree, Keys(transforms=Items([*stages[:index], new, *stages[index + 1 :]])))
    if head == "data" and isinstance(value, Keys) and tree.get("data") is not None:
        # Unlike `extends`, a setting amends the source: `--data` keeps the stated time zone.
        old = tree["data"] if isinstance(tree["data"], Keys) else Keys(path=tree["data"])
        value = merge(old, value)
    if head not in known:
        raise WakelineError(
            f"cannot set '{key}': it is not a param, a key or a transform of this spec. "
            + suggest(head, [*declared, *names, *known])
        )
    return merge(tree, Keys({head: value}))


def _params(tree: Keys, faults: list[Fault]) -> dict[str, Any]:
    values = {}
    declared = tree.get("params")
    for name, value in declared.items() if isinstance(declared, dict) else ():
        param = _validate_leniently(Param, value, ("params", name), faults) or Param()
        if objection := param.objection():
            faults.append(Fault(f"param '{name}' {objection}", ("params", name, "default")))
        values[name] = param.default
    return values


def _charts(
    tree: Keys, transforms: Vocabulary[T], marks: Vocabulary[M], faults: list[Fault]
) -> tuple[Entry[T, M], ...]:
    if (listed := tree.get("charts")) is None:
        return ()
    if tree.get("mark") is not None:
        message = "a spec has `mark` or `charts`, not both. Make the mark one of the charts."
        faults.append(Fault(message, ("mark",), on_key=True))
    if not isinstance(listed, list) or not 0 < len(listed) <= MAX_CHARTS:
        message = (
            f"`charts` is a list of 1 to {MAX_CHARTS}. Start each with a dash: `- mark: flow`."
        )
        faults.append(Fault(message, ("charts",)))
        return ()
    entries: list[Entry[T, M]] = []
    for index, item in enumerate(listed):
        at: KeyPath = ("charts", index)
        given = {k: v for k, v in item.items() if v is not None} if isinstance(item, dict) else {}
        if ("mark" in given) == ("text" in given) or {"text", "transforms"} <= given.keys():
            message = "a chart has either a `mark`, with any `transforms` of its own, or a `text`."
            faults.append(Fault(message, at))
        for key in given.keys() - {*_CHART_KEYS}:
            message = f"unknown key '{key}'. {suggest_key(str(key), _CHART_KEYS)}"
            faults.append(Fault(message, (*at, key), on_key=True))
        own = {key: value for key, value in given.items() if key in ChartOptions.spec_keys()}
        options = _validate_leniently(ChartOptions, own, at, faults) or ChartOptions()
        steps = _transforms(given.get("transforms"), transforms, at, faults)
        mark = _mark(given["mark"], marks, at, faults) if "mark" in given else None
        entries.append(Entry(at, options, steps, mark))
    return tuple(entries)


def _transforms(
    value: Any, vocabulary: Vocabulary[T], under: KeyPath, faults: list[Fault]
) -> tuple[Stage[T], ...]:
    if value is None:
        return ()
    if not isinstance(value, list) or len(value) > MAX_TRANSFORMS:
        message = (
            f"`transforms` is a list of at most {MAX_TRANSFORMS}. Start each with a dash: "
            "`- sessionize: {gap: 30m}`."
        )
        faults.append(Fault(message, (*under, "transforms")))
        return (Stage("", (*under, "transforms"), None),)
    stages: list[Stage[T]] = []
    for index, item in enumerate(value):
        at: KeyPath = (*under, "transforms", index)
        item = {item: None} if isinstance(item, Text) else item
        if isinstance(item, dict) and len(item) == 1:
            ((name, options),) = item.items()
            stages.append(_stage(vocabulary, name, options, (*at, name), (*at, name), faults))
        else:
            message = (
                "a transform is one name with its options under it, as in "
                "`- sessionize: {gap: 30m}`. Indent the options, and give each transform a dash."
            )
            faults.append(Fault(message, at))
            stages.append(Stage("", at, None))
    return tuple(stages)


def _mark(value: Any, vocabulary: Vocabulary[M], under: KeyPath, faults: list[Fault]) -> Stage[M]:
    at: KeyPath = (*under, "mark")
    if isinstance(value, dict) and (model := vocabulary.find(str(value.get("type")))):
        model.respell(value)
    options = dict(value) if isinstance(value, dict) else {"type": value}
    name = options.pop("type", None)
    if not isinstance(name, str):
        choices = ", ".join(vocabulary.names())
        faults.append(Fault(f"the spec needs a mark, such as `mark: flow` ({choices}).", at))
        return Stage("", at, None)
    return _stage(vocabulary, name, options, at, (*at, "type"), faults)


def _stage(
    vocabulary: Vocabulary[O],
    name: str,
    options: Any,
    at: KeyPath,
    named_at: KeyPath,
    faults: list[Fault],
) -> Stage[O]:
    try:
        model = vocabulary.model(str(name))
    except WakelineError as error:
        faults.append(Fault(error.faults[0].message, named_at, on_key=named_at == at))
        return Stage(str(name), at, None)
    return Stage(str(name), at, _validate_leniently(model, options, at, faults))


def _validate_leniently(model: type[O], value: Any, at: KeyPath, faults: list[Fault]) -> O | None:
    """Validate; on failure, record the faults and keep what is valid without the faulty keys."""
    try:
        return validate(model, value)
    except WakelineError as error:
        faults += nest(error.faults, *at)
        for fault in error.faults:
            value = _without(value, fault.at[:2] if fault.at[:1] == ("fields",) else fault.at[:1])
    try:
        return validate(model, value)
    except WakelineError:
        return None


def _without(value: Any, path: KeyPath) -> Any:
    if not path or not isinstance(value, dict) or path[0] not in value:
        return value
    rest = {key: item for key, item in value.items() if key != path[0]}
    return {**rest, path[0]: _without(value[path[0]], path[1:])} if path[1:] else rest
