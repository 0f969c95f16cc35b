"""What a reader of a still picture should never meet."""

import re
from xml.etree import ElementTree

from wakeline.compilers.text.metrics import wrap

_PROMPT = re.compile(
    r"\b(Click|Drag|Hover|Point at|Tap)\b|"
    r"\b(double.click|click (a|an|on|it|to)|hover|Ctrl|Shift and|scroll)\b"
)
_OPTION = re.compile(r"`|\b(max-bytes|alpha|albersUsa|min-count|min-branch|min-users|subgraph)\b")
_MAX_LINES = 3  # of small print under a chart, at the usual width


def faults(chart):
    picture = ElementTree.fromstring(chart.to_bytes(".svg"))
    found = []
    for node in picture.iter("{http://www.w3.org/2000/svg}text"):
        words = " ".join(node.itertext())
        if words and float(node.get("font-size").removesuffix("px")) < 11:
            found.append(f"small: {words}")
        if _PROMPT.search(words):
            found.append(f"prompt: {words}")
    manual = chart.first_layout()["manual"]
    said = [*picture.itertext(), chart.to_vega()["description"], *manual["help"]]
    found += [f"option: {words}" for words in said if _OPTION.search(words)]
    for one in manual["charts"]:
        if sum(len(wrap(note, 920, 11)) for note in one["notes"]) > _MAX_LINES:
            found.append(f"long: {one['notes']}")
    return found
