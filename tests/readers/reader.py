"""A saved page in Chromium, with real fingers and keys, whatever its marks."""

import csv
import io
import time

from tests.support import ChartPage
from tests.support.machine import npm_package

_SIZES = """element => {
  const view = element.wakelineView, sizes = [];
  const visit = (mark) => mark.items.forEach((item) => {
    if (mark.marktype === "group") item.items?.forEach(visit);
    else if (item.text && item.opacity !== 0) sizes.push(item.fontSize ?? 11);
  });
  visit(view.scenegraph().root);
  const full = view.width() + view.padding().left + view.padding().right;
  return Math.min(...sizes) * element.querySelector(".marks").getBoundingClientRect().width / full;
}"""


class Reader(ChartPage):
    def __init__(self, page, width=1200, **options):
        super().__init__(page, width=width, height=800, has_touch=True, **options)
        self._input = self.page.context.new_cdp_session(self.page)
        self.frame = self.element.locator(".wakeline-frame")

    @property
    def manual(self):
        return self.element.evaluate("e => e.wakelineFigure.layout.manual")

    @property
    def smallest_text(self):
        """In pixels of the screen."""
        return self.element.evaluate(_SIZES)

    @property
    def background(self):
        return self.element.evaluate("e => e.wakelineView.background()")

    @property
    def picks(self):
        """The value of each signal that holds a selection, or None where it is empty."""
        names = self.manual["selections"]
        values = [(self.signal(name), self.signal(f"{name}_none")) for name in names]
        return [None if value == none else value for value, none in values]

    @property
    def zooms(self):
        return [self.signal(one["name"]) for one in self.manual["state"] if len(one["sizes"]) == 3]

    @property
    def heard(self):
        return self.element.locator("[aria-live]").text_content()

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 800})
        self.adapt()

    def adapt(self):
        """A resize is noticed in one frame, and answered in the next."""
        self.settle()
        self.settle()
        self.settle()

    def press(self, *keys):
        self.frame.evaluate("e => e.focus({preventScroll: true})")
        for key in keys:
            self.page.keyboard.press(key)
        self.settle()

    def centred(self, x, y):
        """Where a point of the chart is, once it is in the middle of the window."""
        self.page.evaluate("y => scrollBy(0, y - 400)", self._call("toScreen", [x, y])[1])
        self.settle()
        return self._call("toScreen", [x, y])

    def touch(self, *moments):
        """Each moment is where the fingers are. They are 20 ms apart, however busy the machine."""
        start = time.time()
        for index, fingers in enumerate([*moments, []]):
            kind = "touchEnd" if not fingers else "touchMove" if index else "touchStart"
            points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
            event = {"type": kind, "touchPoints": points, "timestamp": start + index / 50}
            self._input.send("Input.dispatchTouchEvent", event)
        self.settle()

    def tap(self, x, y):
        self.page.touchscreen.tap(x, y)
        self.settle()

    def double_tap(self, x, y):
        """With its own clock, since a busy machine would space the taps out."""
        start = time.time()
        for step, kind in enumerate(["touchStart", "touchEnd"] * 2):
            points = [{"x": x, "y": y}] * (kind == "touchStart")
            event = {"type": kind, "touchPoints": points, "timestamp": start + step / 20}
            self._input.send("Input.dispatchTouchEvent", event)
        self.settle()

    def tap_item(self, mark):
        self.page.mouse.move(-9, -9)  # a phone has no mouse resting on the chart as it changes
        x, y = self.items(mark)[0].bounds.centre
        self.centred(x, y)
        point = next(filter(None, (self._call("aim", mark, n) for n in range(50))))
        self.tap(*point)

    def button(self, name):
        return self.element.get_by_role("button", name=name, exact=True)

    def saved(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value.path().read_bytes()

    def csv(self, button="CSV"):
        return list(csv.DictReader(io.StringIO(self.saved(button).decode("utf-8-sig"), newline="")))

    def link(self):
        self.button("Link").click()
        address = self.element.locator(".wakeline-panel input").input_value()
        self.button("Link").click()
        return address

    def violations(self):
        """Of axe-core's rules. The picture is hidden from it, and slow to walk."""
        self.page.evaluate((npm_package("axe-core") / "axe.min.js").read_text() + ";0")
        found = self.page.evaluate(
            "axe.run({exclude: ['.wakeline-picture']}, {resultTypes: ['violations']})"
            ".then(result => result.violations)"
        )
        return [(one["id"], one["nodes"][0]["html"][:200]) for one in found]
