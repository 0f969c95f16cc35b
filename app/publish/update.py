"""Bringing one page up to date, by optimistic concurrency: read, splice, write if unchanged."""

from __future__ import annotations

import difflib
from dataclasses import dataclass
from typing import Literal

from wakeline.publish.client import ATTEMPTS
from wakeline.publish.content import Content
from wakeline.publish.errors import Conflict, Refused, Unavailable
from wakeline.publish.wikis.base import Page, Wiki


@dataclass(frozen=True)
class Outcome:
    action: Literal["created", "updated", "unchanged"]
    changes: tuple[str, ...] = ()
    """The files to upload, and a diff of the marked part."""


def update(wiki: Wiki, title: str, content: Content, dry_run: bool = False) -> Outcome:
    """Files go first, under new names, so the one write of the text switches the whole page."""
    outcome = None
    for _ in range(ATTEMPTS):
        try:
            page = wiki.read(title)
            missing = [end for end in wiki.endings if not wiki.link(page, content.file_name(end))]
            # The first comparison is the one to report: a write may succeed and its answer be lost.
            outcome = outcome or _compared(wiki, page, content, missing)
            if not dry_run:
                _apply(wiki, page, content, missing)
            return outcome
        except Conflict as conflict:
            cause = str(conflict)
        except (KeyError, IndexError, TypeError) as error:
            raise Refused(
                f"the wiki's answer is not what its API documents ({type(error).__name__}). "
                "Check --url and --for."
            ) from error
    raise Unavailable(f"the page could not be saved in {ATTEMPTS} attempts ({cause}).")


def _apply(wiki: Wiki, page: Page, content: Content, missing: list[str]) -> None:
    files = {content.file_name(ending): content.file(ending) for ending in missing}
    if page.version is None and wiki.attaches_to_page:
        _save(wiki, page, content)
        page = wiki.read(page.title)
    for name, data in files.items():
        wiki.upload(page, name, data)
    _save(wiki, wiki.read(page.title) if files else page, content)  # uploads take time


def _save(wiki: Wiki, page: Page, content: Content) -> None:
    text = _new_text(wiki, page, content)
    if _lines(wiki, text, content) != _lines(wiki, page.text, content) or wiki.has_staged_files:
        dated = f" with data up to {content.last_date}" if content.last_date else ""
        wiki.write(page, text, f"Update the chart {content.name}{dated}")


def _new_text(wiki: Wiki, page: Page, content: Content) -> str:
    names = {ending: content.file_name(ending) for ending in wiki.endings}
    links = {ending: wiki.link(page, name) or name for ending, name in names.items()}
    return wiki.markup.spliced(page.text, content.name, wiki.markup.render(content, links))


def _lines(wiki: Wiki, text: str, content: Content) -> list[str]:
    return wiki.markup.lines(wiki.markup.part(text, content.name))


def _compared(wiki: Wiki, page: Page, content: Content, missing: list[str]) -> Outcome:
    old, new = (_lines(wiki, text, content) for text in (page.text, _new_text(wiki, page, content)))
    diff = list(difflib.unified_diff(old, new, lineterm=""))[2:]
    changes = (*(f"upload {content.file_name(ending)}" for ending in missing), *diff)
    action: Literal["updated", "unchanged"] = "updated" if changes else "unchanged"
    return Outcome("created" if page.version is None else action, changes)
