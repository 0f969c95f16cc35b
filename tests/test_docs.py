import re

import pytest

from tests.support import ROOT
from tools.option_tables import BLOCK, filled
from wakeline.compilers import MARKS
from wakeline.transforms import TRANSFORMS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("gallery/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_option_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert filled(text) == text, "run: python tools/option_tables.py"
    prose = re.sub(r"(`{3,}).*?\1|`[^`\n]*`", "", text, flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_mark_and_transform_has_an_option_table():
    tables = {name for page in PAGES for name in BLOCK.findall(page.read_text(encoding="utf-8"))}
    marks = {f"mark {name}" if name in TRANSFORMS.entries else name for name in MARKS.entries}
    assert tables >= {*marks, *TRANSFORMS.entries}
