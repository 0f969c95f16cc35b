"""Who is behind a change or a gap, in a sentence that follows the finding's own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.sentences import figures
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Comparison
from wakeline.transforms.findings.drivers.explain import Explanation
from wakeline.transforms.findings.result import Result

_NAME = 40  # characters


def explained(
    explanations: Sequence[tuple[Explanation, Result[Any]]], words: Wording, columns: int
) -> Iterator[str]:
    """For a chart's changes, in their order. `columns` is how many the spec names."""
    said = set()
    for explanation, result in explanations:
        sentence = _Sentence(explanation, result, words)
        values = [one.value for one in explanation.named]
        names = [one.column for one in explanation.columns]
        gist = explanation.effect, sentence.is_gap, *names, *values
        if explanation.effect == "alike":
            yield sentence.alike(gist in said)
        elif explanation.effect == "spread":
            yield sentence.spread()
        elif explanation.effect == "mix":
            yield sentence.mix()
        elif gist in said and explanation.share > 0.5:
            yield sentence.again()
        else:
            yield sentence.rate(is_clear=columns == 1 and all(map(_speaks_for_itself, values)))
        said.add(gist)


@dataclass(frozen=True)
class _Sentence:
    explanation: Explanation
    result: Result[Any]
    words: Wording

    @property
    def is_gap(self) -> bool:
        """Whether it is of two groups, and not of two times."""
        return isinstance(self.result.source, Comparison) and not self.result.source.over_time

    def rate(self, is_clear: bool) -> str:
        """`is_clear` says that the values need no name of their column."""
        (column,), (first, *others) = self.explanation.columns, self.explanation.named
        names = self._names
        if column.is_tenure:
            names = capital(names)
        elif not is_clear:
            names = f"By {self._column}, {names}"
        verb = "account" if others or column.is_tenure or first.value is None else "accounts"
        said = f"{names} {verb} for {self._share} of {self._what}"
        if not others:
            before, after = figures(self.result.source, self.words, first.before, first.after)
            said += f" ({after} against {before})" if self.is_gap else f" ({before} to {after})"
        endings = {
            "held": "; among the rest there is no clear gap" if self.is_gap else "; the rest held",
            "reversed": "; among the rest it is the other way round"
            if self.is_gap
            else f"; the rest {'fell' if self._rose else 'rose'}",
        }
        return f"{said}{endings.get(self.explanation.rest or '', '')}."

    def again(self) -> str:
        extent = "all" if self._share == "all" else "mostly"
        return f"Again, {self._what} is {extent} {self._names}."

    def mix(self) -> str:
        (column,), (first,) = self.explanation.columns, self.explanation.named
        source, rest = self.result.source, self.explanation.rest
        before, after = map(self.words.percent, (first.before, first.after))
        base = self.words.many(source.noun)
        by = "" if column.is_tenure else f" by {self._column}"
        own = "rate" if source.kind == "rate" else "figure"
        if self.is_gap:
            group = f"{source.preposition} {abridge(source.groups[self.result.later[0]], _NAME)}"
            verb = "make" if column.is_tenure or first.value is None else "makes"
            noun = "difference"
            moved = f"{self._names} {verb} up {after} of {base} {group}, against {before}"
            held = "like for like there is no clear gap"
            reverse = "Like for like it is the other way round"
        else:
            noun, moved = "change", f"{self._names} went from {before} to {after} of {base}"
            held = f"no group’s own {own} changed"
            reverse = f"The groups’ own {own}s {'fell' if self._rose else 'rose'}"
        if rest is None:
            return f"A {noun} of mix{by} accounts for {self._share} of {self._what}: {moved}."
        opening = f"{capital(self._what)} is a {noun} of mix{by}: {moved}"
        if rest == "held":
            return f"{opening}, and {held}."
        return f"{opening}. {reverse} (Simpson’s paradox)."

    def alike(self, is_again: bool) -> str:
        columns, what = self.explanation.columns, self._what.replace("that", "the change")
        if names := [self.words.measure(one.column) for one in columns if not one.is_tenure]:
            if is_again:
                return f"{capital(self._what)} too is everywhere alike."
            return f"{capital(what)} is everywhere alike, by {joined(names)}."
        return f"{capital(what)} is alike for new and established {self.words.many('user')}."

    def spread(self) -> str:
        names = [self.words.measure(one.column) for one in self.explanation.columns]
        return f"No single {joined(names, 'or')} stands out."

    @property
    def _rose(self) -> bool:
        return self.result.after > (self.result.before or 0)

    @property
    def _what(self) -> str:
        """Of a rise and the fall after it, only the first is explained."""
        if self.result.then:
            return "the rise" if self._rose else "the fall"
        return "the gap" if self.is_gap else "that"

    @property
    def _column(self) -> str:
        return self.words.measure(self.explanation.columns[0].column)

    @property
    def _share(self) -> str:
        share = self.explanation.share
        return "all" if share >= 0.995 else self.words.percent(share)

    @property
    def _names(self) -> str:
        values = [one.value for one in self.explanation.named]
        if self.explanation.columns[0].is_tenure:
            return f"{joined(value or 'unknown' for value in values)} {self.words.many('user')}"
        return joined("those with none" if one is None else abridge(one, _NAME) for one in values)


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
