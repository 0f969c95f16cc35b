"""Known bots, from the list that the CrawlerDetect project maintains."""

from __future__ import annotations

from functools import lru_cache

_LONGEST = 500  # characters of an agent; some of the list's patterns are slow on long text


def is_known_bot(agent: str) -> bool:
    """CrawlerDetect's own two steps, but with the slow second one cached: once the usual browser
    words and their versions are gone, most agents are alike."""
    from crawlerdetect.crawlerdetect import get_compiled_exclusions_regex

    rest = get_compiled_exclusions_regex().sub("", agent[:_LONGEST].strip())
    return bool(rest) and _is_listed(rest)


@lru_cache(maxsize=100_000)
def _is_listed(rest: str) -> bool:
    from crawlerdetect.crawlerdetect import get_compiled_crawler_regex

    return get_compiled_crawler_regex().search(rest) is not None
