"""How often `drivers` gives the right account of a planted change, through whole specs.

    python -m benchmarks.attribution [--runs N] [--seed N] [CHART]...

Each week has 1,500 visitors, of 20 stores, two channels and two devices. Paid visitors fail four
times as often as the others. From halfway, one store mostly fails (`rate`), twice as many are paid
(`mix`), or all fail 40% more often (`alike`; for a mean, 6 points more).
Each chart's synthetic log says what a failure is.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.findings import START, tables
from benchmarks.harness import quick

WEEKS, SIZE = 40, 1500
CHANGE = START + pd.Timedelta(weeks=WEEKS // 2)
HALVES = [["2022-01-03", "2022-05-22"], ["2022-05-23", "2022-10-09"]]
COLUMNS = ["store", "channel", "device"]
AIRPORTS = np.array(["LAX", "ORD", "DFW", "SEA", "ATL", "DEN", "MIA", "BOS", "PHX", "MSP", "SLC"])
EFFECTS = ("rate", "mix", "alike")


def visitors(rng, effect, kind="rate"):
    """In order of week, and then of `seat`, which keeps its store and its device."""
    week, seat = np.divmod(np.arange(WEEKS * SIZE), SIZE)
    is_later, store = week >= WEEKS // 2, rng.integers(20, size=SIZE)[seat]
    is_paid = rng.random(SIZE)[seat] < np.where(is_later & (effect == "mix"), 0.4, 0.2)
    chance = np.where(is_paid, 0.4, 0.1)
    if effect == "alike":
        chance[is_later] += 0.06 if kind == "mean" else 0.4 * chance[is_later]
    chance[is_later & (store == 7) & (effect == "rate")] = 0.85
    return pd.DataFrame(
        {
            "user": np.arange(len(week)),
            "seat": seat,
            "time": START + pd.to_timedelta(7 * week + 6.9 * rng.random(len(week)), "D"),
            "store": store.astype(str),
            "channel": np.where(is_paid, "paid", "organic"),
            "device": rng.choice(["phone", "laptop"], SIZE)[seat],
            "fails": rng.random(len(week)) < chance,
        }
    )


def flow(rows, rng):
    """A user who fails leaves, and a new one takes their seat."""
    left = rows.groupby("seat")["fails"].cumsum() - rows["fails"]
    steps = [{"loyalty-bin": {"period": "week", "measure": "events"}}]
    return rows.assign(user=left * SIZE + rows["seat"]), {"transforms": steps, "mark": "flow"}


def sessions(rows, rng):
    """Everyone stays, and a failure takes three more sessions."""
    rows = rows.assign(user=rows["seat"], time=rows["time"].dt.floor("D"))
    more = [
        rows[rows["fails"]].assign(time=rows["time"] + pd.Timedelta(hours=n)) for n in (1, 2, 3)
    ]
    steps = ["sessionize", {"loyalty-bin": {"period": "week"}}]
    return pd.concat([rows, *more]), {"transforms": steps, "mark": "flow"}


def river(rows, rng):
    topics = np.where(rows["fails"], "Faults", rng.choice(list("ABCDEF"), len(rows)))
    return rows.assign(topic=topics), {"mark": {"type": "river", "period": "week"}}


def on_map(rows, rng, **mark):
    """A failure is a flight to JFK."""
    origin = rng.integers(len(AIRPORTS), size=len(rows))
    onward = AIRPORTS.take(origin + rng.integers(1, len(AIRPORTS), len(rows)), mode="wrap")
    rows = rows.assign(origin=AIRPORTS[origin], destination=np.where(rows["fails"], "JFK", onward))
    return rows.drop(columns="user"), {"mark": {"period": "week", **mark}}


def knotline(rows, rng):
    """A failure is a refund, and only those are in the log."""
    rows = rows[rows["fails"]].drop(columns="user")
    rows["seller"] = rng.choice(list("ABCDEFGHIJKL"), len(rows))
    rows["amount"] = rng.lognormal(4, 0.3, len(rows)).round(2)
    return rows, {"transforms": ["saliency"], "mark": {"type": "knotline", "period": "week"}}


def journeys(rows, delay):
    bought = rows[~rows["fails"]].assign(time=rows["time"] + pd.Timedelta(delay), page="/buy")
    return pd.concat([rows.assign(page="/view"), bought])


def tree(rows, rng):
    spec = {"transforms": ["sessionize", "paths"], "mark": {"type": "tree", "method": "paths"}}
    return journeys(rows, "1min"), spec


def funnel(rows, rng):
    step = {"funnel": {"steps": ["/view", "/buy"], "within": "5m", "period": "week"}}
    return journeys(rows, "1min"), {"transforms": [step], "mark": "funnel"}


def arms(rows, rng):
    """The two halves of the time become two groups of one time."""
    rows["arm"] = np.where(rows["time"] >= CHANGE, "B", "A")
    rows["time"] = rng.permutation(rows["time"])
    rows, spec = funnel(rows, rng)
    spec["transforms"][0]["funnel"]["by"] = "arm"
    return rows, spec


def retention(rows, rng):
    step = {"retention": {"period": "day", "cohort": "week", "start": "page = '/view'"}}
    return journeys(rows, "25h"), {"transforms": [step], "mark": "retention"}


def plain(rows, rng, measure):
    by, encoding = {"week": "date_trunc('week', time)"}, {"x": "week", "y": "figure"}
    encoding = {channel: {"field": field} for channel, field in encoding.items()}
    mark = {"type": "vega-lite", "table": "weekly", "mark": "line", "encoding": encoding}
    steps = [{"aggregate": {"name": "weekly", "by": by, "measures": {"figure": measure}}}]
    rows["seconds"] = rng.lognormal(0, 0.5, len(rows)) * np.where(rows["fails"], 3, 1)
    return rows, {"transforms": steps, "mark": mark}


def numbers(rows, rng):
    steps = [{"aggregate": {"name": "totals", "measures": {"figure": {"mean": "fails"}}}}]
    mark = {"type": "numbers", "table": "totals", "compare": "previous"}
    return rows, {"transforms": steps, "mark": mark, "window": HALVES[1]}


CHARTS = {  # the log and its spec; the measure and subject to look at; its kind
    "flow": (flow, "retention", None, "rate"),
    "sessions": (sessions, "activity", None, "mean"),
    "river": (river, "share", "Faults", "rate"),
    "arc": (partial(on_map, type="arc"), "share", "New York", "rate"),
    "swarm": (partial(on_map, type="swarm"), "share", "New York", "rate"),
    "compare": (partial(on_map, type="arc", compare=HALVES), "activity", "New York", "total"),
    "knotline": (knotline, "amount", None, "total"),
    "tree": (tree, "conversion", None, "rate"),
    "funnel": (funnel, "conversion", None, "rate"),
    "arms": (arms, "conversion", None, "rate"),
    "retention": (retention, "retention", None, "rate"),
    "plain": (partial(plain, measure={"mean": "fails"}), "figure", None, "rate"),
    "percentile": (
        partial(plain, measure={"percentile": "seconds", "at": 80}),
        "figure",
        None,
        "mean",
    ),
    "numbers": (numbers, "figure", None, "rate"),
}


def outcome(chart, effect, rng):
    """`right`; `missed` if no change passed; `silent` if it got no account; or `wrong`."""
    make, measure, subject, kind = CHARTS[chart]
    rows, spec = make(visitors(rng, effect, kind), rng)
    found = tables(rows, {**spec, "drivers": COLUMNS})
    changes = found["findings"].query(f"kind == 'unusual' and measure == '{measure}'")
    changes = changes[changes["subject"].str.contains(subject, na=False)] if subject else changes
    if changes.empty:
        return "missed"
    named = found["drivers"][found["drivers"]["rank"] == changes["rank"].iloc[0]]
    if named.empty:
        is_alike = "everywhere alike" in changes["text"].iloc[0]
        return "silent" if not is_alike else "right" if effect == "alike" else "wrong"
    planted = {"rate": ["7", "rate"], "mix": ["paid", "mix"]}.get(effect)
    return "right" if list(named.iloc[0][["value", "effect"]]) == planted else "wrong"


def measure(charts, runs, seed=2027):
    print(f"\ndrivers: right accounts in {runs} files, and what became of the others")
    print(f"  {'':12}" + "".join(f"{effect:28}" for effect in EFFECTS))
    for chart in charts:
        cells = []
        for number, effect in enumerate(EFFECTS):
            if effect == "mix" and CHARTS[chart][-1] == "total":
                cells.append("a total has no mix")
                continue
            rng = np.random.default_rng([seed, number, *chart.encode()])
            counts = pd.Series([outcome(chart, effect, rng) for _ in range(runs)]).value_counts()
            others = (f", {n} {name}" for name, n in counts.items() if name != "right")
            cells.append(f"{counts.get('right', 0)}{''.join(others)}")
        print(f"  {chart:12}" + "".join(f"{cell:28}" for cell in cells), flush=True)


def run():
    measure(CHARTS, 1 if quick() else 10)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.attribution")
    parser.add_argument("charts", nargs="*", metavar="CHART", help=", ".join(CHARTS))
    parser.add_argument("--runs", type=int, default=10, help="files for each chart and effect")
    parser.add_argument("--seed", type=int, default=2027)
    options = parser.parse_args()
    measure(options.charts or CHARTS, options.runs, options.seed)
