"""From a file or a mapping to validated options, gathering every fault on the way."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from wakeline.grammar.document import Items, Keys, Text, from_python, locate, mapping_at, read_yaml
from wakeline.grammar.errors import Fault, KeyPath, WakelineError, nest, suggest
from wakeline.grammar.options import O, Options, validate
from wakeline.grammar.params import Param, substitute
from wakeline.grammar.roles import Role
from wakeline.grammar.spec import Spec, roles_of, spec_with
from wakeline.grammar.style import with_house_file
from wakeline.grammar.templates import inherit, merge
from wakeline.grammar.vocabulary import Vocabulary

T = TypeVar("T", bound=Options)
M = TypeVar("M", bound=Options)

MAX_TRANSFORMS = 100
_TOP_LEVEL = [*Spec.spec_keys(), "transforms", "mark"]


@dataclass(frozen=True)
class Stage(Generic[O]):
    """A transform or the mark. `options` is None where they were too faulty to use."""

    name: str
    at: KeyPath
    options: O | None


@dataclass(frozen=True)
class Program(Generic[T, M]):
    """A loaded spec. With `faults`, the rest is what could be saved, for finding more of them."""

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

    def error(self, faults: Iterable[Fault]) -> WakelineError:
        """An error that points into the spec's files."""
        return WakelineError(locate(self.tree, faults))


def load(
    source: Path | Mapping[str, Any],
    transforms: Vocabulary[T],
    marks: Vocabulary[M],
    settings: Mapping[str, Any] | None = None,
) -> Program[T, M]:
    """Read a spec. A setting is a param's name, or the dotted path of any key, and its value."""
    files = [source] if isinstance(source, Path) else []
    raw, faults = read_yaml(source) if isinstance(source, Path) else (from_python(source), [])
    tree = inherit(raw, files, faults)
    for key, value in (settings or {}).items():
        tree = _set(tree, key, from_python(value))
    tree, unfilled = substitute(tree, _params(tree, faults))
    faults += unfilled
    tree, house_colours = with_house_file(tree, files, faults)

    top = Keys()
    for key, value in tree.items():
        if key not in _TOP_LEVEL:
            message = f"unknown key '{key}'. {suggest(str(key), _TOP_LEVEL)}"
            faults.append(Fault(message, (key,), on_key=True))
        elif key not in ("transforms", "mark") and value is not None:
            top[key] = value
    later: list[Fault] = []
    stages = _transforms(tree.get("transforms"), transforms, later)
    mark = _mark(tree.get("mark"), marks, later)
    models = [transforms.find(stage.name) for stage in stages] + [marks.find(mark.name)]
    roles = roles_of(model for model in models if model)
    spec = _salvage(spec_with(roles), top, (), faults) or Spec()
    found = (*faults, *later)
    return Program(tree, spec, stages, mark, found, tuple(files), frozenset(house_colours), roles)


def _set(tree: Keys, key: str, value: Any) -> Keys:
    declared = mapping_at(tree, "params")
    if key in declared:
        return merge(tree, Keys(params=Keys({key: Keys(default=value)})))
    head, *rest = key.split(".")
    stages = tree["transforms"] if isinstance(tree.get("transforms"), Items) else []
    names = [s if isinstance(s, Text) else next(iter(s or [""])) for s in stages]
    names = [name if isinstance(name, str) else "" for name in names]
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
    if head not in _TOP_LEVEL:
        raise WakelineError(
            f"cannot set '{key}': it is not a param, a key or a transform of this spec. "
            + suggest(head, [*declared, *names, *_TOP_LEVEL])
        )
    return merge(tree, Keys({head: value}))


def _params(tree: Keys, faults: list[Fault]) -> dict[str, Any]:
    values = {}
    declared = tree.get("params")
    for name, value in declared.items() if isinstance(declared, dict) else ():
        param = _salvage(Param, value, ("params", name), faults) or Param()
        if objection := param.objection():
            faults.append(Fault(f"param '{name}' {objection}", ("params", name, "default")))
        values[name] = param.default
    return values


def _transforms(value: Any, vocabulary: Vocabulary[T], faults: list[Fault]) -> tuple[Stage[T], ...]:
    if value is None:
        return ()
    if not isinstance(value, list) or len(value) > MAX_TRANSFORMS:
        message = (
            f"`transforms` is a list of at most {MAX_TRANSFORMS}. Start each with a dash: "
            "`- sessionize: {gap: 30m}`."
        )
        faults.append(Fault(message, ("transforms",)))
        return (Stage("", ("transforms",), None),)
    stages: list[Stage[T]] = []
    for index, item in enumerate(value):
        at: KeyPath = ("transforms", index)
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


def _mark(value: Any, vocabulary: Vocabulary[M], faults: list[Fault]) -> Stage[M]:
    if isinstance(value, dict) and (model := vocabulary.find(str(value.get("type")))):
        model.respell(value)
    options = dict(value) if isinstance(value, dict) else {"type": value}
    name = options.pop("type", None)
    if not isinstance(name, str):
        choices = ", ".join(vocabulary.names())
        faults.append(Fault(f"the spec needs a mark, such as `mark: flow` ({choices}).", ("mark",)))
        return Stage("", ("mark",), None)
    named_at: KeyPath = ("mark", "type")
    return _stage(vocabulary, name, options, ("mark",), named_at, faults)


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
    return Stage(str(name), at, _salvage(model, options, at, faults))


def _salvage(model: type[O], value: Any, at: KeyPath, faults: list[Fault]) -> O | None:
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
