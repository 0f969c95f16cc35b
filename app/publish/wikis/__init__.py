"""The wikis that `wakeline publish` can write to."""

from __future__ import annotations

from collections.abc import Callable

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.publish.client import Credentials
from wakeline.publish.wikis.base import Wiki
from wakeline.publish.wikis.confluence import open_confluence
from wakeline.publish.wikis.git import GitWiki
from wakeline.publish.wikis.gitlab import GitLab
from wakeline.publish.wikis.mediawiki import MediaWiki

_CONFLUENCE = ("confluence", "confluence-cloud", "confluence-data-center", "confluence-html")
_OTHERS: dict[str, Callable[[str, Credentials], Wiki]] = {
    "mediawiki": MediaWiki,
    "gitlab": GitLab,
    "github": GitWiki,
    "git": GitWiki,
}


def open_wiki(host: str, url: str, credentials: Credentials, space: str | None = None) -> Wiki:
    """Checks its arguments, and sends nothing yet."""
    if host in _CONFLUENCE:
        return open_confluence(host, url, credentials, space)
    if host not in _OTHERS:
        raise WakelineError(
            f"cannot publish to '{host}'. {suggest(host, [*_CONFLUENCE, *_OTHERS])}"
        )
    if space:
        raise WakelineError("--space is only for Confluence.")
    return _OTHERS[host](url, credentials)
