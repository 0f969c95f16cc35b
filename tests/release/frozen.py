"""The released values, the corrections to them, and what it takes to keep one.

A subject, such as `commands` or `tables/site-map`, is a mapping from names to a few facts each.
Each release has its own values for it, and its own corrections to them.
"""

import hashlib
import math
from pathlib import Path

import yaml

from tests.release.schema import uncovered

RELEASED = Path(__file__).parent / "released"
CORRECTIONS = Path(__file__).parent / "corrections"
NOISE = 1e-6  # of the sum of a column's absolute values


def subjects():
    paths = (
        p.relative_to(values)
        for values in RELEASED.glob("*/values")
        for p in values.rglob("*.yaml")
    )
    return sorted({path.with_suffix("").as_posix() for path in paths})


def releases(subject):
    """Those that hold values for it."""
    return sorted(path.name for path in RELEASED.iterdir() if _values(path.name, subject).exists())


def _values(release, subject):
    return RELEASED / release / "values" / f"{subject}.yaml"


def seal(release):
    """A digest of all that is held of a release."""
    digest = hashlib.sha256()
    for path in sorted(path for path in (RELEASED / release).rglob("[!.]*") if path.is_file()):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def read(path):
    return yaml.load(
        path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    )


def lines(values, indent=""):
    """YAML with one line for each name."""
    style = {"default_flow_style": True, "sort_keys": False, "width": math.inf}
    pairs = (yaml.safe_dump({name: facts}, **style).strip()[1:-1] for name, facts in values.items())
    return "".join(f"{indent}{pair}\n" for pair in pairs)


def expected(release, subject):
    """The released values, with their corrections laid over them in order."""
    values, path = read(_values(release, subject)), CORRECTIONS / release / f"{subject}.yaml"
    for correction in read(path) if path.exists() else ():
        _require_reason(correction.get("corrects"))
        if unknown := correction["values"].keys() - values.keys():
            raise ValueError(f"{path.name} corrects what was never released: {sorted(unknown)}")
        values |= correction["values"]
    return values


def record(release, subject, now, reason):
    """Add the values that differ to the subject's corrections, and return what differed."""
    _require_reason(reason)
    broken = differences(expected(release, subject), now)
    if gone := [name for name in broken if name not in now]:
        raise ValueError(f"{subject} has lost {', '.join(gone)}. A removal corrects nothing.")
    if broken:
        path = CORRECTIONS / release / f"{subject}.yaml"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            file.write(f"- {lines({'corrects': reason})}  values:\n")
            file.write(lines({name: now[name] for name in broken}, "    "))
    return broken


def assert_kept(release, subject, now):
    if broken := differences(expected(release, subject), now):
        raise AssertionError(
            "\n  ".join([f"{subject} differs from release {release}:", *broken.values()])
            + "\nRestore it. Or, if the release was wrong, say how:\n"
            + f'  python -m tests.release {subject} "the wrong result that this corrects"'
        )


def differences(values, now):
    """A line for each name whose facts no longer hold. Anything added is no difference."""
    broken = {}
    for name, facts in values.items():
        if name not in now:
            broken[name] = f"{name} is gone"
        elif changes := list(_changes(facts, now[name])):
            broken[name] = f"{name}: {'; '.join(changes)}"
    return broken


def _changes(facts, now):
    for fact in dict.fromkeys([*facts, *(key for key in _LIMITS if key in now)]):
        old, new = facts.get(fact), now.get(fact)
        if fact == "accepts":
            if lost := uncovered(old, new):
                yield f"no longer accepts {lost}, only {new}"
        elif fact in ("sum", "size", "weighted") and "size" in facts and new is not None:
            if not abs(new - old) <= NOISE * facts["size"] + 1e-9:
                yield f"{fact} was {old}, is {new}"
        elif not _RULES.get(fact, lambda old, new: old == new)(old, new):
            yield f"{fact} was {old}, is {new}"


def _includes(old, new):
    return all(value in (new or ()) for value in old or ())


# Facts that may widen. All others stay equal.
_RULES = {
    "has": _includes,
    "defaults": lambda old, new: _includes(old, new) and bool(old) == bool(new),
    "needs": lambda old, new: _includes(new, old),
    "repeats": lambda old, new: new or not old,
    "choices": lambda old, new: new is None or (old is not None and _includes(old, new)),
    "min": lambda old, new: new is None or (old is not None and new <= old),
    "max": lambda old, new: new is None or (old is not None and new >= old),
}
_LIMITS = ("defaults", "needs", "choices", "min", "max")  # to gain one of these is a change too


def _require_reason(reason):
    if len(str(reason or "").split()) < 5:
        raise ValueError("a correction needs a sentence that names the wrong result.")
