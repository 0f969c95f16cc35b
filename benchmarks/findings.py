"""How often whole specs word noise as change, and how often a planted change comes first.

    python -m benchmarks.findings [--runs N] [MARK]...

A scenario is the logarithm of a multiplier in each period. Each mark's synthetic log applies it to
that mark's main measure.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import quick
from wakeline import pipeline

START = pd.Timestamp("2022-01-03")
FREQUENCIES = {"day": "D", "week": "W-MON", "month": "MS"}
WEEKS = np.arange(30)


def autocorrelated(rng, rho=0.7):
    values = [rng.normal()]
    for _ in WEEKS[1:]:
        values.append(rho * values[-1] + np.sqrt(1 - rho**2) * rng.normal())
    return 0.2 * np.array(values)


NULLS = {  # the period, the noise, and the most files that may speak
    "independent": ("week", lambda rng: 0.0 * WEEKS, 0.05),
    "overdispersed": ("week", lambda rng: np.log(rng.gamma(16, 1 / 16, len(WEEKS))), 0.05),
    "weekly": ("day", lambda rng: -0.7 * (np.arange(56) % 7 > 4) + rng.normal(0, 0.05, 56), 0.05),
    "seasonal": (
        "month",
        lambda rng: (
            0.4 * np.sin(np.arange(36) * np.pi / 6 + rng.uniform(0, 7)) + rng.normal(0, 0.05, 36)
        ),
        0.05,
    ),
    "autocorrelated": ("week", autocorrelated, 0.15),
}
CHANGES = {  # the pattern, its week, and the change
    "step": ("shift", 15, np.log(2) * (WEEKS >= 15)),
    "stretch": ("shift", 11, np.log(2) * ((WEEKS >= 11) & (WEEKS < 19))),
    "slow": ("trend", None, np.log(2.5) * (1 - WEEKS / 29)),
    "spike": ("spike", 17, np.log(3) * (WEEKS == 17)),
    "late step": ("shift", 27, np.log(2) * (WEEKS >= 27)),
}


class Log:
    """Makes rows in the periods of a scenario."""

    def __init__(self, rng, period, effect):
        self.rng, self.period, self.factor = rng, period, np.exp(effect)
        self.edges = pd.date_range(START, periods=len(effect) + 1, freq=FREQUENCIES[period])

    def times(self, periods):
        edges = self.edges.to_numpy()
        lengths = np.diff(edges)[periods] - np.timedelta64(10, "m")
        return edges[periods] + lengths * self.rng.random(len(periods))

    def periods(self, mean):
        """A Poisson number of rows in each period."""
        counts = self.rng.poisson(np.broadcast_to(mean, self.factor.shape))
        return np.repeat(np.arange(len(counts)), counts)

    def rows(self, mean, **columns):
        periods = self.periods(mean)
        users = self.rng.integers(10**9, size=len(periods))
        return pd.DataFrame({"time": self.times(periods), "user": users, **columns})

    def journeys(self, delay):
        """Users who start, and of whom a tenth times the factor do not go on."""
        periods = self.periods(600)
        first = pd.DataFrame({"time": self.times(periods), "user": range(len(periods))})
        second = first[self.rng.random(len(first)) > 0.1 * self.factor[periods]]
        second = second.assign(time=second["time"] + delay, page="/buy")
        rows = pd.concat([first.assign(page="/view"), second])
        return rows[rows["time"] < self.edges[-1]]


def flow(log, size=800):
    """A tenth of the users leave each period, times the factor, and about 80 arrive."""
    active, count, parts = np.arange(size), size, []
    for period, factor in enumerate(log.factor):
        if period:
            new = count + np.arange(log.rng.poisson(size / 10))
            active = np.append(active[log.rng.random(len(active)) > 0.1 * factor], new)
            count += len(new)
        parts.append(
            pd.DataFrame({"user": active, "time": log.times(np.full(len(active), period))})
        )
    steps = [{"loyalty-bin": {"period": log.period, "measure": "events"}}]
    return pd.concat(parts), {"transforms": steps, "mark": "flow"}


def plain(log):
    by = {"period": f"date_trunc('{log.period}', time)"}
    encoding = {"x": {"field": "period"}, "y": {"field": "count"}}
    mark = {"type": "vega-lite", "table": "counts", "mark": "line", "encoding": encoding}
    steps = [{"aggregate": {"name": "counts", "by": by}}]
    return log.rows(150 * log.factor), {"transforms": steps, "mark": mark}


def river(log):
    means = {"A": 120 * log.factor, "B": 200, "C": 150, "D": 80}
    rows = pd.concat(log.rows(mean, topic=name) for name, mean in means.items())
    return rows, {"mark": {"type": "river", "period": log.period}}


def on_map(mark, log):
    airports = ("JFK", "LAX", "ORD", "DFW", "SEA")
    routes = [(a, b) for a in airports for b in airports if a != b]
    means = [150 * log.factor, *[15] * (len(routes) - 1)]
    parts = (
        log.rows(mean, origin=a, destination=b) for (a, b), mean in zip(routes, means, strict=True)
    )
    return pd.concat(parts), {"mark": {"type": mark, "period": log.period}}


def knotline(log):
    means = [150 * log.factor, *[15] * 15]
    rows = pd.concat(log.rows(mean, seller=f"S{n}") for n, mean in enumerate(means))
    rows["amount"] = log.rng.lognormal(4, 0.5, len(rows)).round(2)
    return rows, {"transforms": ["saliency"], "mark": {"type": "knotline", "period": log.period}}


def tree(log):
    spec = {"transforms": ["sessionize", "paths"], "mark": {"type": "tree", "method": "paths"}}
    return log.journeys(pd.Timedelta("1min")), spec


def funnel(log):
    step = {"funnel": {"steps": ["/view", "/buy"], "within": "5m", "period": log.period}}
    return log.journeys(pd.Timedelta("1min")), {"transforms": [step], "mark": "funnel"}


def retention(log):
    step = {"retention": {"period": "day", "cohort": log.period, "start": "page = '/view'"}}
    return log.journeys(pd.Timedelta("25h")), {"transforms": [step], "mark": "retention"}


def report(log, others):
    """A flow and a plain chart in each of four regions. A planted change is in the first."""
    parts = [flow(one)[0].assign(region=f"R{n}") for n, one in enumerate([log, *others])]
    rows = pd.concat(parts)
    rows["user"] = rows["region"] + rows["user"].astype(str)
    charts = [flow(log, 1)[1], plain(log)[1]]
    return rows, {"facet": "region", "charts": charts}


MARKS = {
    "flow": flow,
    "plain": plain,
    "river": river,
    "arc": partial(on_map, "arc"),
    "swarm": partial(on_map, "swarm"),
    "knotline": knotline,
    "tree": tree,
    "funnel": funnel,
    "retention": retention,
    "report": report,
}


def tables(rows, spec):
    """All of a compile but the drawing."""
    job = pipeline.Job(spec, rows.sort_values("time", ignore_index=True))
    plan = pipeline.validate(pipeline.load(job), job)
    data = pipeline.prepare(plan, pipeline.transform(plan, pipeline.read(plan)))
    found = {
        name: data.tables[name].frame() for name in ("findings", "drivers") if name in data.tables
    }
    data.engine.close()
    return found


def findings_of(mark, rng, period, noise, change=0.0):
    def log_of(change=0.0):
        effect = noise(rng)  # with a mean factor of 1, or a flow's users would really drift
        return Log(rng, period, effect - np.log(np.exp(effect).mean()) + change)

    log = log_of(change)
    more = [[log_of() for _ in range(3)]] if mark == "report" else []
    found = tables(*MARKS[mark](log, *more))["findings"]
    return found, log


def speaks(mark, name, rng):
    period, noise, _ = NULLS[name]
    found, _ = findings_of(mark, rng, period, noise)
    false_season = name not in ("weekly", "seasonal") and (found["pattern"] == "season").any()
    return (found["kind"] == "unusual").any() or false_season


def comes_first(mark, name, rng):
    pattern, week, change = CHANGES[name]
    found, log = findings_of(mark, rng, "week", lambda rng: rng.normal(0, 0.03, len(WEEKS)), change)
    found = found[found["facet"] == "R0"] if mark == "report" else found
    first = found[found["kind"] != "caveat"].iloc[0]
    if pd.isna(first["pattern"]) or first["pattern"] != pattern:
        return False
    return week is None or abs(pd.Timestamp(first["period"]) - log.edges[week]).days <= 7


def measure(marks, runs):
    rng = np.random.default_rng(2027)
    print(f"\nfindings: files of {runs} that speak of noise, and that lead with a planted change")
    print(f"  {'':10}" + "".join(f"{name:>15}" for name in (*NULLS, *CHANGES)))
    trials = [*((speaks, name) for name in NULLS), *((comes_first, name) for name in CHANGES)]
    shares = []
    for mark in marks:
        shares.append(
            [np.mean([test(mark, name, rng) for _ in range(runs)]) for test, name in trials]
        )
        print(f"  {mark:10}" + "".join(f"{share:15.0%}" for share in shares[-1]), flush=True)
    print(f"  {'all':10}" + "".join(f"{share:15.1%}" for share in np.mean(shares, axis=0)))
    targets = [f"<= {most:.0%}" for *_, most in NULLS.values()] + [">= 90%"] * len(CHANGES)
    print(f"  {'target':10}" + "".join(f"{target:>15}" for target in targets))


def run():
    measure(MARKS, 4 if quick() else 40)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.findings")
    parser.add_argument("marks", nargs="*", metavar="MARK", help=", ".join(MARKS))
    parser.add_argument("--runs", type=int, default=40, help="files for each mark and scenario")
    options = parser.parse_args()
    measure(options.marks or MARKS, options.runs)
