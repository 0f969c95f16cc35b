from collections import Counter

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.duck import DuckEngine
from wakeline.transforms.words import count_words, terms

CASES = {
    "The WAR, the war: men die for a son": ["war", "men", "die", "son"],
    "Obama’s 'plan' won't work": ["obama's", "plan", "work"],
    "#Peace_Now @Bob_1 #東京 #1": ["#peace_now", "@bob_1", "#東京"],
    "see https://example.org/a?b=c www.example.org or bob@example.org": ["see"],
    "2024 3.14 1_000 mp3 x é __init__ snake_case": ["mp3", "init", "snake_case"],
    "love❤️you 1️⃣ 👍 line\nbreak": ["love", "line", "break"],
    "der Preis und le café de Málaga и цена": ["preis", "café", "málaga", "цена"],
    "İSTANBUL cafe\u0301": ["istanbul", "cafe\u0301"],
    "हिन्दी भाषा مرحبا 안녕하세요": ["हिन्दी", "भाषा", "مرحبا", "안녕하세요"],
    "東京のラーメンを注文しました、iPhoneの価格": ["東京", "ラーメン", "注文", "iphone", "価格"],
    "おすすめ です": ["おすすめ"],
    "我们的目的是学习中文": ["目的", "学习", "习中", "中文"],
    "ข้าวผัด ฉันชอบกิน": ["ข้าวผัด", "ฉัน", "นช", "ชอ", "อบ", "บกิ", "กิน"],
    "ភាសាខ្មែរ": ["ភាសាខ្មែរ"],
    "": [],
}


@pytest.fixture(scope="module")
def engine():
    engine = DuckEngine()
    yield engine
    engine.close()


def counted(engine, columns, *arguments, **options):
    table = engine.load("posts", pd.DataFrame(columns))
    return engine.rows(count_words(table, "text", *arguments, **options).export())


def expected(texts):
    return sorted(Counter(word for text in texts for word in terms(text)).items())


@pytest.mark.parametrize(("text", "words"), CASES.items())
def test_terms(text, words):
    assert terms(text) == words


def test_the_engine_finds_the_same_words(engine):
    texts = [*CASES, *CASES, " ".join(CASES)]
    assert counted(engine, {"text": [*texts, None]}) == expected(texts)


@pytest.mark.full
@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.text("abAÉΣİß1٣ _'’#@.\n\u0301\u200c\ufe0f東京的はすラーเกข้าកម្"), min_size=20))
def test_the_engine_agrees_on_any_mixture_of_scripts(engine, texts):
    assert counted(engine, {"text": texts}, most=10_000) == expected(texts)


def test_the_most_frequent_words_are_chosen_over_all_groups(engine):
    columns = {
        "text": ["pear pear fig", "fig plum", "apple fig", "plum", "zest"],
        "Group $name": ["a", "a", "b", None, "b"],
    }
    assert counted(engine, columns, ["Group $name"], most=3) == [
        ("a", "fig", 2),
        ("a", "plum", 1),
        ("b", "apple", 1),
        ("b", "fig", 1),
        (None, "plum", 1),
    ]


def test_a_row_counts_as_its_weight(engine):
    columns = {"text": ["fig", "fig plum", "fig", "pear", "lime"], "n": [2, 0.5, 2, 0, None]}
    assert counted(engine, columns, weight="n") == [("fig", 4.5), ("plum", 0.5)]


def test_stop_words_are_cut_like_the_text(engine):
    text, stop = "New York pizza O'Neil 図書館", ["NEW york", "o’neil", "図書館", "'); --"]
    assert terms(text, stop) == ["pizza"]
    assert counted(engine, {"text": [text]}, stop_words=iter(stop)) == [("pizza", 1)]


def test_a_column_of_numbers_has_no_words(engine):
    assert counted(engine, {"text": [1, 2]}) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": ["txt"]}, "Did you mean 'text'"),
        ({"by": ["word"]}, "Rename it"),
        ({"weight": "word"}, "column of numbers"),
    ],
)
def test_unusable_columns_are_named(engine, options, message):
    with pytest.raises(WakelineError, match=message):
        counted(engine, {"text": ["fig"], "word": ["a"]}, **options)
