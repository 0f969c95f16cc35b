import numpy as np
import pandas as pd
import pytest
import yaml

# The example of the design, word for word.
DESIGN = """
title: Do households keep coming back?
data: purchases.csv
fields: {user: household_id, time: bought_at, provider: brand, amount: spend}
nouns: {user: [household, households], session: [trip, trips]}
locale: en-GB                     # numbers and dates
theme: {base: light, accent: "#b3261e", colors: {Aster: "#0b6e4f"}}    # or a path to a house file
privacy: {min-users: 10}
annotations:
  - {at: 2024-03-04, text: Price rise}
  - {from: 2024-07-01, to: 2024-07-14, text: Summer sale}
transforms:
  - sessionize: {gap: 30m}
  - loyalty-bin: {period: auto}
  - aggregate: {name: spend, by: {month: "date_trunc('month', bought_at)"}, measures: {total: {sum: spend}}}
columns: 2
charts:                           # in place of `mark`
  - {mark: flow, span: 2}
  - text: Most new households do not make a second trip.
  - title: Spend
    mark:
      type: vega-lite
      table: spend
      mark: bar
      encoding: {x: {field: month, type: temporal}, y: {field: total, type: quantitative}}
"""  # noqa: E501

MONTHLY = yaml.safe_load("""
aggregate:
  name: monthly
  by: {month: "date_trunc('month', bought_at)", brand: brand}
  measures: {total: {sum: spend}}
""")
STACKED = {"x": {"field": "month"}, "y": {"field": "total"}, "color": {"field": "brand"}}
FIELDS = {"user": "household_id", "time": "bought_at", "provider": "brand"}


def plain(mark="bar", table="monthly", **encoding):
    return {"type": "vega-lite", "table": table, "mark": mark, "encoding": encoding or STACKED}


@pytest.fixture(scope="session")
def purchases():
    """Synthetic: a year of three brands in four regions, of which the north buys most often."""
    rng, size = np.random.default_rng(1), 6000
    region = rng.choice(4, size, p=[0.55, 0.25, 0.15, 0.05])
    return pd.DataFrame(
        {
            "household_id": region * 1000 + rng.integers(80, size=size),
            "bought_at": pd.Timestamp("2024-01-01")
            + pd.to_timedelta(rng.integers(366 * 86400, size=size), "s"),
            "brand": rng.choice(["Aster", "Birch", "Cedar"], size, p=[0.5, 0.3, 0.2]),
            "region": np.array(["North", "South", "East", "West"])[region],
            "spend": rng.gamma(2, 5, size).round(2),
        }
    )


@pytest.fixture
def design(purchases, tmp_path):
    purchases.to_csv(tmp_path / "purchases.csv", index=False)
    (tmp_path / "spec.yaml").write_text(DESIGN)
    return tmp_path / "spec.yaml"
