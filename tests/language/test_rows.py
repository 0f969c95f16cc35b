"""`filter`, `derive` and `lookup`, and the expressions that they take."""

import pytest

import wakeline
from wakeline import WakelineError


@pytest.fixture
def events(write):
    def events(*transforms, settings=None, **more):
        spec = {
            "data": "events.csv",
            "fields": {"user": "user_id", "time": "ts"},
            "transforms": [*transforms, "sessionize", "loyalty-bin"],
            "mark": "flow",
            **more,
        }
        chart = wakeline.compile(spec, params=settings)
        events.warnings = chart.warnings
        return chart.table("events")

    return events


@pytest.mark.full
@pytest.mark.parametrize(
    ("condition", "amounts"),
    [
        ("amount between 7 and 11 and not (country = 'SE')", [7, 11]),
        ("ts >= '2024-01-09' or Amount < 6", [5, 11, 13]),
        ("user_id = 7", [9]),
        ("user_id in (007, 8)", [5, 7, 11, 13]),
        ("lower(country) like 'n%' and regexp_matches(provider, '^o')", [7]),
        ("case when dayofweek(ts) = 2 then amount % 11 else 0 end > 0", [13]),
    ],
)
def test_filter(events, condition, amounts):
    assert events({"filter": condition})["amount"].tolist() == amounts


@pytest.mark.parametrize(
    "expression",
    [
        "(select count(*) from read_csv('events.csv')) > 0",
        "exists (from 'events.csv')",
        "amount in (from events)",
        "read_text('events.csv') is null",
        "\"read_text\"('events.csv') is null",
        "country.current_setting() = ''",
        "getenv('HOME') = ''",
        "true; copy events to 'copy.csv'",
        "sum(amount) > 1",
        "lag(amount) over () > 1",
        "columns(*) is null",
        "random() < 0.5",
        "current_date > ts",
        "localtimestamp > ts",
        "(" * 400 + "true" + ")" * 400,
    ],
)
def test_only_scalar_expressions_are_allowed(events, expression):
    with pytest.raises(WakelineError, match=r"not allowed|semicolon|nested|cannot read"):
        events({"filter": expression})


def test_derive_adds_replaces_and_feeds_roles(events):
    table = events(
        {
            "derive": {
                "twice": "amount * 2",
                "amount": "twice + 1",
                "day": "strftime(ts, '%Y-%m-%d')",
            }
        },
        fields={"user": "twice", "time": "day"},
    )
    assert table["amount"].tolist() == [11, 15, 19, 23, 27]
    assert table["day"].dt.day.tolist() == [1, 1, 8, 9, 16]
    assert table["session"].nunique() == 5


def test_replacing_the_time_moves_the_sessions(events):
    table = events({"derive": {"ts": "date_trunc('month', ts)"}})
    assert table["session"].tolist() == ["007#1", "007#1", "7#1", "8#1", "8#1"]


def test_a_failing_expression_is_blamed(events):
    with pytest.raises(WakelineError, match=r"transforms\.0\.derive\.bad: .*'NO'"):
        events({"derive": {"bad": "cast(country as integer)"}})


def test_params_are_values_in_sql_never_syntax(events):
    declared = {"least": 7, "where": "DK", "among": ["NO", "SE"]}

    def kept(condition, **values):
        return events({"filter": condition}, settings=values, params=declared)["amount"].tolist()

    assert kept("amount > $least and country <> $where") == [9]
    assert kept("country in ($among)", among=["SE", "DK"]) == [9, 11, 13]
    for condition in ("country = $where", "country = '${where}'"):
        assert kept(condition) == [11, 13]
        with pytest.raises(WakelineError, match="leaves none"):
            kept(condition, where="x' or '1' = '1")


def test_lookup_joins_without_losing_or_repeating_rows(events, write):
    write("code,name,size\nNO,Norway,5\nSE,Sweden,10\nSE,Sweden,10\n", "countries.csv")
    table = events({"lookup": {"data": "countries.csv", "on": "country", "key": "code"}})
    assert table["name"].fillna("").tolist() == ["Norway", "Norway", "Sweden", "", ""]
    assert events.warnings == [
        "2 of 5 rows have no match in countries.csv, so their looked-up columns are empty "
        "(first: line 5)"
    ]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("country,name\nNO,Norway\nNO,Norge\n", "'NO' has several different rows"),
        ("country,amount\nNO,1\n", "already have a column 'amount'"),
        ("county,name\nNO,Norway\n", "Did you mean 'county'"),
        ("country,name\nFI,Finland\n", "no event has a match"),
    ],
)
def test_a_doubtful_lookup_is_refused(events, write, other, message):
    write(other, "other.csv")
    with pytest.raises(WakelineError, match=message):
        events({"lookup": {"data": "other.csv", "on": "country"}})
