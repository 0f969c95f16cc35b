"""`extends`: a spec laid over a shipped template or a team's own."""

from __future__ import annotations

from importlib import resources
from pathlib import Path
from typing import Any

from wakeline.grammar.document import Items, Keys, Text, mapping_at, read_yaml
from wakeline.grammar.errors import Fault, WakelineError, suggest
from wakeline.grammar.params import REFERENCE, Param
from wakeline.grammar.synonyms import suggest_key, use_own_words

MAX_CHAIN = 20
INHERIT = "inherit"
INHERITED_LISTS = ("transforms", "charts", "annotations")

# A source describes one file, so its options never mix with those of the source it replaces.
_REPLACED = {"data", "labels"}
_SHORT_FORMS = {"mark": "type", "engine": "type", "theme": "base"}


def templates() -> dict[str, Path]:
    """The shipped templates by name."""
    folder = Path(str(resources.files("wakeline.specs")))
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def inherit(
    tree: Any, chain: list[Path], faults: list[Fault], dropped: Items | None = None
) -> Keys:
    """`tree` merged over all that it extends.

    `chain` gathers the files, nearest first, and `dropped` the parent's transforms that `tree`
    replaces with a list of its own.
    """
    if not isinstance(tree, Keys):
        message = "a spec is a mapping with keys such as `data` and `mark`."
        position = getattr(tree, "position", None)
        named = f"{chain[-1]}:1:1: {message}" if chain and not position else message
        raise WakelineError([Fault(named, position=position)])
    parent = tree.get("extends")
    if not isinstance(parent, Text):
        return tree
    path = _find(parent)
    if path.resolve() in (seen.resolve() for seen in chain):
        loop = " -> ".join(seen.name for seen in (*chain, path))
        raise _blame(parent, f"templates extend each other in a circle: {loop}. Break it.")
    if len(chain) > MAX_CHAIN:
        raise _blame(parent, f"more than {MAX_CHAIN} templates extend each other. Merge some.")
    base, found = read_yaml(path)
    faults += found
    chain.append(path)
    base = inherit(base, chain, faults)
    used = {match[1] or match[2] for match in REFERENCE.finditer(str(tree))}
    use_own_words(mapping_at(tree, "params"), {*mapping_at(base, "params"), *used})
    faults += _misspelt_params(base, tree)
    if tree.get("charts") is not None:
        if (mark := base.pop("mark", None)) is not None:
            base["charts"] = Items([Keys(mark=mark)])
    elif tree.get("mark") is not None:
        base.pop("charts", None)
    merged = merge(base, tree)
    if dropped is not None and isinstance(kept := tree.get("transforms"), Items):
        names = [_identity(step) for step in merged.get("transforms", kept)]
        steps = base["transforms"] if isinstance(base.get("transforms"), Items) else ()
        dropped += [step for step in steps if _identity(step) not in names]
    return merged


def is_inherit(item: Any) -> bool:
    return item in (INHERIT, {INHERIT: None}, {INHERIT: {}})


def _identity(step: Any) -> Any:
    """The key by which two transforms count as the same step: its name, and its table's."""
    if not isinstance(step, Keys) or len(step) != 1:
        return step
    ((name, options),) = step.items()
    if name in ("filter", "derive"):
        return step
    return (name, options["name"]) if isinstance(options, Keys) and "name" in options else name


def _with_parent(own: Any, parent: Any) -> Any:
    """A list with the parent's items in the place of its first `inherit`."""
    items = own if isinstance(own, Items) else Items([own])
    place = next((n for n, item in enumerate(items) if is_inherit(item)), None)
    if place is None or not isinstance(parent, Items | None):
        return own
    joined = Items([*items[:place], *(parent or ()), *items[place + 1 :]])
    joined.position = own.position
    return joined


def _misspelt_params(base: Keys, tree: Keys) -> list[Fault]:
    """Params that the template lacks and nothing uses: they would silently change nothing."""
    known, given = mapping_at(base, "params"), mapping_at(tree, "params")
    used = {match[1] or match[2] for match in REFERENCE.finditer(f"{base} {tree}")}
    return [
        Fault(
            f"the template has no param '{n}'. {suggest_key(n, known)}", ("params", n), on_key=True
        )
        for n in given
        if n not in known and n not in used
    ]


def merge(base: Keys, over: Keys, path: tuple[str, ...] = ()) -> Keys:
    """Mappings merge key by key; anything else replaces; an empty value removes."""
    merged = Keys()
    merged.position = over.position or base.position
    # Errors point at a key in the nearer file.
    spelt: dict[str, str] = {key: key for key in over if isinstance(key, Text)}
    if not path:
        lists = (key for key in INHERITED_LISTS if key in over)
        over = Keys({**over, **{key: _with_parent(over[key], base.get(key)) for key in lists}})
    for key in {**base, **over}:
        if key not in over or key not in base:
            if key in base or over[key] is not None:
                merged[key] = (over if key in over else base)[key]
            continue
        old, new = base[key], over[key]
        if new is None and not path and key in ("params", "fields"):
            new = Keys()  # a heading whose lines are all commented out
        short = None if path else _SHORT_FORMS.get(key)
        if path == ("params",):
            short = "default"
        if short == "default" and _is_bare_mapping(new, old):
            old, new = merge(old, Keys(default=None)), Keys(default=new)
        if short and (new is not None or path):
            old, new = (v if isinstance(v, Keys) else Keys({short: v}) for v in (old, new))
        if isinstance(old, Keys) and isinstance(new, Keys) and key not in _REPLACED:
            new = merge(old, new, (*path, key))
        if new is not None:
            merged[spelt.get(key, key)] = new
    return merged


def _is_bare_mapping(given: Any, param: Any) -> bool:
    """Whether a mapping is the value of a param that takes one, and not that param's keys."""
    takes_one = isinstance(param, Keys) and (
        isinstance(default := param.get("default"), Keys) or default == "auto"
    )
    return takes_one and isinstance(given, Keys) and not set(given) & set(Param.spec_keys())


def _find(name: Text) -> Path:
    shipped = templates()
    if name in shipped:
        return shipped[name]
    path = (name.folder or Path.cwd()) / name
    try:
        if path.is_file():
            return path
    except OSError:  # a name that no file can have
        pass
    if "/" in name or path.suffix:
        raise _blame(name, f"no template file {path}. Paths are relative to this spec.")
    raise _blame(name, f"no template '{name}'. {suggest(name, shipped)}")


def _blame(name: Text, message: str) -> WakelineError:
    return WakelineError([Fault(message, ("extends",), position=name.position)])
