import pytest

import wakeline
from wakeline.sources.synthetic.transactions import transactions

SALIENCY = {
    "label": "fake",
    "features": ["amount", "quantity", "address"],
    "words": ["cash back", "credits"],
    "frequency": "5m",
    "pair-frequency": True,
}


def compiled(frame, saliency=SALIENCY, top=None, **mark):
    transforms = [] if saliency is None else [{"saliency": saliency}]
    spec = {"transforms": transforms, "mark": {"type": "knotline", **mark}, **(top or {})}
    return wakeline.compile(spec, frame)


def signal(chart, name):
    return next(s["value"] for s in chart.to_vega()["signals"] if s["name"] == name)


@pytest.fixture(scope="package")
def orders():
    return transactions(1500, labels=400)


@pytest.fixture(scope="package")
def chart(orders):
    return compiled(orders, interval="1h", hollow="address")
