"""A page that runs a chart on a version of Vega from npm, as a wiki would, for `ChartPage`."""

import json

from tests.support.machine import npm_package


def plain_page(vega, version, folder):
    library = npm_package({5: "vega5", 6: "vega"}[version]) / "build" / "vega.min.js"
    (folder / "vega.js").write_bytes(library.read_bytes())
    spec = json.dumps(vega).replace("<", "\\u003c")
    page = folder / f"vega{version}.html"
    page.write_text(
        f"""<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
        <div class="wakeline"></div><script src="vega.js"></script><script>
        const element = document.querySelector(".wakeline");
        element.wakelineView = new vega.View(vega.parse({spec}), {{renderer: "svg"}});
        element.wakelineReady = element.wakelineView.initialize(element).runAsync();
        </script>""",
        encoding="utf-8",
    )
    return page
