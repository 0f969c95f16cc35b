"""The words of a text column, counted in the engine.

Text is put in lower case and loses its URLs and e-mail addresses. A word is a run of letters,
marks and digits, with any inner apostrophes and underscores, or a whole #hashtag or @name. Bare
numbers, single Latin letters and stop words are dropped.

Text without spaces is cut where the script changes, and needs no dictionary:

- Chinese characters give overlapping pairs, as in Lucene's CJK analyser, except pairs with a
  grammatical particle.
- A run of katakana is a word. Hiragana that follows a word is taken for its ending or particle and
  dropped; any other run of three or more is a word.
- Thai, Lao, Khmer and Burmese give overlapping pairs of consonants, each with its vowels and marks.
  A run of up to five stays whole, as it is likely to be one word.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.phrases import beyond_ascii, fold, folded
from wakeline.transforms.unnest import WHOLE

MIN_WORD_USERS = 5  # for a word to enter a chart: a rarer one may be a name, or somebody's secret
_PRIME = 1_000_003

# The patterns mean the same in RE2 (DuckDB), Java (Spark) and, through `_compiled`, Python.
_HAN = "々\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U000323af"
_HIRAGANA = "ぁ-ゖゝゞ"
_KATAKANA = "ァ-ヺヽヾｦ-ﾟ"
_KANA_MARKS = "ー\u3099\u309a"
_CONSONANTS = "\u0e01-\u0e2e\u0e81-\u0eae\u1000-\u102a\u1780-\u17b3"
_LEADING = "\u0e40-\u0e44\u0ec0-\u0ec4"
_STACKING = "\u1039\u17d2"
_TRAILING = (
    "\u0e30-\u0e3a\u0e45\u0e47-\u0e4e\u0eb0-\u0ebd\u0ec8-\u0ecd"
    "\u102b-\u1038\u103a-\u103e\u17b4-\u17d1"
)
_UNSPACED = f"{_HAN}\u3041-\u30ffｦ-ﾟ\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"
_EMOJI_MARKS = "\ufe0e\ufe0f\u20e3"

_SYLLABLE = f"(?:[{_LEADING}]?[{_CONSONANTS}](?:[{_STACKING}][{_CONSONANTS}]|[{_TRAILING}])*)"
_UNIT = f"(?:[{_HAN}]|{_SYLLABLE})"
_PAIRED = f"^(?:[{_HAN}]{{3}}|{_SYLLABLE}{{6}})"
_SINGLE_LATIN = "^[a-z\u00aa\u00ba\u00c0-\u024f]$"
_PARTICLE = "^[的了是吗嗎呢吧啊呀嘛].?$|^.[的了是吗嗎呢吧啊呀嘛]$"
_NOT_PARTICLES = ("目的", "的士", "了解", "了承", "終了", "完了", "酒吧", "网吧")

# Java recurses at each turn of a group, so a turn takes a whole stretch: long words would overflow.
_INNER = rf"(?:[^\P{{L}}{_UNSPACED}]+|\p{{Nd}}+|[^\P{{M}}{_UNSPACED}{_EMOJI_MARKS}])"
_SPACED = (
    rf"[#@]_*[\p{{L}}\p{{Nd}}](?:[\p{{L}}\p{{Nd}}_]+|[^\P{{M}}{_EMOJI_MARKS}])*"
    rf"|(?:[^\P{{L}}{_UNSPACED}]|\p{{Nd}}){_INNER}*(?:(?:['{chr(0x200C)}]|_+){_INNER}+)*"
)
_RUN = (
    f"({_SPACED}|[{_HAN}]+|[{_KATAKANA}][{_KATAKANA}{_KANA_MARKS}]+|{_SYLLABLE}+"
    f"|[{_HIRAGANA}][{_HIRAGANA}{_KANA_MARKS}]{{2,}})[{_HIRAGANA}]*"
)


def author(data: Dataset) -> Sql:
    """The author of each text. Without a `user` role, each row counts as a different author."""
    return data.role("user", col(WHOLE if WHOLE in data.events.types else ROW))


def in_sample(position: Sql, most: int, count: int, seed: int = 0) -> Sql:
    """True of about `most` in every `count` rows, and of the same ones in every engine."""
    return sql(
        "($position + $seed) % $prime * 7919 % $prime < $part",
        position=position,
        seed=seed % _PRIME,
        prime=_PRIME,
        part=_PRIME * most // max(count, most) + 1,
    )


def shared_terms(
    posts: Iterable[Iterable[str]], users: Iterable[Hashable], min_authors: int
) -> set[str]:
    """The terms that at least `min_authors` different users wrote. None is not a user."""
    seen: defaultdict[str, set[Hashable]] = defaultdict(set)
    for post, user in zip(posts, users, strict=True):
        for term in post if user is not None else ():
            if len(seen[term]) < min_authors:
                seen[term].add(user)
    return {term for term, known in seen.items() if len(known) >= min_authors}


def count_words(
    table: Table,
    text: str,
    by: Sequence[str] = (),
    *,
    most: int = 200,
    stop_words: Iterable[str] = (),
    weight: str | None = None,
    ranked: str | None = None,
    user: str | None = None,
) -> Table:
    """The columns `by`, `word` and `count`, for the `most` frequent words of the whole table.

    A word counts once for each row that it is in, or as that row's `weight`; rows without a
    positive weight do not count. Ties go to the word that sorts first. `stop_words` adds to the
    built-in list. With `ranked`, one of `by`, only rows that have a value there choose the words.
    With a `user` column, `users` has the number of different ones who use each word anywhere.
    """
    for name in (text, *by, *([weight] if weight else [])):
        if name not in table.types:
            raise WakelineError(f"no column '{name}'. {suggest(name, table.columns)}")
    for name in by:
        if name.lower() in ("word", "count"):
            raise WakelineError(f"words cannot be counted by a column named '{name}'. Rename it.")
    if weight and table.types[weight] not in ("integer", "number"):
        raise WakelineError(f"'{weight}' cannot weigh words. Choose a column of numbers.")

    keys = [f"key_{index}" for index in range(len(by))]
    own = [*keys, *(["who"] if user else [])]
    each = col(weight) if weight else lit(1)
    kind = "double" if weight and table.types[weight] == "number" else "bigint"
    counts = table.engine.store(
        "word_counts",
        sql(
            f"""
            with entries as (select $renamed from $table where $each > 0),
            texts as (select $grain, sum(amount) as amount from entries group by $grain),
            cleaned as (select $kept, $cleaned as body from texts),
            found as (select $kept, unnest($words) as word from cleaned)
            select $result, cast({"amount" if user else "sum(amount)"} as {kind}) as amount
            from found {"" if user else "group by $result"}
            """,
            renamed=[
                *map(alias, cols([*by, user or text]), own),
                alias(as_text(col(text)), "body"),
                alias(each, "amount"),
            ],
            table=table,
            each=each,
            grain=cols([*own, "body"]),
            kept=cols([*own, "amount"]),
            cleaned=folded(col("body")),
            words=_words(col("body")),
            result=cols([*own, "word"]),
        ),
    )
    # Unwanted words are dropped after counting, which tests each once instead of at every use.
    # The totals are stored, or the engine would move those tests back below the sum.
    chosen = f"{keys[list(by).index(ranked)]} is not null" if ranked else "true"
    query = sql(
        f"select word, sum(amount) as total from $counts where {chosen} group by word",
        counts=counts,
    )
    totals = table.engine.store("word_totals", query)
    rows = "select $result from $counts join frequent using (word)"
    if user:
        rows = f""", used as (select * from $counts join frequent using (word)),
            people as (select word, count(distinct who) as users from used group by word)
            select $result, users from (select $keys, cast(sum(amount) as {kind}) as amount
                                        from used group by $keys) as summed
            join people using (word)"""
    return table.engine.store(
        "words",
        sql(
            r"""
            with frequent as (
                select word from $totals
                where word not in ($stopped)
                    and regexp_matches(word, '\p{L}')
                    and not regexp_matches(word, $single)
                    and (word in ($spared) or not regexp_matches(word, $particle))
                order by total desc, word limit $most
            )
            """
            + rows,
            keys=cols([*keys, "word"]),
            counts=counts,
            totals=totals,
            stopped=sorted(_stopped(tuple(stop_words))),
            single=_SINGLE_LATIN,
            spared=_NOT_PARTICLES,
            particle=_PARTICLE,
            most=most,
            result=[*map(alias, cols(keys), by), col("word"), alias(col("amount"), "count")],
        ),
        order=(*by, "word"),
    )


def terms(text: str, stop_words: Iterable[str] = ()) -> list[str]:
    """The words that `count_words` finds in one text, each once, in order of appearance."""
    stopped = _stopped(tuple(stop_words))
    return [
        word
        for word in dict.fromkeys(_cut(text))
        if word not in stopped
        and any(character.isalpha() for character in word)
        and not re.match(_SINGLE_LATIN, word)
        and (word in _NOT_PARTICLES or not re.match(_PARTICLE, word))
    ]


def _words(text: Sql) -> Sql:
    """The list of a text's distinct words. Pairs are those at even places, then at odd ones."""
    return sql(
        """
        list_distinct(case
            when $foreign and regexp_matches($text, $unspaced) then flatten(list_transform(
                regexp_extract_all($text, $run, 1),
                lambda run: case
                    when regexp_matches(run, $paired) then list_concat(
                        regexp_extract_all(run, $pair, 0),
                        regexp_extract_all(regexp_replace(run, $first, ''), $pair, 0))
                    else [run]
                end))
            else regexp_extract_all($text, $spaced, 0)
        end)
        """,
        text=text,
        foreign=beyond_ascii(text),
        unspaced=f"[{_UNSPACED}]",
        run=_RUN,
        paired=_PAIRED,
        pair=_UNIT * 2,
        first=f"^{_UNIT}",
        spaced=_SPACED,
    )


