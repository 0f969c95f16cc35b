"""The checks themselves: a break fails and is named, and an addition passes."""

import pandas as pd
import pytest

from tests.release import frozen, schema, tables

FRAME = pd.DataFrame({"page": ["/", "/a", None], "views": [5, 3, 1], "share": [0.5, 0.3, 0.2]})
COUNT = {"type": "integer", "minimum": 0, "maximum": 12, "default": 1}
THEME = {"enum": ["light", "dark"], "default": "light"}
GAP = {"type": "string", "pattern": r"^\d+(m|h)$"}


def table_changes(frame):
    released = tables.summarise("pages", FRAME)
    return list(frozen.differences(released, tables.summarise("pages", frame, ["share"])))


def test_order_storage_and_noise_are_no_change():
    frame = FRAME.assign(views=FRAME["views"] * 1.0, share=FRAME["share"] + 1e-9)
    assert table_changes(frame.iloc[::-1, ::-1]) == []


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"share": [0.5, 0.3, 0.2001]}, "pages.share"),
        ({"share": [0.3, 0.5, 0.2]}, "pages.share"),
        ({"views": [4, 4, 1]}, "pages.views"),
        ({"views": [3, 5, 1]}, "pages"),
        ({"page": ["/", "/a", ""]}, "pages.page"),
    ],
)
def test_a_changed_value_is_named(change, named):
    assert named in table_changes(FRAME.assign(**change))


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        (COUNT, COUNT | {"type": "number", "maximum": 20}, True),
        (COUNT, COUNT | {"maximum": 11}, False),
        (COUNT, COUNT | {"default": 2}, False),
        (COUNT, {"type": "integer", "exclusiveMinimum": 0, "default": 1}, False),
        (THEME, {"anyOf": [{"type": "string"}, {"type": "object"}], "default": "light"}, True),
        (THEME, THEME | {"enum": ["light", "paper"]}, False),
        (GAP, GAP | {"pattern": r"^\d+(m|h|y)$"}, True),
        (GAP, GAP | {"pattern": r"^\d+m$"}, False),
        (GAP, GAP | {"default": "1h"}, False),
        ({"properties": {"a": GAP}}, {"properties": {"a": GAP, "b": GAP}}, True),
        ({"properties": {"a": GAP}}, {"properties": {"b": GAP}}, False),
        ({"type": "object"}, {"type": "object", "required": ["a"]}, False),
    ],
)
def test_a_schema_may_only_widen(old, new, kept):
    old, new = (schema.entries({"properties": {"key": rule}}) for rule in (old, new))
    assert (not frozen.differences(old, new)) == kept


def test_a_value_changes_only_with_a_reason(tmp_path, monkeypatch):
    monkeypatch.setattr(frozen, "CORRECTIONS", tmp_path)
    release = "4d564ea"
    subject, reason = "tables/site-map", "Links: a page's link to itself was counted twice."
    now = frozen.expected(release, subject) | {"links": {"rows": 204, "digest": "x0"}}
    with pytest.raises(AssertionError, match="links: rows was 205, is 204"):
        frozen.assert_kept(release, subject, now)
    with pytest.raises(ValueError, match="names the wrong result"):
        frozen.record(release, subject, now, "fix")
    with pytest.raises(ValueError, match="has lost tree"):
        frozen.record(release, subject, {name: now[name] for name in now if name != "tree"}, reason)
    frozen.record(release, subject, now, reason)
    frozen.assert_kept(release, subject, now)
    written = tmp_path / release / f"{subject}.yaml"
    assert frozen.read(written) == [{"corrects": reason, "values": {"links": now["links"]}}]
    written.write_text("- values: {links: {rows: 204}}\n")
    with pytest.raises(ValueError, match="names the wrong result"):
        frozen.assert_kept(release, subject, now)
