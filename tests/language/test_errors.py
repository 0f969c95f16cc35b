import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import wakeline
from tests.language.conftest import FLOW, HEAD
from wakeline import WakelineError, pipeline


def faults_of(path):
    with pytest.raises(WakelineError) as caught:
        wakeline.compile(path)
    return [str(fault) for fault in caught.value.faults]


def test_an_error_shows_the_place_and_the_fix(write):
    assert faults_of(write("data: events.csv\nfields: {user: user_idd, time: ts}\n" + FLOW)) == [
        "spec.yaml:2:16: no column 'user_idd' in events.csv. Did you mean 'user_id'?\n"
        "  2 | fields: {user: user_idd, time: ts}\n"
        "    |                ^^^^^^^^"
    ]


def test_all_errors_come_at_once(write):
    spec = """\
        titel: Loyalty
        data: events.csv
        fields: {user: usr_id, time: ts, provder: provider}
        transforms:
          - filter: amont > 3
          - sessionize: {gap: 30, gap: 1h}
        mark: {type: flow, min-branch: -1}
        theme: drak
        width: wide
        """
    assert [fault.split("\n")[0] for fault in faults_of(write(spec))] == [
        "spec.yaml:1:1: unknown key 'titel'. Did you mean 'title'?",
        "spec.yaml:3:16: no column 'usr_id' in events.csv. Did you mean 'user_id'?",
        "spec.yaml:3:34: unknown key 'provder'. Did you mean 'provider'?",
        "spec.yaml:5:13: no column 'amont' in events.csv. Did you mean 'amount'?",
        "spec.yaml:6:23: '30' is not a duration. Write a number and a unit (s, m, h, d or w), as "
        "in 30m.",
        "spec.yaml:6:27: 'gap' is already set on line 6. Keep one.",
        "spec.yaml:7:1: `flow` needs the table 'layers'. Add `- loyalty-bin: {}` to `transforms` "
        "before it.",
        "spec.yaml:7:32: `min-branch` must be greater than or equal to 0, but is '-1'.",
        "spec.yaml:8:8: `theme` cannot be 'drak'. Did you mean 'dark'?",
        "spec.yaml:9:8: `width` must be a whole number, but is 'wide'.",
    ]


@pytest.mark.parametrize(
    ("spec", "place", "message"),
    [
        ("title: a: b\n", "1:9", "Quote text"),
        ("mark:\n\ttype: flow\n", "2:1", "spaces, not tabs"),
        ("fields: {user: a\nmark: flow\n", "1:9", "Close this bracket"),
        ("- flow\n", "1:1", "a spec is a mapping"),
        ("", "1:1", "a spec is a mapping"),
        (HEAD + FLOW + "---\nmark: flow\n", "5:1", "one YAML document"),
        (HEAD + FLOW + "title: !!python/name:os.getcwd x\n", "5:8", "tags are not allowed"),
        (HEAD + FLOW + "wakeline: 2\n", "5:11", "upgrade Wakeline"),
        (HEAD + FLOW + "max_bytes: 50000\n", "5:1", "Did you mean 'max-bytes'"),
        (HEAD + FLOW + "width: 100000\n", "5:8", "less than or equal to 4000"),
        (HEAD + FLOW + "title: $name\n", "5:8", "no param 'name'"),
        (HEAD + "mark: flwo\n", "3:7", "Did you mean 'flow'"),
        (HEAD + "transforms: [sesionize]\nmark: flow\n", "3:14", "Did you mean 'sessionize'"),
        (HEAD + "transforms: {sessionize: {}}\nmark: flow\n", "3:1", "Start each with a dash"),
        (HEAD + "transforms: [loyalty-bin]\nmark: flow\n", "3:14", "Add `- sessionize: {}`"),
        (HEAD + FLOW.replace("[", "[filter: amount > 99, "), "3:22", "leaves none of the 5 rows"),
        (HEAD + FLOW.replace("[", "[filter: amount >, "), "3:22", "cannot read this SQL"),
        (HEAD + FLOW.replace("-bin", "-bin: {bins: [3, 2]}"), "3:40", "lower bounds"),
        (HEAD + FLOW.replace("-bin", "-bin: {week_start: sunday}"), "3:40", "'week-start'"),
        ("data: events.csv\nfields: {time: ts}\n" + FLOW, "3:14", "`fields: {user: COLUMN}`"),
        ("data: nothing.csv\n" + FLOW, "1:7", "nothing.csv"),
        ("a: " + "[" * 500, "1:34", "nested more than 30"),
    ],
)
def test_each_fault_is_placed(write, spec, place, message):
    first = faults_of(write(spec))[0]
    assert first.startswith(f"spec.yaml:{place}: ")
    assert message in first


