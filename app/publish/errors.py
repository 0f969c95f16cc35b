"""Why a page was not published. Each cause has its own exit status."""

from __future__ import annotations


class PublishError(Exception):
    status = 1


class StaleData(PublishError):
    """The data is older than `--fresh` allows."""

    status = 3


class Refused(PublishError):
    """The wiki will refuse again until someone changes a login, a right or an address."""

    status = 4


class PageRefused(Refused):
    """A refusal that concerns one page, so that others may still be published."""


class Unavailable(PublishError):
    """The wiki is down or busy, and a later run may succeed."""

    status = 75  # EX_TEMPFAIL in sysexits.h


class Conflict(Unavailable):
    """The page may have changed since it was read, so it must be read again."""
