import json
import re

import pytest
import yaml
from click.testing import CliRunner

import wakeline
from tests.starter.conftest import new, written
from tests.support import HOSTILE
from tools import language_page
from wakeline import pipeline
from wakeline.cli import cli
from wakeline.grammar.templates import templates
from wakeline.sources.synthetic import sample
from wakeline.sources.synthetic.loyalty import loyalty_log
from wakeline.starter import writing
from wakeline.starter.choice import propose
from wakeline.starter.profile import profile_of
from wakeline.starter.template import Template


def test_it_lists_every_template():
    listed = re.findall(r"(?m)^  (\S+)", new().stdout)
    assert sorted(listed) == sorted(templates())


@pytest.mark.full
def test_a_sample_spec_works_and_is_never_overwritten(tmp_path):
    assert new("origin-destination", tmp_path).stderr == ""
    spec = tmp_path / "spec.yaml"
    schema = spec.read_text().partition("\n")[0].removeprefix("# yaml-language-server: $schema=")
    assert "transforms" in json.loads((tmp_path / schema).read_text(encoding="utf-8"))["properties"]
    spec.write_text(edited := spec.read_text().replace("# unit: trips", "unit: parcels"))
    assert "parcels" in wakeline.compile(spec).to_vega()["description"]
    assert new("origin-destination", tmp_path).exit_code == 2
    assert spec.read_text() == edited


def test_sample_data_goes_with_your_own_places(saved, tmp_path):
    stores = saved(sample("stores").rename(columns={"place": "store_id"}), "stores.csv")
    new("origin-destination", tmp_path / "out", "--places", stores)
    assert written(tmp_path / "out")["places"]["fields"]["place"] == "store_id"


def test_columns_with_odd_names_are_proposed_by_their_values(saved, tmp_path):
    log = loyalty_log(80, 900, 3)[["provider", "time", "user"]]
    log.columns = ["$gap: #1", "Zeit", HOSTILE[0]]
    result = new("churn-by-plan", tmp_path / "out", "--data", saved(log))
    assert result.stdout.count("a guess") == 2
    layers = wakeline.compile(tmp_path / "out" / "spec.yaml").table("layers")
    assert set(layers["provider"]) == {"Aster", "Birch", "Cedar"}


def test_it_says_what_it_could_not_work_out(saved, tmp_path):
    data = saved("user,x\na,1\nb,2\n")
    result = new("habit-tracking", tmp_path, "--data", data)
    assert result.exit_code == 0 and "needs a time" in result.stderr
    assert "  time:  # to fill in" in (tmp_path / "spec.yaml").read_text()
    result = new("auto", tmp_path / "none", "--data", data)
    assert result.exit_code == 2 and "needs a column of dates or times" in result.stderr
    assert not (tmp_path / "none").exists()
    assert "--data" in new("auto", tmp_path / "none").stderr


def test_dates_in_doubt_are_asked_about(saved, draw, tmp_path):
    days = [
        f"{a:02}/{b:02}/2024" for a, b in zip(draw.whole(1, 13), draw.whole(1, 13), strict=True)
    ]
    result = new("auto", tmp_path, "--data", saved({"customer": draw.ids(), "date": days}))
    assert "date-order" in result.stderr
    spec = tmp_path / "spec.yaml"
    spec.write_text(spec.read_text().replace("date-order:", "date-order: day-first"))
    assert wakeline.compile(spec).table("lifecycle")["new"].sum() == 40


def test_it_shows_the_warnings_of_its_trial(saved, draw, tmp_path):
    users = ["undefined"] * 200 + [*draw.ids()[200:]]
    result = new("auto", tmp_path, "--data", saved({"user": users, "time": draw.times()}))
    assert "warning: 'undefined' in 'user' looks like a placeholder" in result.stderr


@pytest.mark.full
def test_the_word_for_no_number_is_no_user_either(saved, draw, tmp_path):
    columns = {"user": ["NA"] * 9 + [*draw.ids()[9:]], "time": draw.times()}
    new("auto", tmp_path, "--data", saved(columns | {"age": draw.among("NA", "31", "45")}))
    assert wakeline.compile(tmp_path / "spec.yaml").table("lifecycle")["new"].sum() == 40


@pytest.mark.full
@pytest.mark.parametrize("name", templates())
def test_each_template_takes_its_own_sample_with_every_line_uncommented(name, saved, tmp_path):
    template = Template.named(name)
    spec = template.program.spec
    rows = sample(spec.data.sample)
    data = profile_of(saved(rows.sample(min(len(rows), 3000), random_state=0)))
    places = spec.places and profile_of(saved(sample(spec.places.data.sample), "places.csv"))
    proposal = propose(name, data, places)
    assert (proposal.missing, proposal.asks) == ({}, [])
    text = writing.spec_text(proposal, tmp_path)
    text = re.sub(r"(?m)^( *)# (?!yaml)([a-z-]+:( |$))", r"\1\2", text)
    assert "\ndescription: " in text
    job = pipeline.Job(saved(text, "spec.yaml"))
    assert pipeline.validate(pipeline.load(job), job).bound


