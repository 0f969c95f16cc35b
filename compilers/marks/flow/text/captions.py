"""The title, head count, notes and alt text."""

from __future__ import annotations

from collections.abc import Iterator

from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined

HINT = "Drag along the time axis for a window; Ctrl and scroll zooms; double-click resets."


def title(users: FlowData, words: Wording) -> str:
    if users.about.named:
        return f"Loyalty to {joined(users.providers)}"
    return f"{capital(words.one('user'))} loyalty"


def providers(words: Wording) -> str:
    return capital(words.many("provider"))


def head_count(users: FlowData, words: Wording) -> str:
    """`1,832 of 2,263 households used Aster`."""
    shown, total = int(users.population.everyone.sum()), users.head_counts[-1]
    within = " in this time" * bool(users.options.window)
    if not users.about.named:
        return words.counted(shown, "user") + (within or " in all")
    names = joined((abridge(name, 30) for name in users.providers), "or")
    part = f"{words.number(shown)} of " * (shown < total)
    return f"{part}{words.counted(total, 'user')} used {names}{within}"


def summary(users: FlowData, words: Wording) -> str:
    scale, names = users.scale, Names(users.scale, users.about, words)
    return (
        f"A flow chart of {words.many('user')} in {words.counted(len(scale.bins), 'level')} of "
        f"loyalty, by {scale.calendar.noun}, from {names.when(0)} to "
        f"{names.when(len(scale.span) - 1)}. {head_count(users, words)}."
    )


def switches(words: Wording) -> str:
    return f"Switched from (up) or to (down) another {words.one('provider')}"


def notes(users: FlowData, words: Wording) -> list[str]:
    people = words.many("user")
    lines = [
        f"Layers are as thick as their {people}. Branches above the stack are {people} who leave "
        "or arrive" + "; those inside it change level" * (len(users.scale.bins) > 1) + "."
    ]
    if smallest := users.options.min_branch:
        lines.append(f"Branches of under {words.counted(smallest, 'user')} start hidden.")
    return lines


def omissions(
    users: FlowData, words: Wording, sample: int | None, drawn: int, branches: int
) -> Iterator[Omission]:
    """`sample` is how many users can be traced, if not all; `drawn` is of all the `branches`."""
    if sample is not None:
        everyone = words.counted(users.population.everyone.sum(), "user")
        text = (
            f"The trace of a selection is an estimate, from a sample of {words.number(sample)} of "
            f"{everyone}; layers and branches are exact."
        )
        yield Omission(text, "Raise `max-bytes` for more.")
    if drawn < branches:
        hidden, total = words.number(branches - drawn), words.number(branches)
        text = f"The {hidden} smallest of {total} branches are left out."
        yield Omission(text, "Raise `max-bytes`, or choose a longer `period`.")


def guide(words: Wording) -> list[str]:
    return [
        "A branch between two levels has the colour of the more loyal, and ends in the other at "
        f"the mean loyalty of its {words.many('user')}. Branches have a scale of their own."
    ]
