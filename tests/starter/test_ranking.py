"""Columns are ranked by how they behave, so the right ones are found under any names."""

from contextlib import closing

import pytest

from tests.starter.conftest import bound
from tests.support import shared
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.read import Reader
from wakeline.starter.choice import choose, propose
from wakeline.starter.names import HEAD, PART, WHOLE, Name
from wakeline.starter.profile import profile_of

# Each real file with a template, and the right column for each role (model-labelled).
TRUTH = {
    "as-found/cdnow.txt.gz habit-tracking": "user=customer_id time=date amount=dollar_value",
    "as-found/grocery-visits.csv.gz habit-tracking": "user=cust time=date",
    "as-found/ticket-orders.csv.gz habit-tracking": "user=Uid time=Buy_Ts amount=Revenue",
    "as-found/subscriptions.csv subscriptions": """user=customer_id time=start_date end=end_date
        amount=monthly_amount""",
    "as-found/course-events.csv.gz habit-tracking": "user=user time=timecreated",
    "as-found/payments.csv.gz unusual-sales": """seller=VendorNum time=Date amount=Amount
        invoice=InvNum""",
    "as-found/council-payments.csv.gz unusual-sales": """seller=Beneficiary_Name time=Payment_Date
        amount=Amount""",
    "as-found/purchase-cards.csv.gz unusual-sales": """seller=MERCHANT_NAME time=TRANS_DATE
        amount=BILLING_GROSS_AMT currency=BILLING_CUR_CODE buyer=CARD_NUMBER""",
    "as-found/bike-trips.csv.gz origin-destination": """time=started_at origin=start_station_name
        destination=end_station_name origin_lat=start_lat origin_lon=start_lng
        destination_lat=end_lat destination_lon=end_lng""",
    "as-found/airline-routes.csv.gz origin-destination": """origin=airport1 destination=airport2
        count=cnt origin_lat=start_lat destination_lon=end_lon""",
    "as-found/refugee-flows.csv.gz origin-destination": "origin=Origin destination=Dest",
    "as-found/nasa-log.tsv.gz ways-in": "user=host time=time page=url status=response",
    "as-found/sepsis.csv.gz ways-in": "user=Case_ID time=Complete_Timestamp page=Activity",
    "as-found/helpdesk.xes.gz ways-in": """user=case:concept:name time=time:timestamp
        page=concept:name""",
    "as-found/questions.csv.gz tag-trends": "time=CreationDate tags=Tags",
    "as-found/news.csv.gz word-trends": "time=created_at text=title user=author",
    "as-found/cable-mentions.csv.gz topic-trends": "time=date topic=name count=matched_clips",
    "bay-bike-trips/trips.csv.gz origin-destination": """time=start_time origin=origin
        destination=destination""",
    "grocery-transactions/transactions.parquet unusual-sales": """seller=store_id time=time
        buyer=household_id amount=sales_value quantity=quantity category=department""",
    "online-retail/lines.parquet habit-tracking": """user=customer_id time=time amount=amount
        text=description""",
    "rails-commits/commits.csv.gz topic-trends": "time=time topic=topic text=text user=author",
    "semicomplete-access-log/access.log.gz ways-in": """user=address time=time page=page
        referrer=referrer status=status agent=agent""",
    "softdrink-loyalty/purchases.csv.gz brand-switching": """user=household_id time=time
        provider=provider amount=sales_value""",
    "us-flight-routes/routes.csv.gz origin-destination": """origin=origin destination=destination
        count=count""",
}


def nameless(path, folder):
    """The file with columns c1, c2 and so on, and what each was called."""
    with closing(DuckEngine()) as engine:
        frame = Reader(Source(path=path), engine, Diagnostics()).read().table.frame()
    frame = frame.sample(min(len(frame), 20_000), random_state=0).sort_index()
    names = {f"c{number}": name for number, name in enumerate(frame.columns, 1)}
    frame.set_axis(list(names), axis=1).to_parquet(folder / "data.parquet")
    return profile_of(folder / "data.parquet"), names


@pytest.mark.full
def test_without_names_the_right_column_is_among_the_first_three(tmp_path):
    places = {}
    for key, truth in TRUTH.items():
        file, template = key.split()
        profile, names = nameless(shared(f"data/{file}"), tmp_path)
        offers = propose(template, profile).offers
        for role, right in (pair.split("=") for pair in truth.split()):
            offered = [names.get(one.column.name, "") for one in offers.get(role, ()) if one.score]
            offered = [name.replace(" ", "_") for name in offered]
            places[file, role] = offered.index(right) + 1 if right in offered else 99
    missed = {key: place for key, place in places.items() if place > 3}
    assert len(missed) <= len(places) / 10, missed


@pytest.mark.parametrize(
    ("name", "kind", "strength"),
    [
        ("CustomerID", "user", WHOLE),
        ("Kundennummer", "user", WHOLE),
        ("Nome do Fornecedor", "seller", WHOLE),
        ("Bénéficiaire", "seller", WHOLE),
        ("Сумма", "amount", WHOLE),
        ("支付金额", "amount", WHOLE),
        ("Billed Amount", "amount", HEAD),
        ("customer_zip", "user", PART),
        ("country", "count", 0),
        ("#", "user", 0),
    ],
)
def test_names_hint_in_many_languages(name, kind, strength):
    assert Name.of(name).hint(kind) == strength


def test_a_name_breaks_a_tie_and_cannot_overrule_behaviour(draw, profiled):
    columns = {"when": draw.times(), "x": draw.ids("x"), "klant": draw.ids()}
    assert bound(propose("habit-tracking", profiled(columns)))["user"] == "klant"
    columns = {"when": draw.times(), "user": draw.among("a", "b"), "x": draw.ids()}
    columns |= {"amount": 0, "y": draw.money()}
    assert bound(propose("unusual-sales", profiled(columns))) == {
        "time": "when",
        "seller": "x",
        "amount": "y",
    }


def test_it_is_not_sure_without_names_or_between_equals(draw, profiled):
    when, who = {"when": draw.times()}, {"customer": draw.ids()}
    assert choose("auto", profiled(when | who)).is_sure
    assert not choose("auto", profiled(when | {"c2": draw.ids()})).is_sure
    assert not choose("auto", profiled(when | who | {"member": draw.ids()})).is_sure


@pytest.mark.parametrize("values", [(1, 2, 3), (0.5, 1.5), (True, False), ("a b", "c"), ("x",)])
def test_a_time_and_anything_that_repeats_fit_some_template(values, draw, profiled):
    choice = choose("auto", profiled({"c1": draw.times(), "c2": draw.among(*values)}))
    assert set(bound(choice.best).values()) == {"c1", "c2"} and not choice.is_sure
