import io
import re
import xml.etree.ElementTree as ET

import pytest
from PIL import Image

from tests.support import HOSTILE
from tests.support.specimen import encoded, specimen
from wakeline.export import render
from wakeline.grammar.errors import WakelineError

SVG = "{http://www.w3.org/2000/svg}"


def test_svg_keeps_text_as_text_and_describes_itself():
    spec = specimen([*HOSTILE, "url(#clip1)"])
    root = ET.fromstring(render.svg(spec))
    assert root.find(f"{SVG}desc").text == spec["description"]
    assert root.get("role") == "img"
    assert {*HOSTILE, "url(#clip1)"} <= {text.text for text in root.iter(f"{SVG}text")}
    drawing = {"svg", "title", "desc", "defs", "clipPath", "g", "path", "rect", "text"}
    assert {node.tag.removeprefix(SVG) for node in root.iter()} <= drawing
    assert {node.get("clip-path") for node in root.iter()} - {None} == {
        f"url(#{clip.get('id')})" for clip in root.iter(f"{SVG}clipPath")
    }


def test_control_characters_are_shown_by_their_symbols():
    root = ET.fromstring(render.svg(specimen(["a\x01b", "c\ud800"])))
    assert {"a␁b", "c\ufffd"} <= {text.text for text in root.iter(f"{SVG}text")}


@pytest.mark.parametrize("draw", [render.svg, render.png, render.pdf])
def test_the_same_input_gives_the_same_bytes(draw):
    assert len({draw(specimen(["north", "東京", "✓"])) for _ in range(5)}) == 1


def test_png_is_scaled_and_drawn():
    picture = Image.open(io.BytesIO(render.png(specimen()))).convert("RGB")
    assert picture.size == (1600, 720)
    assert picture.getpixel((160, 160)) == (0, 128, 128)


def test_pdf_embeds_sans_fonts_and_its_table_finds_every_object():
    document = render.pdf(specimen(["north", "東京"]))
    assert b"+LiberationSans" in document
    assert b"+NotoSerif" not in document
    offsets = re.findall(rb"(\d{10}) 00000 n", document)
    assert len(offsets) == document.count(b"\nendobj")
    for number, offset in enumerate(offsets, 1):
        assert document.startswith(b"%d 0 obj" % number, int(offset))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"data": [{"name": "places", "url": "places.json"}]}, "URL"),
        ({"marks": [{"type": "image"}]}, "URL"),
        ({"marks": [{"type": "rect", "from": {"data": "absent"}}]}, "absent"),
        ({"marks": [{"type": "rect", "encode": encoded(x={"signal": "picked.a"})}]}, "null"),
        ({"width": float("nan")}, "JSON"),
        ({"width": 100_000, "height": 100_000}, "Lower `width`"),
    ],
)
def test_failures_are_errors_without_a_trace(change, message, capfd):
    with pytest.raises(WakelineError, match=message):
        render.png(specimen(**change))
    assert capfd.readouterr() == ("", "")
