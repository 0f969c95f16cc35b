"""What `update` needs of a wiki."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from wakeline.publish.markup import Markup

MEDIA_TYPES = {"png": "image/png", "html": "text/html"}


@dataclass(frozen=True)
class Page:
    title: str
    text: str = ""
    version: int | str | None = None
    """None if the page does not exist yet."""
    id: str = ""


class Wiki(ABC):
    markup: Markup
    endings: tuple[str, ...] = (".png", ".html")
    """The chart's files that the wiki takes."""
    attaches_to_page = False
    """Whether a page must exist before its files can be uploaded."""

    @property
    def has_staged_files(self) -> bool:
        """Whether uploads wait for the next `write`."""
        return False

    @abstractmethod
    def read(self, title: str) -> Page: ...

    @abstractmethod
    def link(self, page: Page, name: str) -> str | None:
        """How the page refers to this file, or None if the wiki does not have it."""

    @abstractmethod
    def upload(self, page: Page, name: str, data: bytes) -> None: ...

    @abstractmethod
    def write(self, page: Page, text: str, summary: str) -> None:
        """Raises `Conflict` if the page has changed since it was read."""

    @abstractmethod
    def close(self) -> None: ...


def file_field(name: str, data: bytes) -> dict[str, tuple[str, bytes, str]]:
    """A file in a multipart form."""
    return {"file": (name, data, MEDIA_TYPES[name.rpartition(".")[2]])}
