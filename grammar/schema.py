"""The JSON Schema of a spec, generated from the option models for editors to complete from."""

from __future__ import annotations

import json
from typing import Any

from pydantic.json_schema import models_json_schema

from wakeline.grammar.charts import MAX_CHARTS, ChartOptions
from wakeline.grammar.options import Options
from wakeline.grammar.spec import roles_of, spec_with
from wakeline.grammar.templates import INHERIT, INHERITED_LISTS
from wakeline.grammar.vocabulary import Vocabulary

_PARAM = {"type": "string", "pattern": r"\$", "description": "A param, as $name."}
_INHERIT = {"const": INHERIT, "description": "The list of the template that this spec extends."}


def json_schema(transforms: Vocabulary[Any], marks: Vocabulary[Any]) -> dict[str, Any]:
    steps, drawings = transforms.models(), marks.models()
    top = spec_with(roles_of([*steps.values(), *drawings.values()]))
    models: list[type[Options]] = [top, ChartOptions, *steps.values(), *drawings.values()]
    refs, bundle = models_json_schema([(model, "validation") for model in models])
    definitions = json.loads(json.dumps(bundle["$defs"]), object_hook=_count_items)

    def name_of(model: type[Options]) -> str:
        return str(refs[model, "validation"]["$ref"]).rpartition("/")[2]

    def word(name: str, model: type[Options]) -> dict[str, Any]:
        return {"const": name, "description": definitions[name_of(model)].get("description", "")}

    for definition in definitions.values():
        _allow_params(definition)
    named = {
        name: {
            "description": word(name, model)["description"],
            "anyOf": [refs[model, "validation"], {"type": "null"}],
        }
        for name, model in steps.items()
    }
    for name, model in drawings.items():
        definitions[name_of(model)]["properties"]["type"] = word(name, model)
    spec = definitions.pop(name_of(top))
    spec["properties"]["transforms"] = {
        "description": "Steps that reduce the log, in order.",
        "type": "array",
        "items": {
            "anyOf": [
                *(word(name, model) for name, model in steps.items()),
                {
                    "type": "object",
                    "properties": named,
                    "additionalProperties": False,
                    "minProperties": 1,
                    "maxProperties": 1,
                },
            ]
        },
    }
    # `type` is not required, since a spec may inherit it.
    spec["properties"]["mark"] = {
        "description": "How to draw the result: a mark's name, or its options with `type`.",
        "anyOf": [
            *(word(name, model) for name, model in drawings.items()),
            *(refs[model, "validation"] for model in drawings.values()),
            _PARAM,
        ],
    }
    for key in ("transforms", "mark"):  # each of `charts` has them too
        definitions[key] = spec["properties"][key]
        same = {"description": definitions[key]["description"], "$ref": f"#/$defs/{key}"}
        spec["properties"][key] = definitions[name_of(ChartOptions)]["properties"][key] = same
    spec["properties"]["charts"] = {
        "description": "Several charts and texts from one read, in place of `mark`.",
        "type": "array",
        "items": refs[ChartOptions, "validation"],
        "minItems": 1,
        "maxItems": MAX_CHARTS,
    }
    for key in INHERITED_LISTS:
        listed = definitions["transforms"] if key == "transforms" else spec["properties"][key]
        listed = next((form for form in listed.get("anyOf", ()) if "items" in form), listed)
        listed["items"] = {"anyOf": [*listed["items"].get("anyOf", [listed["items"]]), _INHERIT]}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **spec,
        "title": "Wakeline spec",
        "$defs": definitions,
    }


def _count_items(rule: dict[str, Any]) -> dict[str, Any]:
    """Fix the schema of `OneOrMore`, whose item limit pydantic writes as a string's length."""
    listed = next((one for one in rule.get("anyOf", ()) if one.get("type") == "array"), None)
    for end in ("min", "max"):
        if listed and f"{end}Length" in rule:
            listed[f"{end}Items"] = rule.pop(f"{end}Length")
    return rule


def _allow_params(definition: dict[str, Any]) -> None:
    for form in definition.get("anyOf", [definition]):
        for key, option in form.get("properties", {}).items():
            notes = {k: option[k] for k in ("description", "default") if k in option}
            rule = {k: v for k, v in option.items() if k not in notes and k != "title"}
            if "items" in rule:
                rule["items"] = {"anyOf": [rule["items"], _PARAM]}
            form["properties"][key] = {**notes, "anyOf": [rule, _PARAM]}
