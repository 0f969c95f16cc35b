"""The judge's results in words: before, after, when, and the base if it is small.

Every verb is in the past tense, so a measure's name may be singular or plural.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.sentences.parts import base_of, figures, opening_name, small_bases
from wakeline.compilers.text.sentences.series import SeriesSentence
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Breakdown, Comparison, Finding, Series
from wakeline.transforms.findings.result import CHANGES, Result

_NAME = 40  # characters


def worded(result: Result[Any], words: Wording) -> Finding:
    source = result.source
    finding = Finding(
        "unusual" if result.pattern in CHANGES else "summary",
        "",
        source.subject,
        value=result.after,
        pattern=result.pattern,
        measure=source.measure,
        before=result.before,
        after=result.after,
        base=base_of(source, result.later),
        p=result.p,
        size=result.size,
    )
    if isinstance(source, Series):
        return SeriesSentence(result, words).finding(finding)
    if isinstance(source, Comparison):
        subject = source.subject
        if subject is None and result.pattern and not source.over_time:
            subject = source.groups[result.later[0]]
        return replace(finding, text=_comparison(result, words), subject=subject)
    return replace(finding, text=_breakdown(result, words), subject=source.parts[result.later[0]])


def as_average(summary: Finding) -> Finding:
    """A mark's own summary of a series that has changed."""
    if "on average" in summary.text.lower():
        return summary
    return replace(
        summary, text=f"{summary.text.removesuffix('.')} (averaged over the whole time)."
    )


def _comparison(result: Result[Comparison], words: Wording) -> str:
    source = result.source
    after, before = figures(source, words, result.after, result.before or 0)
    group = abridge(source.groups[result.later[0]], _NAME)
    other = (
        abridge(source.groups[result.earlier[0]], _NAME) if len(result.earlier) == 1 else "the rest"
    )
    if source.over_time and result.pattern:
        verb = "rose" if result.after > (result.before or 0) else "fell"
        said = f"{opening_name(source)} {verb} from {before} in {other} to {after} in {group}."
        return said + small_bases(result, words, "then")
    at = "in" if source.over_time else source.preposition
    said = f"{opening_name(source)} came to {after} {at} {group}, against {before} {at} {other}"
    if not result.pattern:
        return f"{said}: a difference that chance could give."
    return f"{said}." + small_bases(result, words, "against")


def _breakdown(result: Result[Breakdown], words: Wording) -> str:
    source, share = result.source, words.percent(result.after)
    names = [abridge(source.parts[place], _NAME) for place in result.later]
    count = max(source.count or 0, len(source.parts))
    among = words.counted(count, source.noun)
    if not result.pattern and source.verb and source.kind == "count":
        return f"{capital(share)} of {source.name} {source.verb} {names[0]}, the most of {among}."
    if not result.pattern:
        return f"The largest of {among} is {names[0]}, with {share} of {source.name}."
    if len(names) > 1:
        few = f"{words.number(len(names))} of {among}"
        if source.verb:
            return f"{capital(share)} of {source.name} {source.verb} {few}: {joined(names)}."
        return f"{few} account for {share} of {source.name}: {joined(names)}."
    aside = f", one of {among}" if count > 5 else ""
    if source.verb:
        return f"{capital(share)} of {source.name} {source.verb} {names[0]}{aside}."
    return f"{names[0]}{aside}{',' if aside else ''} accounts for {share} of {source.name}."
