"""Themes, house files, nouns and locales."""

from datetime import date

import pytest
from babel.numbers import format_decimal

from wakeline import WakelineError
from wakeline.compilers.text.wording import Wording

HEAD = "fields: {channel: how}\ntransforms: [tally]\nmark: bars\n"


@pytest.mark.parametrize("locale", ["en_US", "de", "en_IN", "fr", "pt_BR"])
def test_numbers_are_written_as_babel_writes_them(locale):
    for value in (0.5, 12_345.25, 123_456_789):
        expected = format_decimal(value, locale=locale).replace("\u202f", "\xa0")
        assert Wording(locale=locale).number(value, 2, trim=True) == expected


def test_dates_shares_and_nouns():
    day, plain = date(2024, 3, 4), Wording({"user": ("person", "people")})
    assert [Wording(locale=one).date(day) for one in (None, "en_US", "de")] == [
        "4 Mar 2024",
        "Mar 4, 2024",
        "4. März 2024",
    ]
    assert [*map(plain.percent, (0, 0.004, 0.62, 0.999, 1))] == [
        "0%",
        "under 1%",
        "62%",
        "over 99%",
        "100%",
    ]
    assert [*map(plain.compact, (0.256, -950, 1200, 12_345, 999_999))] == [
        "0.256",
        "−950",
        "1,200",
        "12.3k",
        "1M",
    ]
    assert [
        plain.counted(1, "user"),
        plain.counted(2000, "user"),
        plain.counted(2, "category"),
    ] == ["1 person", "2,000 people", "2 categories"]


def test_the_locale_and_nouns_reach_axes_findings_and_tooltips(bars, open_chart):
    chart = bars(locale="de-DE", nouns={"event": "enquiry"})
    page = open_chart(chart)
    assert {"Okt", "2.000"} <= set(page.texts())
    most = f"{chart.table('tally')['n'].max():,} enquiries".replace(",", ".")
    page.hover_item("bars", step=2024 * 12 + 7, channel="Phone")
    assert page.tooltip()["Count"] == most
    assert most in " ".join(chart.findings["text"])


def test_a_house_file_styles_the_chart_and_the_spec_has_the_last_word(bars, tmp_path, open_chart):
    (tmp_path / "house.yaml").write_text(
        "base: dark\nfont: DejaVu Sans\ncolors: {Chat: '#0f0', Post: '#f00', Fax: '#00f'}"
    )
    notes = "annotations: [{at: 2024-03, text: A rather long note}, {at: 2024-04-11, text: Next}]"
    theme = "theme: {base: house.yaml, colors: {Post: '#123456'}}\n"
    (spec := tmp_path / "spec.yaml").write_text(HEAD + theme + notes)
    chart = bars(spec)
    page = open_chart(chart)
    fills = [page.items("bars", channel=name)[0]["fill"] for name in ("Chat", "Post")]
    assert fills == ["#00ff00", "#123456"]
    assert chart.to_vega()["background"] == "#10151d"
    assert chart.to_vega()["config"]["text"]["font"].startswith("'DejaVu Sans', Arial")
    assert page.overlapping_text() == page.clipped_text() == []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("locale: en-UKK", r"spec.yaml:4:9: no locale 'en-UKK'"),
        ("locale: ../en", r"spec.yaml:4:9: no locale"),
        ("theme: drak", r"spec.yaml:4:8: .*Did you mean 'dark'"),
        ("theme: {colors: {Chta: '#fff'}}", r"spec.yaml:4:18: .* no 'Chta' to colour.*'Chat'"),
        ("theme: {accent: red}", r"spec.yaml:4:17: 'red' is not a colour"),
        ("theme:\n  accent: #b3261e", r"spec.yaml:5:3: a colour needs quotes"),
        ("theme: {font: 'a;b}'}", r"spec.yaml:4:15: a font is"),
        ("theme: absent.yaml", r"spec.yaml:4:8: cannot read .*absent.yaml"),
        ("theme: house.yaml", r"house.yaml:1:1: unknown key 'acent'"),
        ("nouns: {usr: person}", r"spec.yaml:4:9: .*Did you mean 'user'"),
        ("nouns: {user: [a, b, c]}", r"spec.yaml:4:9: a noun is one word"),
    ],
)
def test_a_bad_style_is_pointed_at(line, message, bars, tmp_path):
    (tmp_path / "house.yaml").write_text("acent: '#fff'")
    (spec := tmp_path / "spec.yaml").write_text(HEAD + line)
    with pytest.raises(WakelineError, match=message):
        bars(spec)
