"""Who is behind a change, in a sentence that follows the change's own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.sentences import figures
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Measure
from wakeline.transforms.findings.drivers.explain import Explanation
from wakeline.transforms.findings.drivers.segments import Segments

_NAME = 40  # characters


def explained(
    explanations: Sequence[tuple[Explanation, Measure]], words: Wording, columns: int
) -> Iterator[str]:
    """For a chart's changes, the first first. `columns` is how many the spec names."""
    said = set()
    for explanation, source in explanations:
        (column, *_), values = explanation.columns, [one.value for one in explanation.named]
        gist = explanation.effect, column.column, *values
        if explanation.effect == "alike":
            yield "" if gist in said else _alike(explanation, words)
        elif explanation.effect == "mix":
            yield _mix(explanation, source, words)
        elif gist in said and explanation.share > 0.5:
            extent = "all" if _is_all(explanation) else "mostly"
            yield f"Again, that is {extent} {_names(column, values, words)}."
        else:
            is_clear = columns == 1 and all(map(_speaks_for_itself, values))
            yield _rate(explanation, source, words, is_clear)
        said.add(gist)


def _rate(explanation: Explanation, source: Measure, words: Wording, is_clear: bool) -> str:
    (column,), (first, *others) = explanation.columns, explanation.named
    names = _names(column, [one.value for one in explanation.named], words)
    if column.is_tenure:
        names = capital(names)
    elif not is_clear:
        names = f"By {words.measure(column.column)}, {names}"
    verb = "account" if others or column.is_tenure or first.value is None else "accounts"
    said = f"{names} {verb} for {_share(explanation, words)} of that"
    if not others:
        said += " ({} to {})".format(*figures(source, words, first.before, first.after))
    return f"{said}; the rest held." if explanation.rest_held else f"{said}."


def _mix(explanation: Explanation, source: Measure, words: Wording) -> str:
    (column,), (first,) = explanation.columns, explanation.named
    by = "" if column.is_tenure else f" by {words.measure(column.column)}"
    name, before, after = _names(column, [first.value], words), first.before, first.after
    moved = f"{name} went from {words.percent(before)} to {words.percent(after)}"
    moved += f" of {words.many(source.noun)}"
    if explanation.rest_held:
        own = "rate" if source.kind == "rate" else "average"
        return f"That is a change of mix{by}: {moved}, and no group’s own {own} changed."
    return f"A change of mix{by} accounts for {_share(explanation, words)} of that: {moved}."


def _is_all(explanation: Explanation) -> bool:
    return explanation.share >= 0.995


def _share(explanation: Explanation, words: Wording) -> str:
    return "all" if _is_all(explanation) else words.percent(explanation.share)


def _speaks_for_itself(value: str | None) -> bool:
    """`Android` does, and `7`, `B` or `true` do not. It must also be fit to open a sentence."""
    vague = ("true", "false", "yes", "none", "other", "unknown")
    return bool(
        value
        and len(value) > 2
        and value[0].isalpha()
        and value.lower() not in vague
        and not value.islower()
    )


def _names(column: Segments, values: list[str | None], words: Wording) -> str:
    if column.is_tenure:
        return f"{joined(value or 'unknown' for value in values)} {words.many('user')}"
    return joined("those with none" if one is None else abridge(one, _NAME) for one in values)


def _alike(explanation: Explanation, words: Wording) -> str:
    names = [words.measure(one.column) for one in explanation.columns if not one.is_tenure]
    if names:
        return f"The change is everywhere alike, by {joined(names)}."
    return f"The change is alike for new and established {words.many('user')}."
