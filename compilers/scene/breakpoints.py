"""The named widths at which a chart may change its layout."""

from __future__ import annotations

from enum import IntEnum


class Breakpoint(IntEnum):
    """Each value is the width, in pixels, at which an HTML page draws that layout."""

    PHONE = 350
    WIKI = 640
    LAPTOP = 920
    MONITOR = 1400

    @classmethod
    def of(cls, width: float) -> Breakpoint:
        """The widest layout that suits `width`. Each still works at seven eighths of its own."""
        return max((point for point in cls if width >= point * 7 / 8), default=cls.PHONE)
