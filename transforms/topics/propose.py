"""Topics for posts that have none, as keywords that the author can edit.

Where many posts have hashtags, the commonest are the topics. Otherwise the posts' words and set
phrases are factorised (non-negative matrix factorisation of tf-idf). One keyword is enough to give
a post a topic, so a factor keeps only its leading term and those that often come with it.
"""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise

import numpy as np

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, as_text, col, sql
from wakeline.transforms.phrases import fold
from wakeline.transforms.words import MIN_WORD_USERS, in_sample, shared_terms, terms

SAMPLE = 30_000
UNNAMED = "Topic {}"
_TAGGED = 0.2  # of the posts, for hashtags to be their topics
_COMMON = 0.2  # of the posts: a word that is in more tells no topic from another
_VOCABULARY = 3_000
_KEYWORDS = 5
_BELONGS = 0.35  # of a term's posts must have another, for the two to be a phrase or one topic
_NESTED = 0.8  # of a topic's posts must have another, for it to be part of that one
_MIN_POSTS = 10  # posts, for that to be more than chance
# Common in any subject, so they make topics about nothing.
VAGUE = frozenset(
    """add added adds back bad based best better big build building built change come day days easy
    end fast find first fix fixed free full future get gets getting go going good got great guide
    help high introducing introduction just know last launch launches let life like live long look
    made make makes making man need needs new next now old one part people plan put real really
    release released remove right run running say says see set show simple small start state still
    stop take tell thing things think time top try two update use used uses using vs want wants way
    ways week work working works world write writing wrong year years pdf video
    avoid changed changes closes fixes instead removed skip
    hour hours minute minutes please thank thanks today tomorrow tonight yesterday""".split()  # noqa: SIM905
)


def sample_posts(
    events: Table, column: str, user: Sql, most: int = SAMPLE
) -> tuple[list[str], list[Hashable]]:
    """The texts of about `most` posts, and their authors."""
    query = "select count(*) from $events where $text <> ''"
    names = {"events": events, "text": as_text(col(column)), "row": col(ROW)}
    (count,) = events.engine.row(sql(query, **names))
    query = """select substring($text, 1, 1000), $user from $events
               where $text <> '' and $sampled order by $row"""
    sampled = in_sample(col(ROW), most, count)
    rows = events.engine.rows(sql(query, sampled=sampled, user=user, **names))
    return [text for text, _ in rows], [who for _, who in rows]


def propose_topics(
    texts: Iterable[str],
    count: int = 10,
    seed: int = 0,
    users: Sequence[Hashable] | None = None,
    min_authors: int = MIN_WORD_USERS,
) -> dict[str, list[str]]:
    """Up to `count` topics by name, each with its keywords, the most telling first.

    A keyword needs `min_authors` different `users`. Without them, each text has its own author.
    Where that leaves no two topics, rarer words make some, numbered so that no chart has the word.
    """
    texts = list(texts)
    whose = range(len(texts)) if users is None else users
    topics = _proposed(texts, count, seed, whose, min_authors)
    if len(topics) < 2:
        taken = {word for words in topics.values() for word in words}
        rare = _proposed(texts, count, seed, range(len(texts)), 1).values()
        unnamed = [words for words in rare if taken.isdisjoint(words)][: count - len(topics)]
        topics |= {UNNAMED.format(n): words for n, words in enumerate(unnamed, 1)}
    if not topics:
        raise WakelineError(
            "the posts have no words to make topics from. Check `fields.text`, or list keywords, "
            "as in `keywords: {Health: [nhs, doctor]}`."
        )
    return topics


def _proposed(
    texts: list[str], count: int, seed: int, users: Sequence[Hashable], min_authors: int
) -> dict[str, list[str]]:
    def shared(posts: list[list[str]]) -> list[list[str]]:
        known = shared_terms(posts, users, min_authors)
        return [[term for term in post if term in known] for post in posts]

    words = shared([[word.removesuffix("'s") for word in terms(text)] for text in texts])
    tags = [[word for word in found if word.startswith("#")] for found in words]
    if sum(map(bool, tags)) >= _TAGGED * len(texts) and len(common := _uses(tags)) > 1:
        return _distinct({tag: [tag] for tag in list(common)[: 3 * count]}, tags, count)
    posts = unmerged = shared(_with_phrases(texts, words))
    uses = _uses(posts)
    pairs = (
        sorted((word, f"{word}s"), key=uses.__getitem__) for word in uses if f"{word}s" in uses
    )
    rarer = {usual: rare for rare, usual in pairs if uses[rare] >= max(3, uses[usual] / 10)}
    merged = {rare: usual for usual, rare in rarer.items()}
    posts = [list(dict.fromkeys(merged.get(term, term) for term in post)) for post in posts]
    topics = []
    for size, group in _factors(posts, count, seed):
        having = [text for text, post in zip(texts, posts, strict=True) if group[0] in post]
        name, proper = _spelling(group[0], having[:300])
        forms = [form for term in group for form in (term, rarer.get(term)) if form]
        # A name or a phrase says more about a subject than a common noun does.
        topics.append((-size * (1 + 2 * max(proper, " " in group[0])), name, forms))
    # A keyword also matches where it is part of a phrase.
    matched = [[*post, *own] for post, own in zip(unmerged, words, strict=True)]
    return _distinct({name: forms for _, name, forms in sorted(topics)}, matched, count)