def _cut(text: str) -> list[str]:
    words = []
    for run in _compiled(_RUN).findall(fold(text)):
        if re.match(_PAIRED, run):
            words += [one + other for one, other in pairwise(re.findall(_UNIT, run))]
        else:
            words.append(run)
    return words


@lru_cache(maxsize=8)
def _stopped(extra: tuple[str, ...]) -> frozenset[str]:
    lines = Path(__file__).with_name("stop_words.txt").read_text(encoding="utf-8").splitlines()
    listed = [word for line in lines if not line.startswith("#") for word in line.split()]
    # Stop words are tokenised like the text, so that "New York" or "図書館" removes its tokens.
    return frozenset(listed + [word for entry in extra for word in _cut(entry)])


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """Python's `re` has no Unicode categories, so they are spelt out as ranges."""
    # The planes above these hold only Chinese characters, which are listed already.
    categories = "".join(unicodedata.category(chr(code)) for code in range(0x20000))
    for name in ("L", "M", "Nd"):
        spans = re.finditer(f"(?:{name.ljust(2, '.')})+", categories)
        ranges = "".join(f"{chr(s.start() // 2)}-{chr(s.end() // 2 - 1)}" for s in spans)
        ranges += _HAN if name == "L" else ""
        pattern = re.sub(rf"\[\^\\P\{{{name}\}}([^]]*)\]", rf"(?:(?![\1])[{ranges}])", pattern)
        pattern = pattern.replace(rf"|\p{{{name}}}", f"|[{ranges}]")
        pattern = pattern.replace(rf"\p{{{name}}}", ranges)
    return re.compile(pattern)
