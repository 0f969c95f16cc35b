"""Who is behind a change, in a sentence that follows the change's own."""

from __future__ import annotations

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.sentences import figures
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Measure
from wakeline.transforms.findings.drivers.explain import Explanation
from wakeline.transforms.findings.drivers.segments import Segments

_NAME = 40  # characters


def explained(explanation: Explanation, source: Measure, words: Wording) -> str:
    if explanation.effect == "alike":
        return _alike(explanation, words)
    (column,), first = explanation.columns, explanation.named[0]
    share = "all" if explanation.share >= 0.995 else words.percent(explanation.share)
    if explanation.effect == "mix":
        before, after = words.percent(first.before), words.percent(first.after)
        name = _names(column, [first.value], words)
        by = "" if column.is_tenure else f" by {words.measure(column.column)}"
        moved = f"{name} went from {before} to {after} of {words.many(source.noun)}"
        if explanation.rest_held:
            own = "rate" if source.kind == "rate" else "average"
            return f"That is a change of mix{by}: {moved}, and no group’s own {own} changed."
        return f"A change of mix{by} accounts for {share} of that: {moved}."
    names = _names(column, [one.value for one in explanation.named], words)
    is_one = len(explanation.named) == 1
    verb = "accounts" if is_one and not column.is_tenure and first.value is not None else "account"
    names = capital(names) if column.is_tenure else f"By {words.measure(column.column)}, {names}"
    said = f"{names} {verb} for {share} of that"
    if is_one:
        said += " ({} to {})".format(*figures(source, words, first.before, first.after))
    return f"{said}; the rest held." if explanation.rest_held else f"{said}."


def _names(column: Segments, values: list[str | None], words: Wording) -> str:
    if column.is_tenure:
        return f"{joined(value or 'unknown' for value in values)} {words.many('user')}"
    return joined("those with none" if one is None else abridge(one, _NAME) for one in values)


def _alike(explanation: Explanation, words: Wording) -> str:
    names = [words.measure(one.column) for one in explanation.columns if not one.is_tenure]
    if names:
        return f"The change is everywhere alike, by {joined(names)}."
    return f"The change is alike for new and established {words.many('user')}."
