"""A spec's text with whatever in its URLs may be a secret taken out, so that it can be shown."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from wakeline.grammar.params import REFERENCE

HIDDEN = "REDACTED"
_URL = re.compile(r"[A-Za-z][\w+.-]*://\S+")
_LOGIN = re.compile(r"(?<=://)[^/?]*@")
# Any setting may be a key, whatever it is called. These few only choose a file's form.
_SETTING = re.compile(r"([?&;#])(?!(?:format|output|raw|dl|download)=\w{1,8}(?:[&;#]|$))([^&;#]+)")
_TOKEN = re.compile(r"(?=[\w-]*\d)(?=[\w-]*[A-Za-z])[\w-]{16,}")
_WORDS = re.compile(r"(?:(?:[A-Z]?[a-z]+|[A-Z]+|\d{1,8}|[A-Za-z]\d{1,4})(?:[_-]+|$))+")


def redacted(source: str, tree: Any) -> str:
    """`tree` is the loaded spec, which knows the params that went into its URLs."""
    secrets = set(_pasted(tree))
    pieces, done = [], 0
    for token in yaml.scan(source):
        if isinstance(token, yaml.ScalarToken):
            start, end, value = token.start_mark.index, token.end_mark.index, token.value.strip()
            shown = HIDDEN if value in secrets else _url(value) if _URL.match(value) else value
            written = source[start:end]
            if shown != value:
                written = json.dumps(shown, ensure_ascii=False) + written[len(written.rstrip()) :]
            pieces += [_comments(source[done:start]), written]
            done = end
    return "".join([*pieces, _comments(source[done:])])


def _comments(text: str) -> str:
    return _URL.sub(lambda found: _url(found[0]), text)


def _url(url: str) -> str:
    def setting(found: re.Match[str]) -> str:
        name, equals, value = found[2].partition("=")
        return found[1] + (f"{name}=" if equals and value.strip("=") else "") + HIDDEN

    def token(found: re.Match[str]) -> str:
        return found[0] if _WORDS.fullmatch(found[0]) else HIDDEN

    scheme, _, rest = _LOGIN.sub("", url, count=1).partition("://")
    host = re.split("[/?#;]", rest)[0]
    return f"{scheme}://{host}{_TOKEN.sub(token, _SETTING.sub(setting, rest[len(host) :]))}"


def _pasted(node: Any) -> Iterator[str]:
    """The values of params that stand in a hidden part of some URL."""
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _pasted(child)
    elif (template := getattr(node, "template", None)) and _URL.match(node):
        for found in REFERENCE.finditer(template):
            value = str(node.bindings.get(found[1] or found[2]) or "")
            if value and str(node).count(value) > _url(node).count(value):
                yield value
