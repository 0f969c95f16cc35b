"""Folding pages that differ only in an id or a slug into one, such as `/item/:id`."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

_IDS, _SLUGS, _NAMES = 8, 20, 50  # siblings, from which each kind is folded
_DEEPEST = 12
_ID = re.compile(
    r"(?:\d+|(?=[a-f-]*\d)[0-9a-f-]{8,}|[a-z]{1,4}_?\d{3,}|(?=(?:[a-z_]*\d){3})\w{8,})(?:\.\w{2,5})?",
    re.IGNORECASE,
)
_SLUG = re.compile(r"[^\W_][-_][^\W_]")


@dataclass(frozen=True)
class Fold:
    """What is folded directly below one folder."""

    ids: bool
    slugs: bool
    names: bool
    """Plain words too, as under `/tag`."""
    kept: tuple[str, ...] = ()
    """Slugs that are busy enough to stay pages of their own."""

    def apply(self, part: str) -> str:
        if _ID.fullmatch(part) and (self.ids or self.names):
            return ":id"
        folds = self.names or (self.slugs and _SLUG.search(part))
        return ":slug" if folds and part not in self.kept else part


def folded(page: str, folds: Mapping[str, Fold]) -> str:
    if not folds or not page.startswith("/"):
        return page
    path, mark, query = page.partition("?")
    done = ""
    for part in path.split("/")[1:]:
        done += "/" + (folds[done].apply(part) if part and done in folds else part)
    return done + mark + query


def find_folds(views: Mapping[str, int]) -> dict[str, Fold]:
    """By folder, from the top down, so that the children of folded pages are siblings too."""
    total, folds = sum(views.values()), dict[str, Fold]()
    waiting = [
        ("", page.partition("?")[0].split("/")[1:], count)
        for page, count in views.items()
        if page.startswith("/") and page != "/"
    ]
    for _ in range(_DEEPEST):
        siblings: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for folder, parts, count in waiting:
            siblings[folder][parts[0]] += count
        for folder, counts in siblings.items():
            if len(counts) >= _IDS and (fold := _fold(counts, total, top=not folder)):
                folds[folder] = fold
        waiting = [
            (f"{folder}/{folds[folder].apply(first) if folder in folds else first}", rest, count)
            for folder, (first, *rest), count in waiting
            if rest
        ]
    return folds


def _fold(counts: Counter[str], total: int, top: bool) -> Fold | None:
    words = {part: count for part, count in counts.items() if not _ID.fullmatch(part)}
    ids = len(counts) - len(words) >= _IDS
    slugs = sum(bool(_SLUG.search(part)) for part in words) >= _SLUGS
    names = len(words) >= _NAMES and not top
    busy = max(total / 100, 3 * sum(words.values()) / max(len(words), 1))
    kept = tuple(sorted(part for part, count in words.items() if count >= busy))
    return Fold(ids, slugs, names, kept) if ids or slugs or names else None
