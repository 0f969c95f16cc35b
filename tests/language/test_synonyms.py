import pandas as pd
import pytest

import wakeline
from wakeline.grammar.options import validate
from wakeline.transforms.coopetition.step import Coopetition

SALES = pd.DataFrame(
    {
        "shop": ["a", "b"] * 20,
        "time": pd.date_range("2024-01-01", periods=40),
        "amount": 5,
        "quantity": 1,
    }
)


@pytest.mark.full
@pytest.mark.parametrize(
    ("spec", "settings"),
    [
        ({"mark": {"type": "knotline", "period": "month"}}, {}),
        ({"mark": {"type": "knotline", "interval": "1d"}}, {"mark.period": "month"}),
        ({"extends": "unusual-sales", "params": {"period": "month"}}, {}),
        ({"extends": "unusual-sales"}, {"period": "month"}),
    ],
)
def test_period_works_for_interval(spec, settings):
    chart = wakeline.compile({**spec, "fields": {"seller": "shop"}}, data=SALES, params=settings)
    assert set(chart.table("knots")["interval"]) == {"2024-01-01", "2024-02-01"}


def test_period_works_for_step():
    assert validate(Coopetition, {"period": "1w"}).step == "week"


@pytest.mark.parametrize(
    ("spec", "answer"),
    [
        ({"fields": {"user": "shop"}, "mark": "knotline"}, "calls this role `seller`"),
        ({"fields": {"from": "shop"}, "mark": "arc"}, "Did you mean 'origin' or 'source'?"),
        ({"fields": {"to": "shop"}, "mark": "arc"}, "Did you mean 'destination' or 'target'?"),
        ({"mark": {"type": "flow", "from": "2024-01"}}, "Did you mean 'window'?"),
        ({"mark": {"type": "river", "step": "1d"}}, "Did you mean 'period'?"),
    ],
)
def test_another_marks_word_is_answered_with_the_right_one(spec, answer):
    with pytest.raises(wakeline.WakelineError) as error:
        wakeline.compile(spec, data=SALES)
    assert answer in str(error.value)
