"""Comparisons, breakdowns, the file's error rate, and the order of findings."""

import numpy as np
import pytest
from scipy import stats

from wakeline.compilers.text.sentences import worded
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.findings import Breakdown, Comparison, Finding, Series, wilson_interval
from wakeline.transforms.findings.judge import Evidence, judge
from wakeline.transforms.findings.ranking import ranked
from wakeline.transforms.periods import Calendar


def found(*measures):
    return [worded(result, Wording()) for result in judge([Evidence(measures)])[0].results]


def trial(hits, users):
    groups, rates = list("ABC")[: len(hits)], np.divide(hits, users)
    details = {"kind": "rate", "base": users, "summarise": True}
    return Comparison("conversion", "conversion", groups, rates, **details)


def test_wilsons_interval_equals_scipys():
    expected = [stats.binomtest(hits, 40).proportion_ci(method="wilson") for hits in (0, 7, 40)]
    assert np.transpose(wilson_interval([0, 7, 40], 40)) == pytest.approx(np.array(expected))


def test_two_rates_get_the_chi_squared_test():
    (one,) = found(trial([200, 260], [2000, 2000]))
    expected = stats.chi2_contingency([[200, 1800], [260, 1740]], correction=False)
    assert one.p == pytest.approx(expected.pvalue, rel=0.01)
    assert (one.kind, one.subject) == ("unusual", "B")
    assert one.text == "Conversion came to 13% for B, against 10% for A."
    (even,) = found(trial([200, 220], [2000, 2000]))
    assert even.kind == "summary" and even.text.endswith("a difference that chance could give.")


def test_one_success_in_a_tiny_group_is_no_difference():
    assert found(trial([1, 20, 20], [2, 2000, 2000]))[0].kind == "summary"


def test_routes_are_compared_with_the_noise_of_their_peers():
    rng = np.random.default_rng(0)
    counts = rng.poisson(rng.lognormal(4, 1, (380, 1)) * rng.gamma(16, 1 / 16, (380, 2)))

    def routes():
        details = {"over_time": True}
        for n, pair in enumerate(counts):
            yield Comparison("volume", "trips", ["May", "June"], pair, subject=str(n), **details)

    assert found(*routes()) == []
    counts[5] = 900, 40
    assert [one.text for one in found(*routes())] == ["Trips fell from 900 in May to 40 in June."]


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([660, 100, 100, 50, 50, 40], "66% of the money goes to A, one of 6 sellers."),
        ([280, 270, *[25] * 18], "55% of the money goes to 2 of 20 sellers: A and B."),
        ([30, 25, 25, 20], "The largest of 4 sellers is A, with 30% of the money."),
        ([30, 30, 20, 20], None),
    ],
)
def test_concentration(values, text):
    names = [chr(ord("A") + n) for n in range(len(values))]
    details = {"kind": "amount", "noun": "seller", "verb": "goes to", "summarise": True}
    said = found(Breakdown("amount", "the money", names, values, **details))
    assert [one.text for one in said] == [text] * bool(text)


def test_a_marks_own_test_shares_the_files_error_rate():
    fallback = Finding("summary", "The largest is 900.")
    chart = Evidence(
        findings=[Finding("unusual", "900 is beyond the tail.", p=0.02, otherwise=fallback)]
    )
    assert [v.findings[0].p for v in judge([chart, chart, Evidence()])[:2]] == [0.04, 0.04]
    assert judge([chart] * 3)[0].findings == [fallback]


def test_the_main_thing_comes_first():
    def change(name, size, measure):
        return Finding("unusual", name, pattern="shift", measure=measure, size=size)

    tested = [
        Finding("summary", "steady", pattern="steady", measure="users"),
        change("tiny", 0.001, "amount"),
        change("again", 0.2, "retention"),
        change("other", 0.15, "arrivals"),
        change("largest", 0.3, "retention"),
    ]
    kinds = {"warning": "caveat", "first": "summary", "second": "summary", "footnote": "caveat"}
    own = [Finding(kind, text) for text, kind in kinds.items()]
    assert [one.text for one in ranked(tested, own)] == [
        *("warning", "largest", "first", "other", "second", "again"),
        *("tiny", "steady", "footnote"),
    ]
    assert ranked([], own) == own
    hub = Finding("summary", "hub", pattern="concentration", measure="volume", size=0.5)
    assert [one.text for one in ranked([hub, tested[-1]], [])] == ["largest", "hub"]


def test_routes_that_only_follow_the_total_come_after_one_that_does_not():
    step = np.where(np.arange(20) < 10, 1, 2)
    routes = {"A": 900 * step, "B": 700 * step, "C": 200 // step, None: 1600 * step + 200 // step}
    said = found(
        *(Series("volume", "x", Calendar("week"), 2800, v, subject=k) for k, v in routes.items())
    )
    assert [one.subject for one in ranked(said, [])] == [None, "C", "A", "B"]


def test_a_striking_range_is_the_first_summary():
    values = [500, 900, 400, 1000, 600, 300, 800, 700]
    (wide,) = found(Series("users", "users", Calendar("week"), 2800, values, summarise=True))
    own = [Finding("summary", "20% return.")]
    assert wide.kind == "summary" and ranked([wide], own) == [wide, *own]
