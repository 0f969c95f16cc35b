"""How a chart looks and speaks: its theme, the user's nouns, and the locale."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
    create_model,
)

from wakeline.grammar.document import Keys, Text, mapping_at, read_yaml
from wakeline.grammar.errors import Fault, WakelineError, suggest
from wakeline.grammar.options import Name, OneOrMore, Options
from wakeline.grammar.templates import merge

BASES = ("light", "dark")
_HEX = "#([0-9a-fA-F]{3}){1,2}"


def _colour(value: Any) -> str:
    if value is None:
        raise ValueError('a colour needs quotes, as in "#b3261e", since # starts a comment.')
    if not re.fullmatch(_HEX, str(value)):
        raise ValueError(f"'{value}' is not a colour. Write it in hex, as in \"#b3261e\".")
    digits = str(value)[1:].lower()
    return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


def _base(value: Any) -> Any:
    if value not in BASES:
        raise ValueError(f"`theme` cannot be '{value}'. {suggest(str(value), BASES)}")
    return value


def _families(value: Any) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else str(value).split(",")
    names = tuple(str(name).strip(" '\"") for name in listed)
    if len(names) > 10 or not all(re.fullmatch(r"[^\W\d][\w -]{0,60}", name) for name in names):
        raise ValueError("a font is the name of a family, or a few, as in [Inter, Verdana].")
    return names


_IN_HEX = WithJsonSchema({"type": "string", "pattern": f"^{_HEX}$"})
Colour = Annotated[str, PlainValidator(_colour), _IN_HEX]
Stops = Annotated[tuple[Colour, ...], Field(min_length=2, max_length=32)]


class Ramps(Options):
    """Colours to pass through, two or more."""

    sequential: Stops | None = None
    """From little to much: loyalty levels, and numbers in a tree."""
    heat: Stops | None = None
    """From ordinary to salient, in a knotline."""
    positive: Stops | None = None
    """From strong to weak: a river's upper half, and gains."""
    negative: Stops | None = None
    """From strong to weak: a river's lower half, and losses."""
    flows: Stops | None = None
    """From small to large flows on a map."""


class ThemeOptions(Options):
    """A house style. A bare string is `base`."""

    short_form = "base"

    base: Annotated[
        Literal["light", "dark"],
        BeforeValidator(_base),
        WithJsonSchema({"anyOf": [{"enum": [*BASES]}, {"type": "string"}]}),
    ] = "light"
    """The theme to start from. It may also be the path of a file with these same keys."""
    font: Annotated[
        tuple[str, ...],
        PlainValidator(_families),
        WithJsonSchema({"type": ["string", "array"], "items": {"type": "string"}}),
    ] = ()
    """Font families, in order of preference. Readers who have none of them get Arial."""
    accent: Annotated[str | None, PlainValidator(_colour), _IN_HEX] = None
    """The colour of a selection."""
    colors: dict[Name, Colour] = Field(default_factory=dict)
    """A fixed colour for a provider, topic or category, by its name."""
    categories: Annotated[tuple[Colour, ...], OneOrMore(), Field(max_length=32)] = ()
    """The colours that other names get, in order."""
    ramps: Ramps = Field(default_factory=Ramps)
    """Colour scales."""


def with_house_file(tree: Keys, files: list[Path], faults: list[Fault]) -> tuple[Keys, set[str]]:
    """`tree` with its theme laid over the house file that it names, and that file's named colours.

    A house file serves many charts, so its colours may be for names that one chart lacks.
    """
    theme = tree.get("theme")
    own = theme if isinstance(theme, Keys) else Keys(base=theme)
    base = own.get("base")
    if not isinstance(base, Text) or base in BASES or not ("/" in base or "." in base):
        return tree, set()
    path = (base.folder or Path.cwd()) / base
    try:
        house, found = read_yaml(path)
    except WakelineError as error:
        house = Keys()
        found = [
            Fault(f.message, ("theme",), position=f.position or base.position) for f in error.faults
        ]
    files.append(path)
    faults += found
    if not isinstance(house, Keys):
        message = f"{path.name} is not a theme. It holds keys such as `base` and `accent`."
        faults.append(Fault(message, ("theme",), position=base.position))
        house = Keys()
    over = Keys((key, value) for key, value in own.items() if key != "base")
    over.position = own.position
    colours, stated = (mapping_at(theme, "colors") for theme in (house, own))
    styled = Keys(tree)
    styled.position, styled["theme"] = tree.position, merge(house, over, ("theme",))
    return styled, set(colours) - set(stated)


NOUNS = {
    "user": "Who acts: a household, a visitor.",
    "session": "A stretch of activity: a trip, a visit.",
    "event": "One row of the log.",
    "provider": "What is used: a brand, a plan.",
    "seller": "Who has a knotline: a vendor, a store.",
    "buyer": "Who is on the other side of a transaction.",
    "transaction": "A payment, an order line.",
    "category": "What kind of thing is sold.",
    "topic": "What a post is about: a tag, a component.",
    "post": "A question, a commit, a headline.",
    "place": "A station, an airport, a country.",
    "move": "What a map counts: a flight, a refugee.",
    "page": "A node of a tree: a screen, a step.",
    "click": "A step from one page to another.",
    "amount": "What the money is: revenue, spend. By default, its column's name.",
}


def plural(noun: str) -> str:
    if re.search("[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "z", "ch", "sh")) else "s")


def _both_forms(value: Any) -> tuple[str, str]:
    forms = [value, plural(value)] if isinstance(value, str) else value
    if not (isinstance(forms, list | tuple) and len(forms) == 2):
        raise ValueError("a noun is one word, or its two forms, as in [person, people].")
    if not all(isinstance(form, str) and 0 < len(form.strip()) <= 40 for form in forms):
        raise ValueError("each form of a noun is from 1 to 40 characters long.")
    return " ".join(forms[0].split()), " ".join(forms[1].split())


_TEXT = {"type": "string"}
Noun = Annotated[
    tuple[str, str],
    PlainValidator(_both_forms),
    WithJsonSchema(
        {"anyOf": [_TEXT, {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}]}
    ),
]
_FIELDS: dict[str, Any] = {
    name: (Noun | None, Field(None, description=meaning)) for name, meaning in NOUNS.items()
}
Nouns = create_model("Nouns", __base__=Options, __doc__="The chart's words for things.", **_FIELDS)


def _known_locale(name: str) -> str:
    from babel import Locale, UnknownLocaleError, localedata

    try:
        if re.fullmatch(r"[A-Za-z0-9_]{2,20}", name) and name != "root":
            return str(Locale.parse(name))
    except (UnknownLocaleError, ValueError):
        pass
    known = sorted(one.replace("_", "-") for one in localedata.locale_identifiers())
    hint = suggest(name.replace("_", "-"), known)
    hint = hint if hint.startswith("Did") else "Write it as in en-GB, de or pt-BR."
    raise ValueError(f"no locale '{name.replace('_', '-')}'. {hint}")


LocaleName = Annotated[
    str,
    BeforeValidator(lambda name: name.replace("-", "_") if isinstance(name, str) else name),
    AfterValidator(_known_locale),
]
