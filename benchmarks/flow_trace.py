"""In Chromium, on the 100,000-user chart: the time to answer a click, and the trace's error."""

import statistics

import numpy as np

import wakeline
from benchmarks.flow import prepared
from tests.support import ChartPage, Chromium

FIRST_RENDER = """async () => {
    await document.querySelector('.wakeline').wakelineReady;
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return performance.now();
}"""
CLICK = """async picks => {
    const started = performance.now();
    await document.querySelector('.wakeline').wakelineView.signal('picks', picks).runAsync();
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - started;
}"""


def exact_levels(chart, providers):
    """Levels by provider, user and period, with -1 for outside."""
    loyalty = chart.table("loyalty")
    levels = loyalty.pivot(index="user", columns=["provider", "period"], values="level")
    return np.stack(
        [levels[name].sort_index(axis=1).fillna(-1).to_numpy(int) for name in providers]
    )


def misplaced(levels, members, trace):
    """The share of the selection's moves that the trace puts in another flow."""
    codes = (levels[:, members, :-1] + 1) * 13 + levels[:, members, 1:] + 1
    exact = np.apply_along_axis(np.bincount, 1, codes, minlength=169)
    exact[:, 0] = 0
    drawn = np.zeros(exact.shape)
    for row in trace:
        drawn[row["view"], (row["source"] + 1) * 13 + row["target"] + 1, row["t"]] = row["selected"]
    return np.abs(drawn - exact).sum() / 2 / exact.sum()


def run():
    chart = wakeline.compile(prepared(details=True)[0])
    print(f"\nflow in Chromium: {len(chart.to_bytes('.vg.json')):,} bytes. {chart.warnings[0]}")
    rng = np.random.default_rng(0)
    with ChartPage(chart) as page:
        levels = exact_levels(chart, page.signal("provider_names"))
        picks = [*page.data("cells"), *(move for move in page.data("moves") if move["complete"])]
        for low, high in ((10_000, 10**9), (1_000, 10_000), (100, 1_000), (10, 100)):
            sized = [pick for pick in picks if low <= pick["users"] < high]
            errors = []
            for pick in rng.choice(sized, min(10, len(sized)), replace=False):
                own = levels[pick["view"]]
                members = own[:, pick["t"]] == pick["source"]
                if "target" in pick:
                    members &= own[:, pick["t"] + 1] == pick["target"]
                page.set_signal("picks", f"|{pick['id']}|")
                errors.append(misplaced(levels, members, page.data("trace")))
            print(
                f"  selections of {low:,}+ users: median {statistics.median(errors):.1%} of moves "
                f"misplaced, worst {max(errors):.1%} (of {len(errors)})"
            )
        fresh = Chromium.shared().new_page([])  # shares no compiled script with `page`
        fresh.goto(page.page.url)
        first = fresh.evaluate(FIRST_RENDER)
        cells = [pick for pick in picks if "target" not in pick][::20]
        click = statistics.median(fresh.evaluate(CLICK, f"|{cell['id']}|") for cell in cells)
        fresh.reload()
        again = fresh.evaluate(FIRST_RENDER)
    print(f"  a click takes {click:.0f} ms (median), which is")
    for name, took in (("opening the page", first), ("reloading it", again)):
        print(f"    {click / took:.2f} of the {took:.0f} ms from {name} to the first render")
