"""The findings of every chart and facet in a file: described, judged together, worded, ranked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from wakeline.compilers.text.drivers import explained
from wakeline.compilers.text.sentences import as_average, worded
from wakeline.grammar.errors import Fault
from wakeline.grammar.findings import TENURE, unknown_words
from wakeline.pipeline.drivers import explanations
from wakeline.pipeline.marks import Marked
from wakeline.pipeline.steps import running
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.findings.drivers.explain import Explanation
from wakeline.transforms.findings.judge import Evidence, Verdict, judge
from wakeline.transforms.findings.ranking import LARGE, ranked
from wakeline.transforms.findings.result import Result

_SIDE_EFFECT = 0.1


def judged(marks: Sequence[Marked]) -> list[Marked]:
    """The marks of one file, with their findings."""
    evidence = [_evidence(marked) for marked in marks]
    if faults := _unknown_words(marks, evidence):
        raise marks[0].plan.program.error(faults)
    return list(map(_with_verdict, marks, judge(evidence)))


def _evidence(marked: Marked) -> Evidence:
    mark, seen, words = marked.mark, marked.seen, marked.words
    with running(marked.plan, "findings", marked.plan.program.mark.at):
        return Evidence(list(mark.describe(seen, words)), list(mark.findings(seen, words)))


def _with_verdict(marked: Marked, verdict: Verdict) -> Marked:
    """Hidden ones are still tested, so that hiding one finding changes no other."""
    hidden = {*marked.plan.program.spec.findings.hide, *marked.hide}
    shown = [one for one in verdict.results if not {one.pattern, one.source.measure} & hidden]
    causes = explanations(marked, shown)
    results = {_worded(marked, one, causes.get(one)): one for one in verdict.results}
    changed = {
        (one.source.measure, subject)
        for one in verdict.results
        if one.pattern in ("shift", "trend") and one.size >= LARGE
        for subject in (one.source.subject, None)
    }
    own = [
        as_average(one) if _is_summary(one) and (one.measure, one.subject) in changed else one
        for one in verdict.findings
    ]
    # A mark's own average says what the judge's would.
    averaged = {(one.measure, one.subject) for one in own if _is_summary(one)}
    tested = [
        one
        for one in results
        if one.pattern or one.size or (one.measure, one.subject) not in averaged
    ]
    tested, own = (
        [f for f in part if not {f.pattern, f.measure} & hidden] for part in (tested, own)
    )
    findings = ranked(tested, own)
    # In the reader's order, since a later account may refer to an earlier one.
    accounts = {f: (causes[results[f]], results[f]) for f in findings if results.get(f) in causes}
    columns = len(set(marked.plan.program.spec.drivers) - {TENURE})
    said = dict(zip(accounts, explained([*accounts.values()], marked.words, columns), strict=True))
    findings = [replace(f, text=f"{f.text} {said[f]}") if f in said else f for f in findings]
    return replace(marked, findings=findings, fitted=verdict.fitted)


def _worded(marked: Marked, result: Result[Measure], cause: Explanation | None) -> Finding:
    finding = worded(result, marked.words)
    if cause is None:
        return finding
    # Where only the mix of new and established users changed, their numbers are the news.
    is_side_effect = cause.effect == "mix" and cause.columns[0].is_tenure and cause.share > 0.6
    size = result.size * (_SIDE_EFFECT if is_side_effect else 1)
    return replace(finding, drivers=tuple(cause.rows), size=size)


def _is_summary(finding: Finding) -> bool:
    return finding.kind == "summary" and finding.pattern is None and finding.period is None


def _unknown_words(marks: Sequence[Marked], evidence: Sequence[Evidence]) -> list[Fault]:
    named = [one.measure for chart in evidence for one in chart.measures]
    named += [one.measure for chart in evidence for one in chart.findings if one.measure]
    return list(unknown_words(marks[0].plan.program.tree, named)) if marks else []