def test_aliases_work_but_cannot_explode(write):
    assert wakeline.compile(write(HEAD + FLOW + "title: &t Same\ndescription: *t\n"))
    bomb = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    assert "more than 100,000 values" in faults_of(write(bomb))[0]
    assert "no anchor" in faults_of(write("a: &a [*a]\n"))[0]
    assert "the limit for a spec" in faults_of(write("#" * 1_000_001))[0]


@pytest.mark.full
@pytest.mark.parametrize("name", ["no", "on", "007", "1:30", "2024-01-01"])
def test_yamls_traps_change_no_value(write, name):
    spec = HEAD + FLOW.replace("mark: flow", f"mark:\n  type: flow\n  providers:\n    - {name}")
    chart = wakeline.compile(write(f"{spec}title: {name}\n")).to_vega()
    assert chart["title"]["text"] == name
    assert {"name": "provider_names", "value": [name]} in chart["signals"]


@pytest.mark.full
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_specs_as_windows_saves_them(write, encoding):
    path = write("", "dossier é/my spec.yaml")
    spec = HEAD.replace("events", "../events") + FLOW + "title: Fidélité\n"
    path.write_bytes(spec.replace("\n", "\r\n").encode(encoding))
    assert wakeline.compile(path).to_vega()["title"]["text"] == "Fidélité"


WORDS = [
    "wakeline",
    "title",
    "extends",
    "params",
    "data",
    "fields",
    "places",
    "transforms",
    "mark",
    "type",
    "flow",
    "knotline",
    "river",
    "arc",
    "swarm",
    "tree",
    "filter",
    "derive",
    "lookup",
    "sessionize",
    "loyalty-bin",
    "saliency",
    "coopetition",
    "paths",
    "gap",
    "bins",
    "scales",
    "select",
    "picks",
    "period",
    "level",
    "default",
    "user",
    "time",
    "path",
    "events.csv",
    "on",
    "engine",
    "window",
    "$a",
    "${b}",
    "a",
    "b",
    "1",
    "-1",
    "1e999",
    "nan",
    "30m",
    "true",
    "~",
    "2024-13-01",
    "amount>",
]
scalars = st.sampled_from(WORDS) | st.text(max_size=6)
trees = st.recursive(
    scalars | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(scalars, inner, max_size=3),
    max_leaves=10,
)
pieces = st.sampled_from([*WORDS, *"{}[],'\"\n\t#&*!|>%\\\0", ": ", "- ", "\n  ", "<<", "? "])
fuzz = settings(
    max_examples=250, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


def loads_or_explains(spec, settings=None):
    """True, or any exception but a `WakelineError`."""
    try:
        program = pipeline.load(pipeline.Job(spec, settings=settings or {}))
    except WakelineError as error:
        return bool(str(error))
    return not program.faults or bool(str(program.error(program.faults)))


@pytest.mark.full
@fuzz
@given(st.lists(pieces, max_size=12), st.integers(0, len(HEAD + FLOW)), st.binary(max_size=2))
def test_no_text_ends_in_a_traceback(write, inserted, at, stray):
    path, spec = write(""), HEAD + FLOW
    path.write_bytes((spec[:at] + "".join(inserted)).encode() + stray + spec[at:].encode())
    assert loads_or_explains(path)


@pytest.mark.full
@fuzz
@given(st.dictionaries(scalars, trees, max_size=4), scalars, trees, scalars, trees)
def test_no_mapping_ends_in_a_traceback(top, name, options, key, value):
    mark = {**options, "type": name} if isinstance(options, dict) else options
    spec = {"transforms": [{name: options}], "mark": mark, "params": {"a": value}, **top}
    assert loads_or_explains(spec)
    assert loads_or_explains(spec, {key: value})
