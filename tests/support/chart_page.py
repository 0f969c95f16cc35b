"""A chart in Chromium, in Wakeline's own HTML, driven as a reader would drive it.

Tests use the `open_chart` fixture. A script, run from the root of the checkout, does this:

    with ChartPage(wakeline.compile("spec.yaml")) as page:
        page.hover_item("bands", level=2)
        page.screenshot("look.png")

Coordinates are those of Vega's `x()` and `y()`, however small the chart is shown.
"""

import json
import tempfile
import time
from collections.abc import Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tests.support.browser import Chromium
from tests.support.hostile import FLAG
from tests.support.labels import Label, overlapping
from tests.support.machine import npm_package
from wakeline.export.page import page as html


@cache
def _probe_script():
    library = (npm_package("vega") / "build" / "vega.min.js").read_text(encoding="utf-8")
    probe = Path(__file__).with_name("probe.js").read_text(encoding="utf-8")
    return (
        f"(element) => {{ const exports = {{}}, module = {{}};\n{library}\n"
        f"const probe =\n{probe}\nreturn probe(element, exports); }}"
    )


class Bounds(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float

    @property
    def width(self):
        return self.x2 - self.x1

    @property
    def height(self):
        return self.y2 - self.y1

    @property
    def centre(self):
        return (self.x1 + self.x2) / 2, (self.y1 + self.y2) / 2


@dataclass(frozen=True)
class Item:
    """A drawn item. `item["fill"]` is a visual property, by Vega's name for it."""

    datum: dict
    bounds: Bounds
    properties: dict

    def __getitem__(self, name):
        return self.properties[name]

    def get(self, name, default=None):
        return self.properties.get(name, default)


class Control:
    """The input that is bound to a signal."""

    def __init__(self, chart, row):
        self._chart = chart
        self._row = row
        self._input = row.locator("input, select").first
        self.kind = self._input.evaluate("input => input.type").removesuffix("-one")

    @property
    def options(self):
        """The choices of a select or of radio buttons, as the reader sees them."""
        return self._row.locator("option, .vega-bind-radio label").all_text_contents()

    @property
    def value(self):
        if self.kind == "checkbox":
            return self._input.is_checked()
        if self.kind in ("select", "radio"):
            return self._row.locator("option:checked, label:has(input:checked)").text_content()
        text = self._input.input_value()
        return float(text) if self.kind == "range" else text

    def set(self, value):
        """Tick, slide, type or choose. A choice is named by its label or by its value."""
        if self.kind == "checkbox":
            self._input.set_checked(value)
        elif self.kind in ("select", "radio"):
            choices = self._row.locator("option, input")
            values = choices.evaluate_all("all => all.map(one => one.value)")
            known = self.options if str(value) in self.options else values
            assert str(value) in known, f"no choice {value!r} among {self.options}"
            if self.kind == "select":
                self._input.select_option(index=known.index(str(value)))
            else:
                choices.nth(known.index(str(value))).check()
        else:
            self._input.fill(str(value).removesuffix(".0") if self.kind == "range" else value)
        self._chart.settle()


class ChartPage:
    """`chart` is a compiled chart, a Vega spec, or the path or loopback URL of a page.

    `width` and `height` are the window's, `index` picks one of the page's charts, `renderer` forces
    "svg" or "canvas", and `options` go to Playwright (`timezone_id`, `device_scale_factor`).
    Console errors and warnings, and requests to other machines, raise AssertionError.
    `page` is the Playwright page and `element` the locator of the chart.
    """

    def __init__(self, chart, *, width=1600, height=1400, index=0, renderer=None, **options):
        self.problems = []
        with ExitStack() as stack:
            if not Chromium.shared.cache_info().currsize:
                stack.callback(Chromium.shared().close)
            if not isinstance(chart, str | Path):
                spec = chart if isinstance(chart, Mapping) else chart.to_vega()
                chart = Path(stack.enter_context(tempfile.TemporaryDirectory()), "chart.html")
                chart.write_text(html(spec), encoding="utf-8")
            self.page = Chromium.shared().new_page(self.problems, width, height, **options)
            stack.callback(self.page.close)
            self.page.goto(chart if "://" in str(chart) else Path(chart).resolve().as_uri())
            self.element = self.page.locator(".wakeline").nth(index)
            self._wait_until_drawn()
            if renderer:
                self.element.evaluate(
                    "async (e, type) => { await e.wakelineView.renderer(type).runAsync() }",
                    renderer,
                )
            self._probe = self.element.evaluate_handle(_probe_script())
            self.settle()
            self._cleanup = stack.pop_all()

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        with self._cleanup:
            if failure is None:
                if not self.page.is_closed():
                    self.page.evaluate("0")  # takes delivery of the last messages
                self._assert_quiet()

    def signal(self, name):
        return self._call("signal", name)

    def wait_for_signal(self, name, value):
        """For a signal that follows an event after a pause."""
        deadline = time.monotonic() + 20
        while self.signal(name) != value:
            assert time.monotonic() < deadline, f"{name} is {self.signal(name)}, not {value}"
            self.settle()
        self.settle()

    def set_signal(self, name, value):
        self._call("setSignal", name, json.dumps(value))

    def data(self, name):
        """The rows of a data set. Dates are milliseconds."""
        return self._call("data", name)

    def items(self, mark, /, **datum):
        """The items of the marks with this name, or those whose datum has these values."""
        return [item for _, item in self._matching(mark, datum)]

    def texts(self):
        """Each visible line of text, as it is drawn: cut short where it has a limit."""
        return [label.text for label in self._labels()]

    def overlapping_text(self, tolerance=0.5):
        """Pairs of visible texts whose boxes, rotated as they are drawn, overlap."""
        return [(a.text, b.text) for a, b in overlapping(self._labels(), tolerance)]

    def clipped_text(self, tolerance=0.5):
        """Visible texts that leave the picture, or that a clipping group cuts through."""
        frame = self._call("frame")
        return [
            label.text
            for label in self._labels()
            if label.leaves(frame, tolerance) or label.leaves(label.clip or frame, tolerance)
        ]

    def tooltip(self):
        """The tooltip on show: a dict of its rows, or its text if it has none, or None."""
        cells = self.page.locator(".wakeline-tooltip > *").evaluate_all(
            "all => all.map(cell => [cell.className, cell.textContent])"
        )
        if not cells or not cells[0][0]:
            return cells[0][1] if cells else None
        rows, key = {}, None
        for kind, text in cells:
            if kind == "wakeline-key":
                key = text
            else:
                rows["title" if kind == "wakeline-heading" else key] = text
        return rows

    def control(self, label, value=None):
        """The control with this label, after setting it to `value` if one is given."""
        labels = [t.strip() for t in self.element.locator(".vega-bind-name").all_text_contents()]
        assert label.strip() in labels, f"no control {label!r} among {labels}"
        control = Control(self, self.element.locator(".vega-bind").nth(labels.index(label.strip())))
        if value is not None:
            control.set(value)
        return control

    def hover(self, x, y):
        self.page.mouse.move(*self._on_screen(x, y))
        self.settle()

    def click(self, x, y, shift=False):
        with self._holding(Shift=shift):
            self.page.mouse.click(*self._on_screen(x, y))

    def double_click(self, x, y):
        self.page.mouse.dblclick(*self._on_screen(x, y))
        self.settle()

    def drag(self, x1, y1, x2, y2, shift=False, steps=4):
        with self._holding(Shift=shift):
            self.hover(x1, y1)
            self.page.mouse.down()
            self.page.mouse.move(*self._call("toScreen", [x2, y2]), steps=steps)
            self.page.mouse.up()

    def wheel(self, x, y, delta, ctrl=False, shift=False):
        """Turn the wheel by `delta` pixels; below 0 is away from the reader."""
        with self._holding(Control=ctrl, Shift=shift):
            self.hover(x, y)
            self.page.mouse.wheel(0, delta)
            self.settle()  # the browser delivers a wheel event with its next frame

    def hover_item(self, mark, /, **datum):
        """Move onto the first matching item that a pointer can reach, and return it."""
        item, point = self._aim(mark, datum)
        self.page.mouse.move(*point)
        self.settle()
        return item

    def click_item(self, mark, /, shift=False, **datum):
        """Click the first matching item that a pointer can reach, and return it."""
        item, point = self._aim(mark, datum)
        with self._holding(Shift=shift):
            self.page.mouse.click(*point)
        return item

    def screenshot(self, path):
        """A PNG of the chart with its controls and any tooltip."""
        self.element.screenshot(path=path)

    def assert_inert(self):
        """No text has run as code, become an element, or changed what all objects inherit."""
        assert not self.page.evaluate(f"'{FLAG}' in window"), "text from the chart ran as code"
        assert not self.page.evaluate("Object.keys(Object.prototype)"), "a prototype was changed"
        markup = self.page.locator(
            ":is(.wakeline, .wakeline-tooltip) "
            ":is(script, img, image, a, b, iframe, foreignObject, svg svg, [onload], [onerror])"
        ).evaluate_all("all => all.map(node => node.outerHTML)")
        assert not markup, f"text became markup: {markup}"
        self._assert_quiet()

    def settle(self):
        """Wait for the chart to finish answering what was last done to it."""
        self._call("settle")

    def _wait_until_drawn(self):
        self._assert_quiet()
        self.element.evaluate(
            """async (element) => {
                for (let waited = 0; !element.wakelineReady; waited += 20) {
                    if (waited > 10000) throw new Error("the chart was never mounted");
                    await new Promise((resolve) => setTimeout(resolve, 20));
                }
                await element.wakelineReady;
            }"""
        )

    def _call(self, name, *args):
        answer = self._probe.evaluate("(probe, [name, args]) => probe(name, args)", [name, [*args]])
        self._assert_quiet()
        return json.loads(answer)

    def _assert_quiet(self):
        problems, self.problems[:] = list(self.problems), []
        assert not problems, "\n".join(["the page complained:", *problems])

    def _labels(self):
        return [Label(**label) for label in self._call("labels")]

    def _matching(self, mark, datum):
        for index, found in enumerate(self._call("items", mark)):
            row = found["datum"] or {}
            if all(key in row and row[key] == value for key, value in datum.items()):
                yield index, Item(row, Bounds(*found["bounds"]), found["properties"])

    def _aim(self, mark, datum):
        matches = list(self._matching(mark, datum))
        assert matches, f"no item of '{mark}' has {datum}"
        self._bring_into_view()
        for index, item in matches[:50]:
            if point := self._call("aim", mark, index):
                return item, point
        raise AssertionError(
            f"a pointer cannot reach '{mark}' {datum}: it is covered, clipped or not interactive"
        )

    def _on_screen(self, x, y):
        self._bring_into_view()
        return self._call("toScreen", [x, y])

    def _bring_into_view(self):
        """A scroll is announced with the next frame, and hides any tooltip shown before that."""
        self.element.locator(".marks").evaluate("e => e.scrollIntoView({block: 'nearest'})")
        self.settle()

    @contextmanager
    def _holding(self, **keys):
        held = [key for key, down in keys.items() if down]
        for key in held:
            self.page.keyboard.down(key)
        yield
        for key in held:
            self.page.keyboard.up(key)
        self.settle()
