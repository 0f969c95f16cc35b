"""The least `max-bytes` that the release took for each mark's sample is still enough."""

import pytest

import wakeline

pytestmark = pytest.mark.full

LEAST = {
    "brand-switching": 65_500,
    "unusual-sales": 76_835,
    "topic-rivalry": 65_459,
    "origin-destination": 17_573,
    "site-map": 51_616,
}


@pytest.mark.parametrize("template", LEAST)
def test_it_still_fits(template):
    chart = wakeline.compile({"extends": template, "max-bytes": LEAST[template]})
    assert len(chart.to_bytes(".vg.json")) <= LEAST[template]