def test_a_map_file_can_be_the_places(saved, tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"code": code, "name": name},
            "geometry": {"type": "Point", "coordinates": [8 + index / 9, 50 + index % 2 / 9]},
        }
        for index, (code, name) in enumerate({"z1": "Alder", "z2": "Birch", "z3": "Elm"}.items())
    ]
    places = saved(json.dumps({"type": "FeatureCollection", "features": features}), "z.geojson")
    data = saved("from,to,trips\nz1,z2,5\nz2,z3,9\n")
    new("auto", tmp_path, "--data", data, "--places", places)
    arrivals = (
        wakeline.compile(tmp_path / "spec.yaml").table("places").set_index("name")["arrivals"]
    )
    assert arrivals.to_dict() == {"Alder": 0, "Birch": 5, "Elm": 9}


ODD_FILES = [
    "x\n1\n",
    "user,time,text,page,origin,destination,lat,lon,amount,count\n,,,,,,,,,1\n",
    "user,time,end,topic,value\nNA,2024-01-01,9999-12-31,NA,inf\nNA,0001-01-01,,NA,nan\n",
    'year,month,"a\nb",$tags\n2024,13,yes,a|b\n2024,,no,a|b\n',
]


@pytest.mark.parametrize("text", ODD_FILES)
def test_any_template_on_any_file_gives_valid_yaml(text, profiled, tmp_path):
    data = profiled(text)
    for name in templates():
        spec = writing.spec_text(propose(name, data), tmp_path)
        assert yaml.safe_load(spec)["extends"] == name


def test_it_takes_the_authors_word(saved, draw, tmp_path):
    data = saved({"at": draw.times(), "customer": draw.ids(), "Uid": draw.ids("x", 30)})
    settings = ["fields.user=uid", "period=month", "nouns.user=person", "theme.base=dark"]
    result = new("auto", tmp_path, "--data", data, *(f"--set={one}" for one in settings))
    spec = written(tmp_path)
    assert "Chose habit-tracking" in result.stdout and spec["fields"]["user"] == "Uid"
    assert (spec["params"]["period"], spec["theme"]) == ("month", {"base": "dark"})
    assert spec["nouns"]["user"] == ["person", "people"]
    for setting, advice in (("fields.user=Uidd", "Did you mean 'Uid'"), ("perod=day", "'period'")):
        result = new("auto", tmp_path / "none", "--data", data, "--set", setting)
        assert result.exit_code == 2 and advice in result.stderr


def test_at_a_terminal_it_asks_where_it_is_unsure(saved, draw, tmp_path, monkeypatch):
    monkeypatch.setattr("wakeline.cli.commands.new._has_terminal", lambda: True)
    data = saved({"c1": draw.times(), "c2": draw.ids(), "c3": draw.ids("x", 30)})
    arguments = ["new", "auto", str(tmp_path), "--data", str(data)]
    result = CliRunner().invoke(cli, arguments, input="habit-tracking\n9\nc3\n")
    assert "Which column is the user?" in result.stderr and "type a number" in result.output
    assert written(tmp_path)["fields"] == {"user": "c3", "time": "c1"}


def test_new_prints_only_json(saved, draw, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = saved({"at": draw.times(), "sku": draw.ids("s", 20), "customer": draw.ids()})
    result = new("auto", "--data", data, "--json")
    answer = json.loads(result.output)
    assert list(answer) == ["template", "sure", "runners-up", "roles"]
    assert (answer["template"], answer["sure"]) == ("habit-tracking", True)
    assert (
        answer["roles"]["user"] == ["customer", "sku"] and "retention-curve" in answer["runners-up"]
    )
    assert list(tmp_path.iterdir()) == [data]


def test_check_prints_faults_with_their_places(saved):
    saved("who,time\na,2024-01-01\n")
    head = "extends: habit-tracking\ndata: data.csv\nfields: "
    good, bad = saved(head + "{user: who}", "good.yaml"), saved(head + "{user: woh}", "bad.yaml")
    result = CliRunner().invoke(cli, ["check", str(good), str(bad), "--json"])
    answer = json.loads(result.stdout)
    (fault,) = answer["faults"]
    assert (result.exit_code, answer["ok"], answer["specs"][0]["fields"]["user"]) == (
        2,
        False,
        "who",
    )
    assert (fault["file"], fault["line"], fault["column"], fault["length"]) == (str(bad), 3, 16, 3)


def test_the_language_page_is_current():
    current = language_page.PAGE.read_text(encoding="utf-8") == language_page.page()
    assert current, "run: python -m tools.language_page"
