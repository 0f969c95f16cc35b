"""The display names of pages, and the nouns for pages, clicks and links."""

from __future__ import annotations

from dataclasses import dataclass

from wakeline.compilers.guides.top import other_label
from wakeline.compilers.text.masking import masked
from wakeline.compilers.text.metrics import one_line
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.web.forest import Forest
from wakeline.transforms.web.sequences import OTHER, OUTSIDE, VIRTUAL_PAGES
from wakeline.transforms.web.site import Site

_MAX_CHARACTERS = 2000  # characters of a name


def nouns(site: Site) -> dict[str, tuple[str, str]]:
    if site.has_addresses or site.origin.evidence != "order":
        return {"click": ("step", "steps")} if site.origin.evidence == "order" else {}
    if "screen" in site.origin.column.lower():
        return {"page": ("screen", "screens"), "click": ("step", "steps")}
    return {"page": ("step", "steps"), "click": ("move", "moves")}


@dataclass(frozen=True)
class Names:
    forest: Forest
    words: Wording
    mask: bool

    @property
    def linked(self) -> bool:
        """Whether anything is known of the site's links."""
        return self.forest.site.origin.evidence != "order"

    @property
    def link(self) -> str:
        return "link" if self.linked else self.words.one("click")

    @property
    def links(self) -> str:
        return "links" if self.linked else self.words.many("click")

    @property
    def landing(self) -> str:
        return (
            f"{'landing' if self.forest.site.has_addresses else 'first'} {self.words.one('page')}"
        )

    def safe(self, text: str) -> str:
        return masked(text[:_MAX_CHARACTERS]) if self.mask else text

    def of(self, page: int) -> str:
        """The whole name."""
        if (extra := page - self.forest.size) < 0:
            return self.safe(self.forest.names[page])
        if extra == OUTSIDE:
            return f"All {self.words.many('session')}"
        return other_label(self.words, "page") if extra == OTHER else capital(VIRTUAL_PAGES[extra])

    def label(self, page: int, folded: int = 0) -> str:
        if page == self.forest.size + OTHER:
            return other_label(self.words, "page", folded)
        name = one_line(self.of(page)) or "(blank)"
        return "/ (home)" if name == "/" else name

    def in_sentence(self, page: int) -> str:
        """A name short enough for a sentence. A long address keeps its end."""
        name = self.label(page)
        if name == "/ (home)":
            return "the home page"
        return name if len(name) <= 60 else f"{name[:20]}…{name[-39:]}"
