import pandas as pd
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


def rows_of(chart, name):
    (table,) = (t["values"][0] for t in chart.to_vega()["data"] if t["name"] == name)
    coded = {key[:-1]: words for key, words in table.items() if key.endswith("_")}
    frame = pd.DataFrame({key: values for key, values in table.items() if not key.endswith("_")})
    return frame.assign(**{key: [words[i] for i in frame[key]] for key, words in coded.items()})


@pytest.fixture(scope="package")
def orders():
    return transactions(1500, labels=400)


@pytest.fixture(scope="package")
def chart(orders):
    return compiled(orders, interval="1h", hollow="address")
