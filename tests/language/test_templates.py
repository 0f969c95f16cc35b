"""`params`, `--set` and `extends`."""

import datetime
import json

import pytest

import wakeline
from tests.language.conftest import FLOW, HEAD
from wakeline import WakelineError, pipeline

BASE = """\
    title: ${period}ly use, at $5 a head
    data: events.csv
    params:
      period: {default: week, choices: [week, month]}
      shown:
    transforms:
      - sessionize
      - loyalty-bin: {period: $period}
    mark: {type: flow, providers: $shown, min-branch: 2}
    """


def loaded(path, **settings):
    program = pipeline.load(pipeline.Job(path, settings=settings))
    assert not program.faults
    return program


def test_a_spec_supplies_only_what_differs(write):
    write(BASE, "team/base.yaml")
    spec = "extends: team/base.yaml\nparams: {period: month, shown: [no]}\nmark: {min-branch: 3}\n"
    program = loaded(write(spec))
    assert program.spec.title == "monthly use, at $5 a head"
    assert program.spec.data.path.parent.name == "team"
    assert program.transforms[1].options.period == "month"
    assert (program.mark.options.providers, program.mark.options.min_branch) == (("no",), 3)
    assert loaded(write(BASE)).mark.options.providers == ()


def test_a_shipped_template_takes_new_data(write):
    chart = wakeline.compile(write("extends: churn-by-plan\n" + HEAD))
    assert len(chart.table("sessions")) == 4


def test_errors_point_into_the_file_that_is_wrong(write):
    write(BASE.replace("min-branch", "min-brunch"), "base.yaml")
    with pytest.raises(WakelineError) as caught:
        wakeline.compile(write("extends: base.yaml\nparams: {period: year}\n" + HEAD))
    places = [(f.position.file.rpartition("/")[2], f.position.line) for f in caught.value.faults]
    assert places == [("base.yaml", 9), ("spec.yaml", 2)]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("extends: other.yaml\n", "circle: spec.yaml -> other.yaml -> spec.yaml"),
        ("extends: churn-by-plans\n", "Did you mean 'churn-by-plan'"),
        ("extends: lost.yaml\n", "no template file"),
        ("extends: churn-by-plan\nparams: {peroid: day}\n", "Did you mean 'period'"),
    ],
)
def test_bad_inheritance_is_refused(write, spec, message):
    write("extends: spec.yaml\n", "other.yaml")
    with pytest.raises(WakelineError, match=message):
        wakeline.compile(write(spec))


def test_settings_reach_params_keys_and_transforms(write):
    settings = {"period": "month", "theme": "dark", "mark.min-branch": 4, "sessionize.gap": "1h"}
    program = loaded(write(BASE), **settings)
    assert (program.spec.theme.base, program.mark.options.min_branch) == ("dark", 4)
    assert program.transforms[0].options.gap == datetime.timedelta(hours=1)
    assert program.transforms[1].options.period == "month"


def test_set_on_the_command_line(write, run):
    spec = write(HEAD + FLOW)
    result = run("compile", spec, "--set", "title=A: b # c", "--set", "mark.providers=[no, 007]")
    chart = json.loads(result.stdout)
    assert chart["title"]["text"] == "A: b # c"
    assert {"name": "provider_names", "value": ["no", "007"]} in chart["signals"]
    assert "--set:1:7: `width` must be" in run("compile", spec, "--set", "width=x").stderr
    assert "Did you mean 'theme'" in run("compile", spec, "--set", "them=dark").stderr


@pytest.mark.full
def test_the_recorded_hash_follows_the_meaning(write):
    def stamp(text):
        return wakeline.compile(write(text)).to_vega()["usermeta"]["wakeline"]

    plain = stamp(HEAD + FLOW)
    assert plain["version"] == wakeline.__version__
    assert plain == stamp(FLOW + "# a comment\n" + HEAD) != stamp(HEAD + FLOW + "seed: 1\n")
