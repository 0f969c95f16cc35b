import re

import pytest

from tests.support import ROOT
from tools.option_tables import BLOCK, filled
from wakeline.compilers import MARKS
from wakeline.transforms import TRANSFORMS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("gallery/*.md"))]
FENCE = r"(`{3,}).*?\1"


def anchors(page):
    """The ids that GitHub gives to a page's headings."""
    prose = re.sub(FENCE, "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_option_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert filled(text) == text, "run: python tools/option_tables.py"
    prose = re.sub(rf"{FENCE}|`[^`\n]*`", "", text, flags=re.DOTALL)
    links = re.findall(r"\]\((?!https?:)([^)]+)", prose)
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_every_mark_and_transform_with_options_has_a_table_of_them():
    tables = {name for page in PAGES for name in BLOCK.findall(page.read_text(encoding="utf-8"))}
    marks = {f"mark {name}" if name in TRANSFORMS.entries else name for name in MARKS.entries}
    transforms = {name for name in TRANSFORMS.entries if TRANSFORMS.model(name).model_fields}
    assert tables >= marks | transforms
