"""Fill the option tables in docs/ from the models: `python tools/option_tables.py`.

A table stands between `<!-- options: NAME -->` and `<!-- /options -->`, where NAME is a mark, a
transform, or one of `SECTIONS`. A mark that has a transform's name is `mark NAME`.
"""

import re
from datetime import timedelta
from pathlib import Path
from typing import Literal, get_args, get_origin

from wakeline.compilers import MARKS
from wakeline.grammar.annotation import Annotation
from wakeline.grammar.charts import ChartOptions
from wakeline.grammar.options import Options, spell_duration
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Bindings, Fields, Spec
from wakeline.grammar.style import Nouns, ThemeOptions
from wakeline.transforms import TRANSFORMS
from wakeline.transforms.conversion.conditions import EventFilter

DOCS = Path(__file__).parent.parent / "docs"
SECTIONS = {
    "spec": Spec,
    "chart": ChartOptions,
    "data": Source,
    "fields": Fields,
    "annotations": Annotation,
    "nouns": Nouns,
    "theme": ThemeOptions,
}
DESCRIBED_APART = Source | Bindings | EventFilter
KEYS_DESCRIBED_APART = {"annotations", "nouns", "theme", "metrics"}  # `metrics` under `aggregate`
BLOCK = re.compile(r"<!-- options: ([\w -]+) -->.*?<!-- /options -->", re.DOTALL)


def parts(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from parts(argument)


def spelt(value):
    if isinstance(value, timedelta):
        return spell_duration(value)
    if isinstance(value, tuple):
        return f"[{', '.join(map(spelt, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def rows(model, prefix=""):
    for name, field in model.model_fields.items():
        inside, key = list(parts(field.annotation)), prefix + (field.alias or name)
        meaning = " ".join(model.descriptions()[name].split())
        if choices := [c for part in inside if get_origin(part) is Literal for c in get_args(part)]:
            meaning += f" Values: {', '.join(f'`{choice}`' for choice in choices)}."
        blank = field.default_factory or field.default in (None, (), "")
        blank = blank or isinstance(field.default, Options)
        default = (
            "required" if field.is_required() else "" if blank else f"`{spelt(field.default)}`"
        )
        yield (
            "| " + " | ".join(c.replace("|", r"\|") for c in (f"`{key}`", default, meaning)) + " |"
        )
        for part in inside:
            nested = isinstance(part, type) and issubclass(part, Options)
            if nested and not issubclass(part, DESCRIBED_APART) and key not in KEYS_DESCRIBED_APART:
                keyed = any(get_origin(other) is dict for other in inside)
                yield from rows(part, f"{key}.NAME." if keyed else f"{key}.")


def table(match):
    name = match[1]
    vocabulary = TRANSFORMS if name in TRANSFORMS.entries else MARKS
    model = SECTIONS.get(name) or vocabulary.model(name.removeprefix("mark "))
    lines = ["| Option | Default | Meaning |", "|---|---|---|", *rows(model)]
    return "\n".join([f"<!-- options: {name} -->", "", *lines, "", "<!-- /options -->"])


def filled(page):
    return BLOCK.sub(table, page)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(filled(path.read_text(encoding="utf-8")), encoding="utf-8")
