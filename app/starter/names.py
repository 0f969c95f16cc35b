"""What the name of a column or a file says: its words, its likeness to a role, and its noun."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from wakeline.grammar.style import plural

# The words for each kind of column, likeliest first.
_LISTS = {
    "user": """user customer household visitor member subscriber client patient player student
        learner donor guest shopper buyer reader listener viewer person author contributor committer
        reviewer actor employee driver rider traveller traveler tourist participant respondent
        account uid cust hh userid username login email kunde kunden cliente usuario utilisateur
        device cookie card bike vehicle taxi tail animal individual ip ipaddress host""",
    "case": "case trace ticket session visit journey",
    "time": """timestamp time datetime date ts tstamp dt created occurred started start published
        posted when day month quarter week period year datum zeit fecha data""",
    "start": "start started begin began from since signup joined activated subscribed created",
    "end": """end ended cancelled canceled cancellation churn churned terminated termination stop
        stopped until expires expired expiry to""",
    "aside": """birth dob born updated modified edited first last signup registered registration
        joined ship shipped shipping delivery delivered due received sent upload loaded processed
        closed resolved dropoff arrival return release approved estimated""",
    "brand": """provider brand maker manufacturer engine carrier airline operator retailer chain
        service app marke marca""",
    "plan": "plan tier package tariff membership edition",
    "category": """category department cat dept genre section class family commodity type kind
        model species kategorie categoria""",
    "text": """text title headline query message tweet comment body content summary review subject
        description desc product item lineitem question post""",
    "topic": "topic tag hashtag subreddit component theme subject sector industry series artist",
    "tags": "tags hashtags topics keywords labels genres categories subjects",
    "group": "group cohort",
    "influence": "influence followers follower reach klout",
    "seller": "seller vendor supplier merchant payee contractor beneficiary recipient lieferant",
    "store": "store shop branch outlet salesperson cashier",
    "invoice": "invoice inv invnum bill voucher",
    "order": "order basket transaction receipt cart trip ride",
    "product": "sku product item stock prod article upc",
    "amount": """amount amt revenue sales spend spent total paid payment mrr gross net value val
        cost price fare fee charge dollars usd eur gbp betrag umsatz importe montant""",
    "quantity": "quantity qty quant units items menge cantidad",
    "label": """fraud fraudulent fake suspicious salient spam flagged chargeback anomaly label
        cancelled canceled""",
    "count": """count n freq frequency trips flights moves journeys rides passengers migrants
        refugees commuters people persons shipments posts mentions flow flows volume total""",
    "value": "value change delta net growth balance gain",
    "place": """place station store site location venue poi airport port stop branch shop zone
        iata city county state country region area spot""",
    "origin": """origin orig from source src start starting pickup pu departure dep home residence
        exporter o""",
    "destination": """destination dest dst to target end ending dropoff do arrival arr work
        workplace asylum importer return d""",
    "lat": "lat latitude",
    "lon": "lon lng longitude long",
    "region": "region state province city district borough area country continent",
    "page": "page url path uri pagepath urlpath location request href",
    "step": "activity screen step stage event action concept task",
    "path": "path sequence journey steps route funnel",
    "referrer": "referrer referer ref",
    "status": "status response",
    "agent": "agent useragent ua",
    "clicks": "clicks count hits n weight",
    "dwell": "dwell",
    "satisfaction": "satisfaction csat",
    "measure": """duration ms msec milliseconds seconds secs sec minutes mins hours hour minute
        days bytes size length distance miles km age score points rating rank weight height delay
        played elapsed rate percent pct share ratio discount disc tax tip likes retweets comments
        views votes favorites speed temperature temp depth population""",
    "personal": "address street phone password gender sex zip zipcode postcode postal",
}
WORDS = {kind: words.split() for kind, words in _LISTS.items()}

_KEYS = ("id", "ids", "uuid", "guid", "key", "code", "no", "nr", "num", "number", "hash", "idx")
_FILLERS = {*_KEYS, "name", "names", "nm", "at", "on", "utc", "local", "is", "unique", "pseudo"}
_KNOWN = {word for words in WORDS.values() for word in words}
_ENDINGS = (*_KEYS, "name", "date", "time", "type", "lat", "lon", "lng", "long")


@dataclass(frozen=True)
class Name:
    words: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> Name:
        parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
        plain = "".join(
            c for c in unicodedata.normalize("NFKD", parted) if not unicodedata.combining(c)
        )
        found = re.findall(r"[^\W\d_]+|\d+", plain.lower())
        return cls(tuple(part for word in found for part in _unglued(word)))

    @property
    def head(self) -> str:
        """The word for what the column is: `segment` in `customer_segment_id`."""
        words = self.words[: self.words.index("of", 1)] if "of" in self.words[1:] else self.words
        telling = [word for word in words if word not in _FILLERS and not word.isdigit()]
        return (telling or words or [""])[-1]

    @property
    def counts(self) -> bool:
        """As in `num_comments` and `number_of_cds`."""
        return len(self.words) > 1 and self.words[0] in ("n", "num", "number", "no", "total")

    @property
    def is_key(self) -> bool:
        return (not self.counts and (self.words[-1:] or ("",))[0] in _KEYS) or "id" in self.words

    @property
    def is_measure(self) -> bool:
        kinds = ("measure", "amount", "quantity", "count", "value", "influence", "lat", "lon")
        return not self.is_key and (self.counts or any(self.means(kind) for kind in kinds))

    def means(self, *kinds: str) -> float:
        """From 0.8 to 1 if the head is a word for one of these kinds, and else 0."""
        return max(_rank(self.head, kind) for kind in kinds)

    def mentions(self, *kinds: str) -> float:
        """The same for any of the words."""
        return max((_rank(word, kind) for word in self.words for kind in kinds), default=0)

    def without(self, kind: str) -> Name:
        return Name(tuple(word for word in self.words if word not in WORDS[kind]))

    @property
    def is_known(self) -> bool:
        return self.head in _KNOWN


def _rank(word: str, kind: str) -> float:
    words = WORDS[kind]
    return 1 - 0.2 * words.index(word) / len(words) if word in words else 0


def _unglued(word: str) -> tuple[str, ...]:
    """`customerid` and `starttime` are two words each, and `paid` is one."""
    for ending in () if word in _KNOWN else _ENDINGS:
        if len(stem := word.removesuffix(ending)) > 1 and stem in _KNOWN:
            return stem, ending
    return (word,)


# Only words that are sure to read well in a sentence become nouns.
_NOUN_LISTS = {
    "user": """customer household visitor member subscriber client patient player student learner
        donor guest shopper buyer reader listener viewer person author contributor committer
        reviewer employee driver rider traveller traveler tourist participant respondent account
        device card bike vehicle taxi animal individual case ticket subscription""",
    "provider": """brand maker manufacturer engine carrier airline operator retailer chain service
        app plan tier package tariff edition category department genre vendor store product""",
    "seller": """seller vendor supplier merchant payee contractor beneficiary recipient store shop
        branch outlet cashier customer household account client card""",
    "topic": """tag hashtag subreddit component theme subject sector industry artist keyword label
        genre category department type source country state brand product""",
    "place": """station store site location venue airport port stop branch shop zone city county
        state country region""",
    "transaction": "payment purchase order sale invoice expense charge transfer donation claim",
    "post": """question commit tweet headline article comment review message issue ticket story
        paper complaint request incident report speech play order purchase sale title movie film
        book song mention event""",
    "move": """refugee migrant commuter passenger flight trip ride journey shipment transfer move
        student tourist person""",
}
_SYNONYMS = {"cust": "customer", "hh": "household", "people": "person", "dept": "department"}
_PLURALS = {"person": "people"}


def noun_in(words: Iterable[str], kind: str) -> str | None:
    """The first of the words that is a noun of this kind, in the singular."""
    nouns = _NOUN_LISTS[kind].split()
    for word in words:
        forms = (_SYNONYMS.get(word, word), word[:-1], word[:-2], word[:-3] + "y")
        if found := next((f for f in forms[: 4 if word.endswith("s") else 1] if f in nouns), None):
            return found
    return None


def plural_of(noun: str) -> str:
    return _PLURALS.get(noun) or plural(noun)
