"""Folding pages that differ only in an id or a slug into one, such as `/item/:id`."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

_MIN_IDS, _MIN_SLUGS, _MIN_NAMES = 8, 20, 50  # siblings, from which each kind is folded
_MAX_DEPTH = 12
_MAIN_SLUGS = 10  # keep their names where slugs are most of a site
_MAX_BROKEN = 100
FOLDED = r"/:(?:id|slug)(?:[/?]|$)"
"""Matches the name of a page that stands for many."""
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
    """Those that stay pages of their own, because they are busy or broken."""

    def apply(self, part: str) -> str:
        if part in self.kept:
            return part
        if _ID.fullmatch(part) and (self.ids or self.names):
            return ":id"
        folds = self.names or (self.slugs and _SLUG.search(part))
        return ":slug" if folds else part


def folded(page: str, folds: Mapping[str, Fold]) -> str:
    if not folds or not page.startswith("/"):
        return page
    path, mark, query = page.partition("?")
    done = ""
    for part in path.split("/")[1:]:
        done += "/" + (folds[done].apply(part) if part and done in folds else part)
    return done + mark + query


def find_folds(views: Mapping[str, int], broken: Collection[str] = ()) -> dict[str, Fold]:
    """By folder, from the top down, so that the children of folded pages are siblings too."""
    total, folds = sum(views.values()), dict[str, Fold]()
    waiting = [
        ("", page.partition("?")[0].split("/")[1:], count, page in broken)
        for page, count in views.items()
        if page.startswith("/") and page != "/"
    ]
    for _ in range(_MAX_DEPTH):
        siblings: defaultdict[str, Counter[str]] = defaultdict(Counter)
        working: defaultdict[str, set[str]] = defaultdict(set)
        for folder, parts, count, fails in waiting:
            siblings[folder][parts[0]] += count
            working[folder].update(() if fails else parts[:1])
        for folder, counts in siblings.items():
            if len(counts) >= _MIN_IDS and (
                fold := _fold(counts, working[folder], total, not folder)
            ):
                folds[folder] = fold
        waiting = [
            (f"{folder}/{folds[folder].apply(part) if folder in folds else part}", rest, n, fails)
            for folder, (part, *rest), n, fails in waiting
            if rest
        ]
    return folds


def _fold(counts: Counter[str], working: set[str], total: int, top: bool) -> Fold | None:
    words = {part: count for part, count in counts.items() if not _ID.fullmatch(part)}
    ids = len(counts) - len(words) >= _MIN_IDS
    slugs = sum(bool(_SLUG.search(part)) for part in words) >= _MIN_SLUGS
    names = len(words) >= _MIN_NAMES and not top
    busy = max(total / 100, 3 * sum(words.values()) / max(len(words), 1))
    kept = {part for part, count in words.items() if count >= busy}
    if 2 * sum(n for part, n in words.items() if part not in kept) > total:  # as on a blog
        if top:  # `/:slug` would say nothing about most of the site
            slugs = False
        main = Counter(words).most_common(_MAIN_SLUGS)
        kept |= {part for part, count in main if count >= max(total / 100, 5)}
    if working:
        kept.update([part for part, _ in counts.most_common() if part not in working][:_MAX_BROKEN])
    return Fold(ids, slugs, names, tuple(sorted(kept))) if ids or slugs or names else None
