"""What every chart tells its reader about the data: the dates counted, and the rows left out."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, time, timedelta

from wakeline.compilers.text.wording import Wording, capital
from wakeline.grammar.diagnostics import Caveat
from wakeline.transforms.window import DataDates, Window

_SECOND = timedelta(seconds=1)


def caveat_lines(caveats: Iterable[Caveat], words: Wording, private: bool) -> list[str]:
    """The distinct caveats. Under `privacy` they omit counts, which might be of one person."""
    largest: dict[str, Caveat] = {}
    for caveat in caveats:
        if caveat.rows >= largest.get(caveat.text, caveat).rows:
            largest[caveat.text] = caveat
    lines = []
    for text, count, total in largest.values():
        if private or not count:
            rows = "some rows"
        elif total:
            rows = f"{words.number(count)} of {words.number(total)} rows"
        else:
            rows = f"{words.number(count)} {'row' if count == 1 else 'rows'}"
        lines.append(capital(text.replace("{rows}", rows)))
    return lines


def with_dates(
    subtitle: str | None, window: Window, known: DataDates | None, words: Wording
) -> str:
    """The subtitle with the window's dates, and the data's own if it covers less."""
    dates = _span(window.start, window.end, words)
    if known and not known.covers(window):
        start, end = max(window.start, known.first), min(window.end, known.end)
        covered = dict.fromkeys(words.date(day) for day in (start, end - _SECOND))
        dates += f" (the data covers {' – '.join(covered)})"
    return f"{subtitle} · {dates}" if subtitle else dates


def _span(start: datetime, end: datetime, words: Wording) -> str:
    if start.time() != time.min or end.time() != time.min:
        ends = [f"{words.date(moment)} {words.date(moment, 'Hm')}" for moment in (start, end)]
    elif start.day == end.day == 1:
        ends = [words.date(moment, "yMMM") for moment in (start, end - _SECOND)]
    else:
        ends = [words.date(moment) for moment in (start, end - _SECOND)]
    return " – ".join(dict.fromkeys(ends))
