import pytest

from tests.support import HOSTILE
from tests.support.specimen import specimen
from wakeline.export.page import fragment, runtime


@pytest.mark.full
@pytest.mark.parametrize("renderer", ["svg", "canvas"])
@pytest.mark.parametrize(("window", "density"), [(1000, 1), (400, 2)])
def test_the_pointer_is_right_at_any_size(open_chart, renderer, window, density):
    chart = open_chart(specimen(), width=window, renderer=renderer, device_scale_factor=density)
    assert chart.element.locator(renderer).bounding_box()["width"] == min(window, 800)
    chart.click(100, 54, shift=True)
    assert (chart.signal("picked"), chart.signal("pressed")) == (["east", True], [100, 54])
    chart.hover_item("curve")
    assert chart.tooltip() == "a thin curve"
    chart.drag(200, 200, 600, 380)
    assert chart.signal("dragged") == [600, 380]
    chart.wheel(500, 200, -120, ctrl=True)
    assert chart.signal("zoomed")[:2] == [500, 200]
    chart.double_click(300, 250)
    assert (chart.signal("reset"), chart.tooltip()) == ([300, 250], None)


def test_controls_drive_their_signals(open_chart):
    chart = open_chart(specimen())
    for label, value in {"Size": 50, "Place": "east", "Labels": False, "Find": "so"}.items():
        assert chart.control(label, value).value == value == chart.signal(label.lower())
    chart.control("Side", "Outflow")
    chart.page.get_by_label("Find").press("Enter")
    assert chart.signal("side") == "out"
    assert [item["size"] for item in chart.items("dots")] == [50] * 3
    assert chart.texts() == ["north"]


def test_hostile_text_stays_text(open_chart):
    names = HOSTILE[1:] + HOSTILE[:1]
    chart = open_chart(specimen(names))
    assert chart.page.title() == names[0]
    assert [row["name"] for row in chart.data("places")] == chart.control("Place").options == names
    for name in names[:5]:
        chart.hover_item("dots", name=name)
        assert chart.tooltip().items() >= {"title": name, "image": name}.items()
        chart.assert_inert()


def test_two_charts_share_a_page_that_forbids_eval_and_inline_code(open_chart, tmp_path):
    (tmp_path / "wakeline.js").write_text(runtime())
    (tmp_path / "site.html").write_text(
        """<!doctype html><meta http-equiv="Content-Security-Policy"
        content="default-src 'none'; script-src file:"><h1 id="wakeline">Wakeline</h1>
        <script src="wakeline.js"></script>"""
        + fragment(specimen(), runtime=False)
        + fragment(specimen(["dusk"], background="#15181c"), runtime=False)
    )
    second = open_chart(tmp_path / "site.html", index=1)
    second.control("Side", "Outflow")
    second.click_item("dots")
    assert second.signal("picked") == ["dusk", False]
    assert second.page.get_by_label("Inflow").first.is_checked()
    schemes = "all => all.map(e => getComputedStyle(e).colorScheme)"
    assert second.page.locator(".wakeline").evaluate_all(schemes) == ["light", "dark"]


def test_a_fragment_added_later_is_drawn(open_chart):
    page = open_chart(specimen()).page
    add = "html => document.body.append(document.createRange().createContextualFragment(html))"
    page.evaluate(add, fragment(specimen(["later"])))
    assert "later" in page.locator(".wakeline").nth(1).locator("svg").text_content()


def test_mounting_again_replaces_the_chart_unless_the_new_one_is_broken(open_chart):
    chart = open_chart(specimen())
    mount = "(e, spec) => wakeline.mount(e, spec).then(() => 'drawn', error => error.message)"
    crowd = specimen([str(n) for n in range(1500)])
    assert chart.element.evaluate(mount, crowd) == "drawn"
    assert "absent" in chart.element.evaluate(
        mount, specimen(data=[{"name": "a", "source": "absent"}])
    )
    assert len(chart.data("places")) == 1500
    assert [chart.element.locator(tag).count() for tag in ("canvas", "svg", "form")] == [1, 0, 1]