def _distinct(
    topics: dict[str, list[str]], posts: Sequence[list[str]], count: int
) -> dict[str, list[str]]:
    """The first `count` topics that have posts of their own.

    One that is mostly made of several others gives way to them, as "HN" does to "Ask HN" and
    "Show HN". After that, one is passed over if most of its posts are counted already.
    """
    members: dict[str, set[int]] = {name: set() for name in topics}
    owners = {keyword: name for name, keywords in topics.items() for keyword in keywords}
    for number, post in enumerate(posts):
        for keyword in owners.keys() & post:
            members[owners[keyword]].add(number)
    kept: dict[str, list[str]] = {}
    counted: set[int] = set()
    for name, own in members.items():
        smaller = (other for other in members.values() if len(other) < len(own))
        parts = [other & own for other in smaller if len(other & own) > _NESTED * len(other)]
        covered = set[int]().union(*parts)
        is_umbrella = len(covered) > max([len(own) / 2, *(len(part) / _NESTED for part in parts)])
        if len(kept) < count and not is_umbrella and len(own & counted) <= len(own) / 2:
            kept[name] = topics[name]
            counted |= own
    return kept


def _uses(posts: Iterable[Iterable[str]]) -> dict[str, int]:
    """The commonest first."""
    uses = Counter(term for post in posts for term in post)
    return dict(sorted(uses.items(), key=lambda pair: (-pair[1], pair[0])))


def _with_phrases(texts: Sequence[str], posts: Sequence[list[str]]) -> list[list[str]]:
    """Two words that mostly stand together, as in "open source", become one term."""
    pairs = [
        [f"{a} {b}" for a, b in pairwise(post) if f"{a} {b}" in text]
        for text, post in zip(map(fold, texts), posts, strict=True)
    ]
    uses = _uses(posts)
    phrases = {
        pair
        for pair, count in _uses(pairs).items()
        if count >= max(_MIN_POSTS, _BELONGS * min(uses[word] for word in pair.split()))
        and count >= 0.1 * max(uses[word] for word in pair.split())
    }
    joined = []
    for post, own in zip(posts, pairs, strict=True):
        found = [pair for pair in own if pair in phrases]
        parts = " ".join(found).split()
        joined.append([*found, *(word for word in post if word not in parts)])
    return joined


def _factors(posts: Sequence[list[str]], count: int, seed: int) -> list[tuple[int, list[str]]]:
    """More groups of terms than are wanted, each after the number of posts that it matches."""
    uses = {t: n for t, n in _uses(posts).items() if t not in VAGUE and not t.startswith("@")}
    vocabulary = [term for term, n in uses.items() if 3 <= n <= _COMMON * len(posts)][:_VOCABULARY]
    if len(vocabulary) < 6 * count:
        return [(uses[term], [term]) for term in (vocabulary or list(uses))[:count]]
    from sklearn.decomposition import NMF
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.feature_extraction.text import CountVectorizer, TfidfTransformer

    has = CountVectorizer(analyzer=list, vocabulary=vocabulary).transform(posts).tocsc()
    factors = NMF(min(3 * count, len(posts)), init="nndsvd", random_state=seed, tol=1e-3)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        weights = factors.fit(TfidfTransformer().fit_transform(has)).components_
    owner, found = weights.argmax(axis=0), []
    for factor, row in enumerate(weights):
        leading = [t for t in np.argsort(-row, kind="stable")[:20] if owner[t] == factor and row[t]]
        if not leading:
            continue
        together = (has[:, leading].T @ has[:, leading[0]]).toarray().ravel()
        kept = [
            term
            for term, shared in zip(leading, together, strict=True)
            if term == leading[0]
            or shared >= max(_MIN_POSTS, _BELONGS * uses[vocabulary[term]], together[0] / 20)
        ][:_KEYWORDS]
        found.append((int((has[:, kept].sum(axis=1) > 0).sum()), [vocabulary[t] for t in kept]))
    return found


def _spelling(term: str, texts: Sequence[str]) -> tuple[str, float]:
    """As it is most often written, and how often it has a capital inside a plain sentence."""
    pattern = re.compile(rf"(?<!\w){re.escape(term)}(?!\w)", re.IGNORECASE)
    found = [match for text in texts if (match := pattern.search(text))]
    plain = [
        match[0]
        for match in found
        if match.start() and re.search(r" [a-z]{5}", match.string)  # not In Title Case
    ]
    name = next(iter(_uses([[match[0] for match in found]])), term)
    proper = sum(not form.islower() for form in plain) / max(len(plain), 1)
    return name[0].upper() + name[1:] if name.islower() else name, proper
