"""A JSON Schema as one entry for each key path, so that classes may be renamed, split or shared.

`a.b` is a key, `a[]` an item, `a.*` a value under any name, and `mark(flow)` the mark of that type.
An entry lists the forms that it `accepts`: a type, `$param`, values (`is`), or a type with limits.
"""

import math
import re

_TEXT = ["string", "number", "boolean"]
_ANY = [*_TEXT, "array", "object", "null"]
_LIMITS = {
    **dict.fromkeys(("minimum", "minItems", "minLength", "minProperties"), "min"),
    **dict.fromkeys(("maximum", "maxItems", "maxLength", "maxProperties"), "max"),
    "exclusiveMinimum": "above",
    "exclusiveMaximum": "below",
    "pattern": "pattern",
    "required": "needs",
}
# Patterns cannot be compared, so a new one must match those of these that the released one did.
_SPELLINGS = [
    *(f"2{unit}" for unit in ("ms", "s", "m", "min", "h", "d", "w", "km", "ft", "mi")),
    *("1.5h", "1.5 km", "30 min", "1h30m", "1h 30m", "999999999m", "DATABASE_URL", "_db2"),
]


def entries(schema):
    found = {}

    def alternatives(node, seen):
        if "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            if name not in seen:
                rest = {key: value for key, value in node.items() if key != "$ref"}
                yield from alternatives(schema["$defs"][name] | rest, (*seen, name))
        elif options := node.get("anyOf") or node.get("oneOf"):
            outer = {key: node[key] for key in (*_LIMITS, "default") if node.get(key) is not None}
            for option in options:
                yield from alternatives(option if _is_param(option) else option | outer, seen)
        else:
            yield node, seen

    def walk(path, node, seen):
        for rule, inside in alternatives(node if isinstance(node, dict) else {}, seen):
            entry = found.setdefault(path, {"accepts": []})
            entry["accepts"] += [form for form in _forms(rule) if form not in entry["accepts"]]
            default = rule.get("default")
            if default not in (None, "", [], {}, *entry.get("defaults", ())):
                entry.setdefault("defaults", []).append(default)
            keys = rule.get("properties", {})
            kinds = [kind.get("const") for kind, _ in alternatives(keys.get("type", {}), ())]
            owner = f"{path}({kinds[0]})" if kinds[0] else path
            for key, child in keys.items():
                walk(f"{owner}.{key}".lstrip("."), child, inside)
            for child in (*rule.get("prefixItems", ()), *filter(None, [rule.get("items")])):
                walk(f"{path}[]", child, inside)
            if isinstance(rule.get("additionalProperties"), dict):
                walk(f"{path}.*", rule["additionalProperties"], inside)
            if "propertyNames" in rule:
                walk(f"{path} (names)", rule["propertyNames"], inside)

    walk("", schema, ())
    return {path or "(spec)": entry for path, entry in found.items()}


def uncovered(released, now):
    """Those of the released forms that no form of today takes in."""
    forms = [one for form in now for one in _spelt_out(form)]
    return [
        old
        for form in released
        for old in _spelt_out(form)
        if not any(_covers(new, old) for new in forms)
    ]


def _is_param(rule):
    return rule.get("pattern") == r"\$"


def _forms(rule):
    if _is_param(rule):
        return ["$param"]
    if "const" in rule or "enum" in rule:
        return [{"is": rule.get("enum") or [rule["const"]]}]
    kinds = rule.get("type", _ANY)
    limits = {name: rule[key] for key, name in _LIMITS.items() if key in rule}
    kinds = ["text"] if kinds == _TEXT else [kinds] if isinstance(kinds, str) else kinds
    return [{"type": kind, **limits} if limits else kind for kind in kinds]


def _spelt_out(form):
    form = {"type": form} if isinstance(form, str) else form
    if "is" in form:
        return [{"is": value} for value in form["is"]]
    return [form | {"type": kind} for kind in _TEXT] if form["type"] == "text" else [form]


def _covers(new, old):
    if "is" in new:
        return new == old
    if "is" in old:
        value = old["is"]
        if isinstance(value, str):
            return new["type"] == "string" and bool(re.search(new.get("pattern", ""), value))
        old = {"type": "integer", "min": value, "max": value}
    if old["type"] == "$param" and new == {"type": "string"}:
        return True
    if new["type"] != old["type"] and (new["type"], old["type"]) != ("number", "integer"):
        return False
    if new.get("pattern") not in (None, old.get("pattern")):
        spellings = [text for text in _SPELLINGS if re.search(old.get("pattern", ""), text)]
        if "pattern" not in old or not all(re.search(new["pattern"], text) for text in spellings):
            return False
    (low, high), (old_low, old_high) = _range(new), _range(old)
    needs_no_more = set(new.get("needs", ())) <= set(old.get("needs", ()))
    return low <= old_low and high >= old_high and needs_no_more


def _range(form):
    low = math.nextafter(form["above"], math.inf) if "above" in form else -math.inf
    high = math.nextafter(form["below"], -math.inf) if "below" in form else math.inf
    return form.get("min", low), form.get("max", high)
