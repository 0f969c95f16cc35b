"""What `privacy` cannot protect is refused, at its place in the spec."""

import pytest

import wakeline
from wakeline import WakelineError

NOBODY = "fields: {user: none}\n"
PLAIN = "mark: {type: vega-lite, mark: bar, table: %s}"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("fields: {seller: place}\nmark: knotline", ":3:7: .*single sellers"),
        ("mark: {type: river, posts: 3}", ":2:28: .*one person's words"),
        (NOBODY + "mark: river", ":3:7: .*do not say how many people"),
        (
            "fields: {user: none, place: none, origin: place, destination: area}\nmark: arc",
            ":3:7: .*how many",
        ),
        ("fields: {source: referrer, target: page}\nmark: tree", ":3:7: .*ready links"),
        (PLAIN % "events", ":2:43: .*'events' may have rows of single people"),
        ("transforms: [sessionize]\n" + PLAIN % "sessions", ":3:43: .*'sessions' may"),
        (
            "transforms: [sessionize, {aggregate: {name: t, table: sessions}}]\n"
            "mark: {type: numbers, table: t}",
            ":3:30: .*'t' may",
        ),
        (NOBODY + "transforms: [{aggregate: {name: t}}]\n" + PLAIN % "t", ":4:43: .*how many"),
        (
            "transforms: [{loyalty-bin: {period: month, measure: events}}]\n"
            "mark: {type: flow, select: {loyalty: [8, 99]}}",
            ":3:\\d+: .*fewer than 10 users",
        ),
        ("mark: {type: river, period: 1h}\nfacet: user", ":1:\\d+: .*nothing is left"),
    ],
)
def test_it_is_refused(spec, message, log, tmp_path):
    (tmp_path / "spec.yaml").write_text(f"privacy: {{min-users: 10}}\n{spec}")
    with pytest.raises(WakelineError, match=message):
        wakeline.compile(tmp_path / "spec.yaml", log)


def test_a_limit_of_one_would_protect_nobody(log):
    with pytest.raises(WakelineError, match=r"min-users.* 2"):
        wakeline.compile({"privacy": {"min-users": 1}, "mark": "river"}, log)
