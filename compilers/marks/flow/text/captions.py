"""The title, head count, notes and alt text."""

from __future__ import annotations

from wakeline.compilers.marks.flow.data.users import Users
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined

HINT = "Drag along the time axis for a window; Ctrl and scroll zooms; double-click resets."


def title(users: Users, words: Wording) -> str:
    if users.about.named:
        return f"Loyalty to {joined(users.providers)}"
    return f"{capital(words.one('user'))} loyalty"


def providers(words: Wording) -> str:
    return capital(words.many("provider"))


def head_count(users: Users, words: Wording) -> str:
    """`1,832 of 2,263 households used Aster`."""
    shown, total = int(users.everyone.sum()), users.head_counts[-1]
    within = " in this time" * bool(users.options.window)
    if not users.about.named:
        return words.counted(shown, "user") + (within or " in all")
    names = joined((abridge(name, 30) for name in users.providers), "or")
    part = f"{words.number(shown)} of " * (shown < total)
    return f"{part}{words.counted(total, 'user')} used {names}{within}"


def summary(users: Users, words: Wording) -> str:
    scale, names = users.scale, Names(users.scale, users.about, words)
    return (
        f"A flow chart of {words.many('user')} in {words.counted(len(scale.bins), 'level')} of "
        f"loyalty, by {scale.calendar.period}, from {names.when(0)} to "
        f"{names.when(len(scale.span) - 1)}. {head_count(users, words)}."
    )


def notes(users: Users, words: Wording, bars: bool) -> list[str]:
    people = words.many("user")
    lines = [
        f"Layers are as thick as their {people}. Branches are those who move: rising ones drop a "
        "level or leave, and falling ones gain a level or arrive."
        + f" Bars are those who came from (up) or went to (down) another {words.one('provider')}."
        * bars
    ]
    if least := users.options.min_branch:
        lines.append(f"Branches of under {words.counted(least, 'user')} start hidden.")
    return lines


def withheld(users: Users, words: Wording) -> list[Omission]:
    parts = [
        f"{words.percent(share)} of the {words.many('user')} in {where}"
        for share, where in zip(users.withheld, ("layers", "branches"), strict=True)
        if share
    ]
    advice = "A longer `period` or fewer `bins` would show more."
    return [Omission(f"Left out for privacy: {joined(parts)}.", advice)] if parts else []


def guide(words: Wording) -> list[str]:
    return [
        "A branch has the colour of the more loyal of its two levels, and ends in the other at "
        f"the mean loyalty of its {words.many('user')}. Branches have a scale of their own.",
        "A branch stands out if it is further from the periods around it than chance, noise and "
        "growth would explain. Its tooltip says what is usual.",
    ]
