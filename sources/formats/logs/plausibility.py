"""Checks that a layout's fields hold plausible values.

A line can have the shape of a format and yet hold other things, and a month that is read as the
address makes one visitor of everybody. Clients send all sorts of things, so these checks judge a
sample as a whole and never a single line.
"""

from __future__ import annotations

import re

_MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_CALENDAR = rf"(?:{_MONTHS}|Mon|Tue|Wed|Thu|Fri|Sat|Sun)$|\d{{4}}-\d\d-\d\d|\d\d:\d\d:\d\d(\.|$)"
_MACHINE = r"(?:[\w.*~=+/-]+(?::\d*)?|\[?[\da-fA-F:.]*:[\da-fA-F:.]*(?:%\w+)?\]?(?::\d+)?)"
_NUMBER = r"-?[\d.]+(?:e[+-]?\d+)?$"

# What a field is called in a message, and the start of a value that cannot be one.
_CHECKS = {
    "client": ("address", rf"{_CALENDAR}|(?!{_MACHINE}(?:,|$))|/"),
    "host": ("host", rf"{_CALENDAR}|/|.* "),
    "time": ("time", r"\D*$|\d{1,3}(\.\d+)?$|\d+(\.\d+){3}(:\d+)?$"),
    "request": ("request", r"(?![A-Z]+ \S|\\x|- )"),
    "path": ("page", r"(?![/*]|\w+://)"),
    "method": ("method", r"(?![A-Z_-]+$)"),
    "status": ("status", r"(?!(\d{3}|0)$)"),
    "bytes": ("size", r"(?!\d+$)"),
    "seconds": ("duration", f"(?!{_NUMBER})"),
    "referrer": ("referrer", rf"{_NUMBER}|[A-Za-z-]+/\d"),
    "agent": ("agent", rf"{_NUMBER}|https?://\S+$"),
}
_MIN_LINES = (
    5  # lines, below which only the address and the host are judged: the server wrote those
)


def is_implausible(field: str, value: str) -> bool:
    """Whether a value cannot be that field. An empty one can be any."""
    if field not in _CHECKS or value in ("", "-"):
        return False
    return re.match(_CHECKS[field][1], value) is not None


def mismatched_field(sample: list[dict[str, str]]) -> str | None:
    """A description of the first field that is implausible in most lines."""
    for field, (noun, _) in _CHECKS.items():
        if len(sample) >= _MIN_LINES or field in ("client", "host"):
            odd = [line[field] for line in sample if is_implausible(field, line.get(field, ""))]
            if 2 * len(odd) > len(sample):
                return f"its {noun} would be {odd[0][:60]!r}"
    return None
