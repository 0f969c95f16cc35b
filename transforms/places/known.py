"""Places that need no table: countries, US states and airports, by name or code."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import pandas as pd

from wakeline.grammar.diagnostics import listed
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.spec import KnownPlaces
from wakeline.transforms.places import atlas

_ENOUGH = 0.75  # of the names; nearly half of all three-letter codes are some airport's
_BY_CHANCE = 0.001
_NOUNS = {"countries": "countries", "us-states": "US states", "airports": "airports"}
_ALSO = {
    "BO": "Bolivia (Plurinational State of)",
    "CD": "DRC|DR Congo|Democratic Republic of the Congo|Dem. Rep. of the Congo|Congo, Dem. Rep."
    "|Congo (Kinshasa)|Zaire",
    "CG": "Congo|Republic of the Congo|Congo, Rep.|Congo (Brazzaville)",
    "CI": "Ivory Coast",
    "CV": "Cape Verde",
    "EG": "Egypt, Arab Rep.",
    "GB": "UK|Great Britain|Britain",
    "GR": "EL",
    "IR": "Iran, Islamic Rep.|Iran (Islamic Rep. of)",
    "KR": "Korea, Rep.|Republic of Korea|Rep. of Korea",
    "MM": "Burma",
    "SY": "Syrian Arab Rep.",
    "SZ": "Swaziland",
    "TL": "East Timor",
    "TR": "Turkey",
    "TZ": "United Rep. of Tanzania",
    "VA": "Vatican|Holy See",
    "XK": "XKK|KOS",
}
_PLAIN = {
    "CD": "DR Congo",
    "CG": "Congo",
    "HK": "Hong Kong",
    "MM": "Myanmar",
    "MO": "Macao",
    "PS": "Palestine",
}


class Match(NamedTuple):
    code: str
    name: str
    lat: float
    lon: float
    region: str | None = None


def locate(
    names: pd.Series, kind: KnownPlaces | None, locale: str | None
) -> tuple[KnownPlaces, pd.DataFrame, dict[str, str]]:
    """The kind of place that the names are, a row for each place, and its other spellings.

    A place's id is its busiest spelling.

    `names` holds the traffic of each, by name. Without `kind`, the one that matches most wins.
    """
    kinds = [kind] if kind else list(_MATCHERS)
    found = {one: _MATCHERS[one](list(names.index), locale) for one in kinds}
    best, *others = sorted(found, key=lambda one: -len(found[one]))
    matches = found[best]
    share, traffic = len(matches) / len(names), names[list(matches)].sum() / (names.sum() or 1)
    if kind and not matches:
        message = f"none of the places ({listed(names.index)}) is among the {_NOUNS[kind]}."
        raise WakelineError(f"{message} Check `fields`.", at=("places", "known"), rooted=True)
    if not kind and share < _ENOUGH and (share < 0.5 or traffic < 0.95):
        raise WakelineError(
            f"the places have no coordinates, and are not countries, US states or airports "
            f"({listed(name for name in names.index if name not in matches)}). Add a table of "
            "them, as in `places: stores.csv`, or bind columns of the data in `fields`: lat and "
            "lon, or origin-lat, origin-lon, destination-lat and destination-lon.",
            at=("places",),
            rooted=True,
        )
    if others and len(found[rival := others[0]]) == len(matches):
        both = next((name for name in matches if name in found[rival]), next(iter(matches)))
        raise WakelineError(
            f"the places could be {_NOUNS[best]} or {_NOUNS[rival]}, as '{both}' could. Say which "
            f"with `places: {{known: {best}}}` or `places: {{known: {rival}}}`.",
            at=("places",),
            rooted=True,
        )
    if not kind and best == "countries":
        _check_codes(list(names.index), matches)
    busiest = names[list(matches)].sort_values(ascending=False, kind="stable").index
    frame = pd.DataFrame([matches[name] for name in busiest]).assign(place=busiest)
    ids = frame.groupby("code")["place"].transform("first")
    other = frame["place"] != ids
    places = frame.loc[~other, ["place", "name", "region", "lat", "lon"]].sort_values("place")
    return best, places, dict(zip(frame["place"][other], ids[other], strict=True))


def _check_codes(names: Sequence[str], matches: Mapping[str, Match]) -> None:
    """Over a third of all two-letter codes are some country's, so those alone prove little.

    They must all match, or more than chance gives. No country's provinces may fit them better.
    """
    if any(len(_key(name)) > 2 for name in matches):
        return
    import pycountry
    from scipy import special

    codes = {name.upper() for name in names if len(name) == 2}
    matched = len(codes & {name.upper() for name in matches})
    provinces = Counter(one.country_code for one in pycountry.subdivisions if one.code[3:] in codes)
    by_chance = special.bdtrc(matched - 1, len(codes), len(atlas.areas("countries")) / 26**2)
    rival, fitting = max(provinces.items(), key=lambda pair: pair[::-1], default=("", 0))
    if fitting > matched:
        cause = f"more of them are parts of {_country_index(None)[1].get(rival, rival)}"
    elif matched < len(codes) and by_chance > _BY_CHANCE:
        cause = f"others are not ({listed(name for name in names if name not in matches)})"
    else:
        return
    raise WakelineError(
        f"the places have no coordinates. Some are codes of countries ({listed(matches)}), but "
        f"{cause}. Add a table of them, as in `places: stores.csv`, or say that they are countries "
        "with `places: {known: countries}`.",
        at=("places",),
        rooted=True,
    )


def country_codes(places: pd.DataFrame, known: bool) -> list[str | None]:
    """Each place's country. Those of a user's table must have its code or name, and lie near it."""
    if known:
        codes = {
            name: match.code for name, match in _countries(list(places["place"]), None).items()
        }
        return [codes.get(place) for place in places["place"]]
    areas = atlas.areas("countries")
    index = {key: code for code, a in areas.items() for key in (code, a.alpha_3, a.name)}
    return [
        code if code and abs(areas[code].lat - lat) + abs(areas[code].lon - lon) < 30 else None
        for place, lat, lon in zip(places["place"], places["lat"], places["lon"], strict=True)
        for code in [index.get(place)]
    ]


def _key(name: str) -> str:
    """Without case, accents, punctuation, articles or the star of a footnote."""
    name = re.sub(r"(?<=[^*]{4})\*$", "", name)
    plain = unicodedata.normalize("NFKD", name.replace("&", " and ")).casefold()
    plain = re.sub(r"\bsaint\b", "st", re.sub(r"\bthe\b", "", plain))
    return re.sub(r"[\W_]+", "", plain) if "*" not in name else name


@cache
def _country_index(locale: str | None) -> tuple[dict[str, str], Mapping[str, str]]:
    """The code for each spelling, and the name to show for each code."""
    import pycountry
    from babel import Locale

    areas, english = atlas.areas("countries"), Locale("en").territories
    local = Locale.parse(locale).territories if locale else english
    spellings = {
        code: [
            code,
            a.alpha_3,
            a.name,
            english.get(code),
            local.get(code),
            *_ALSO.get(code, "").split("|"),
        ]
        for code, a in areas.items()
    }
    for country in pycountry.countries:
        forms = (getattr(country, form, None) for form in ("name", "official_name", "common_name"))
        spellings.get(country.alpha_2, []).extend(forms)
    index = {_key(name): code for code, names in spellings.items() for name in names if name}
    return index, {**local, **(_PLAIN if (locale or "en").startswith("en") else {})}


def _countries(names: Sequence[str], locale: str | None) -> dict[str, Match]:
    """`NA` is Namibia, but `N/A` is not."""
    (index, shown), areas = _country_index(locale), atlas.areas("countries")
    keys = {name: _key(name) for name in names if not re.fullmatch(r"(?i)\W*n\W+a\W*", name)}
    codes = {name: index[key] for name, key in keys.items() if key in index}
    return {
        name: Match(code, shown.get(code, areas[code].name), areas[code].lat, areas[code].lon)
        for name, code in codes.items()
    }


def _states(names: Sequence[str], locale: str | None) -> dict[str, Match]:
    index = {
        _key(spelling): Match(code, area.name, area.lat, area.lon)
        for code, area in atlas.areas("states").items()
        for spelling in (code, f"US-{code}", area.name, *["Washington DC"] * (code == "DC"))
    }
    return {name: index[key] for name in names if (key := _key(name)) in index}


def _airports(names: Sequence[str], locale: str | None) -> dict[str, Match]:
    """An airport is named by its city, and by its code too where the city has several."""
    if not any(len(name) == 3 for name in names):
        return {}
    import airportsdata

    airports = airportsdata.load("IATA")
    found = {name: airports[name.upper()] for name in names if name.upper() in airports}
    cities = Counter({airport["iata"]: airport["city"] for airport in found.values()}.values())
    return {
        name: Match(
            a["iata"],
            a["city"] if a["city"] and cities[a["city"]] == 1 else f"{a['city']} {name}".strip(),
            a["lat"],
            a["lon"],
        )
        for name, a in found.items()
    }


_MATCHERS: dict[KnownPlaces, Callable[[Sequence[str], str | None], dict[str, Match]]] = {
    "countries": _countries,
    "us-states": _states,
    "airports": _airports,
}
