"""One order for changes, summaries and caveats, with the main thing first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile, zip_longest

from wakeline.transforms.findings.finding import Finding

LARGE = 0.01  # the size from which a change comes before the summaries
_LEADING = 0.05  # and before a concentration or a mark's own sized summary, however large


def ranked(tested: Sequence[Finding], own: Sequence[Finding]) -> list[Finding]:
    """The caveats with which the mark opens; then large changes, the largest first, in turn with
    the mark's summaries in its own order; then small changes; then what did not change, and all
    seasons but the largest; and last the caveats with which the mark closes. A striking range that
    passed no test is the first of the summaries."""
    ranges = [one for one, _ in _by_size([f for f in tested if f.size and not f.pattern])]
    sized = _by_size([one for one in (*tested, *own) if one.size and one not in ranges])
    plain = [one for one in own if not one.size]
    opening = list(takewhile(_is_caveat, plain))
    plain = plain[len(opening) :]
    closing = list(takewhile(_is_caveat, reversed(plain)))[::-1]
    summaries = [*ranges[:1], *plain[: len(plain) - len(closing)], *ranges[1:]]
    large = [one for one, size in sized if size >= LARGE and one.pattern != "season"]
    if any(one.is_essential for one in summaries):
        large = [one for one in large if not _is_change(one) or (one.size or 0) >= _LEADING]
    news = [one for one in large if one.kind == "unusual" and (one.size or 0) >= _LEADING]
    if news and large[0].is_essential:
        news = [one for one in news if one.pattern != "trend"]
    large = list(dict.fromkeys([*news[:1], *large]))
    echoes = [one for one, _ in sized if one.pattern == "season"][1:]
    small = [one for one, _ in sized if one not in large and one not in echoes]
    calm = [one for one in tested if not one.size]
    if not any(one.kind == "unusual" for one in large):
        # With no news, that nothing changed is part of the answer.
        first = [one for one in small if one.kind == "unusual" or one.pattern == "season"] or calm
        essential = [place for place, one in enumerate(summaries, 1) if one.is_essential]
        after = max([1 + bool(ranges), *essential])
        summaries[after:after] = first[:1]
    in_turn = [one for pair in zip_longest(large, summaries) for one in pair if one]
    return list(dict.fromkeys([*opening, *in_turn, *small, *calm, *echoes, *closing]))


def _is_caveat(finding: Finding) -> bool:
    return finding.kind == "caveat"


def _is_change(finding: Finding) -> bool:
    return finding.pattern in ("shift", "trend", "spike")


def _by_size(findings: Sequence[Finding]) -> list[tuple[Finding, float]]:
    """Each further finding on one series counts half, so that the first few differ."""
    seen: Counter[tuple[str | None, str | None]] = Counter()
    sized = []
    for one in sorted(findings, key=lambda one: -(one.size or 0)):
        sized.append((one, (one.size or 0) / 2 ** seen[one.measure, one.subject]))
        seen[one.measure, one.subject] += one.pattern != "season"
    return sorted(sized, key=lambda pair: -pair[1])
