"""The series that the tree hands over to be tested for change."""

from __future__ import annotations

from collections.abc import Iterator

from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.text.wording import capital
from wakeline.transforms.findings import Finding, Series
from wakeline.transforms.web.rates import SESSION_COUNT, step_count


def series_of(names: Names) -> Iterator[Series]:
    """The sessions that start in each period, and the share that take each main step."""
    timeline, periods = names.forest.info.timeline, names.forest.step_rates
    if not timeline:
        return
    calendar, first, sessions = timeline.calendar, timeline.first, names.words.many("session")

    def who_stayed(finding: Finding) -> str:
        """Fewer sessions may mean fewer people, or the same people less often."""
        fell = (finding.after or 0) < (finding.before or 0)
        lasting = finding.pattern == "trend" or (finding.pattern == "shift" and not finding.until)
        if not (fell and lasting and finding.period):
            return ""
        index = calendar.index_of(finding.period) - first
        share = periods["still_active"].iloc[index]
        if index < len(periods) / 2 or not share >= 0.8:  # early on, few have had time to leave
            return ""
        users = f"{'all' if share == 1 else names.words.percent(share)} of the earlier "
        users += names.words.many("user")
        return capital(f"{users} were still active after that began.")

    yield Series(
        "volume",
        sessions,
        calendar,
        first,
        periods["sessions"],
        noun="session",
        complete=periods["finished"],
        weight=0.5,  # the tree is about where they go
        counted=SESSION_COUNT,
        remark=who_stayed,
    )
    # A session takes several steps, so together they stand for more than all the sessions.
    taken = sum(periods[f"took_{index}"].sum() for index in range(len(timeline.steps)))
    weight = max(float(taken / max(periods["sessions"].sum(), 1)), 1.0)
    for index, (source, target) in enumerate(timeline.steps):
        reached, took = periods[f"reached_{index}"], periods[f"took_{index}"]
        step = f"{names.in_sentence(source)} to {names.in_sentence(target)}"
        yield Series(
            "conversion",
            f"the share of {sessions} going on from {step}",
            calendar,
            first,
            took / reached.where(reached > 0),
            kind="rate",
            subject=f"{names.of(source)} › {names.of(target)}",
            noun="session",
            base=reached,
            weight=weight,
            complete=periods["finished"],
            counted=step_count(index),
        )
