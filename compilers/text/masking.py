"""Hiding the parts of a name that could identify a person or open an account."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

EMAIL, TOKEN = "[email]", "[token]"

_LOCAL = r"(?:(?!%40|%2F|%3D)[\w.+'%-])"
_EMAIL = re.compile(
    rf"{_LOCAL}{{1,64}}(?:@|%40|%2540)(?!\dx\.)(?:[\w-]{{1,63}}\.){{1,8}}[^\W\d_]{{2,24}}", re.I
)
_SECRET = re.compile(
    r"((?<=[?&;])[\w-]{0,30}?(?:token|secret|passw(?:or)?d|pwd|signature|session(?:_?id)?|api_?key"
    r"|(?<![a-z])(?:key|sig|sid|auth|otp|code))=)[^&;#]+",
    re.I,
)
_SIGNED = re.compile(r"eyJ[\w-]{8,}(?:\.[\w-]*){0,4}")  # a JSON web token
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.I)
_ADDRESS = re.compile("[/?@]|%40")
_RUN = re.compile(r"[A-Za-z0-9_+-]{12,}={0,2}")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+|\d+")


def masked(name: str) -> str:
    """`name` without e-mail addresses, the values of secret parameters, and random-looking parts.

    It goes by form alone, so a user name or a short id stays.
    """
    if "@" in name or "40" in name:
        name = _EMAIL.sub(EMAIL, name)
    name = _UUID.sub(TOKEN, _SIGNED.sub(TOKEN, _SECRET.sub(rf"\1{TOKEN}", name)))
    return _RUN.sub(lambda run: TOKEN if _is_random(run[0]) else run[0], name)


def masks(names: Iterable[str], pages: Iterable[str] = ()) -> dict[str, str]:
    """What to show in place of each name that needs it.

    An id is no secret, so only `pages`, and those `names` that look like addresses, lose tokens.
    """
    addresses = (name for name in names if _ADDRESS.search(name))
    shown = {name: masked(name) for name in dict.fromkeys([*pages, *addresses])}
    changed = [name for name in shown if shown[name] != name]
    return dict(zip(changed, disambiguated(map(shown.__getitem__, changed)), strict=True))


def disambiguated(names: Iterable[str]) -> list[str]:
    """Names that masking made equal, numbered from the second on."""
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return found


def _is_random(run: str) -> bool:
    """Words and dates are long stretches of one kind of character. Random text has short ones."""
    for part in re.split("[_+=-]", run):
        is_hex = len(part) >= 16 and re.fullmatch(r"[0-9a-fA-F]+", part)
        mixed = len(part) >= 16 and len(re.findall(r"[A-Za-z]\d|\d[A-Za-z]", part)) >= 4
        if is_hex or mixed:
            return True
    words = _WORD.findall(run)
    cased = len(re.findall(r"[a-z][A-Z]|[A-Za-z]\d+[A-Za-z]", run))
    return cased >= 3 and sum(map(len, words)) < 2.8 * len(words)
