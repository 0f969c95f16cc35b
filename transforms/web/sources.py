"""Where a session came from, by the referrer of its first view."""

from __future__ import annotations

import re

from wakeline.transforms.web.urls import host_of

SOURCES = ("search", "social", "other sites", "direct", "own site")
SEARCH, SOCIAL, ELSEWHERE, DIRECT, OWN = range(len(SOURCES))

_COUNTRY = r"(?:\.(?:com?|org|net))?(?:\.[a-z]{2,3})?"
_SEARCH = re.compile(
    rf"(?:(?:encrypted|images|m|cn|r|html|lite)\.)?(?:google|bing|yandex|duckduckgo|baidu|ecosia"
    rf"|qwant|startpage|kagi|ask|sogou|yahoo){_COUNTRY}"
    r"|(?:[\w-]+\.)*search\.[\w.-]+|ya\.ru|so\.com|go\.mail\.ru"
    r"|com\.google\.android\.googlequicksearchbox"
)
_SOCIAL = re.compile(
    r"(?:[\w-]+\.)*(?:facebook|instagram|twitter|linkedin|reddit|pinterest|youtube|tiktok|tumblr"
    rf"|threads|snapchat|quora|weibo|vk|whatsapp|telegram|discord|mastodon|stumbleupon){_COUNTRY}"
    r"|t\.co|t\.me|x\.com|lnkd\.in|fb\.me|youtu\.be|(?:go\.)?bsky\.app|mastodon\.social|lobste\.rs"
    r"|news\.ycombinator\.com|plus\.(?:url\.)?google\.com"
    r"|com\.(?:linkedin|twitter|reddit|facebook|instagram|pinterest)[\w.]*"
)


def source_of(referrer: str) -> int:
    """The referrer is a URL, a path on the site, or a bare name such as `google`."""
    if referrer.strip() in ("", "-", "(direct)", "direct"):
        return DIRECT
    if (host := host_of(referrer)) is None and referrer.startswith("/"):
        return OWN
    name = (host or referrer).lower().removeprefix("www.")[:255]
    if _SEARCH.fullmatch(name):
        return SEARCH
    return SOCIAL if _SOCIAL.fullmatch(name) else ELSEWHERE
