"""What a column's name hints at. Names only choose among columns that behave alike."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from wakeline.grammar.style import plural

# Before the bar are English nouns, which can also stand in a chart's sentences. A stem of four
# letters or more matches either end of a word, and one in another script any part of it.
_HINTS = {
    "user": """user customer household visitor member subscriber client patient player student donor
        buyer author person employee driver account | uid cust hh email host ip kund usuario
        utilisateur utente klant gebruiker klient musteri пользовател клиент 用户 客户 会员 顧客
        ユーザー 고객 사용자""",
    "device": "| anonymous device cookie pseudo domain",
    "case": "case ticket session | trace fall caso dossier заявк",
    "seller": """seller vendor supplier merchant payee contractor beneficiary recipient | lieferant
        empfanger fornecedor favorecido credor proveedor fournisseur beneficia fornitore leverancier
        leverantor dodavatel поставщик продав 供应商 商户 支払先 거래처""",
    "store": "store shop branch | filial tienda loja magasin 门店 店舗",
    "invoice": "| invoice inv rechnung factur fatura fattura",
    "time": """| time timestamp date ts created start order datum zeit fecha data tarih дата время
        日期 时间 日時 日付 일자""",
    "later": """| end birth dob updat modif ship deliver due last closed signup regist geburt nacim
        nascim naissance""",
    "end": "| end ended cancel churn terminat expir until ende kundig fin fim baja оконч 终止 解約",
    "provider": """provider brand maker manufacturer carrier engine | marke marca marque merk
        anbieter бренд 品牌 ブランド""",
    "plan": "plan tier package | tarif abo тариф 套餐 プラン",
    "topic": """topic tag subject theme component subreddit keyword | thema tema sujet тема 话题
        主题""",
    "category": """category department genre type | categor kategor tipo typ категор тип 类别 类型
        分类 カテゴリ 種別""",
    "text": """title headline message comment review | text query tweet body descri product
        titel titul
        titre текст заголов 标题 内容 本文""",
    "amount": """| amount amt revenue sales spend total paid mrr value dollar betrag umsatz wert
        import monto valor montant bedrag belopp kwota tutar castka сумма 金额 金額 금액""",
    "price": "| price cost fare preis precio preco prix prezzo цена 价格",
    "quantity": "| quantity qty menge cantidad quanti aantal количеств 数量",
    "count": """trip flight passenger migrant refugee commuter person mention | count cnt n freq
        total flow weight anzahl nombre число 人数 件数""",
    "value": "| value change net growth wert valor valeur значени",
    "label": "| fraud fake suspicious salient spam label cancel",
    "page": "page screen | url path uri seite pagina страниц 页面",
    "step": """activity step stage event action | concept aktivit activi evento etap accion событи
        действи 行为 事件""",
    "referrer": "| refer prev",
    "place": """station store site location venue airport city country state zone | place poi stop
        estac stazion ort lugar станци 站 駅""",
    "origin": """| origin orig from source src start pickup prev von herkunft depart откуда 起
        出发""",
    "destination": """| destination dest dst to target end dropoff curr current nach ziel destin
        arriv куда 终 到""",
    "lat": "| lat lati breite y широт 纬度 緯度",
    "lon": "| lon lng long lange x долгот 经度 経度",
    "region": "| region state provinc city district continent",
    "name": "| name nom nome nombre naam назван 名",
    "group": "| group cohort",
    "influence": "| influence follower",
    "dwell": "| dwell",
    "satisfaction": "| satisfaction csat",
    "driver": "| channel source device platform country region plan version browser segment",
    "clicks": "| click hits",
    "rows": """question commit tweet article comment review message issue complaint request incident
        order purchase sale ride journey shipment transfer event |""",
    "year": "| year yr jahr ano anio anno annee jaar год 年",
}
_ID_WORDS = {"id", "ids", "uuid", "key", "code", "no", "nr", "num", "number", "cod", "codigo"}
_FILLERS = {*_ID_WORDS, "name", "nome", "nombre", "nom", "at", "on", "utc", "de", "do", "da", "is"}
_FILLERS |= {"date", "time", "datum", "fecha", "concept"}
_ABBREVIATIONS = {"cust": "customer", "hh": "household", "people": "person"}

WHOLE, HEAD, PART = 1.0, 0.8, 0.5
"""How much a name says: `customer_id` is all about a customer, `billed_amount` ends in an amount,
and `customer_zip` only mentions a customer."""


@dataclass(frozen=True)
class Name:
    words: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> Name:
        parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
        return cls(tuple(re.findall(r"[^\W\d_]+", _folded(parted))))

    @property
    def is_id(self) -> bool:
        last = self.words[-1] if self.words else ""
        is_glued = last.endswith("id") and not last.endswith(("paid", "valid", "bid"))
        return "id" in self.words or last in _ID_WORDS or is_glued

    def hint(self, *kinds: str) -> float:
        """`WHOLE`, `HEAD`, `PART` or 0, for the kind that it says most about."""
        return max((_strength(self.words, kind) for kind in kinds), default=0)

    def noun(self, *kinds: str) -> str | None:
        """The last of its words that is an English noun of these kinds, in the singular."""
        nouns = [noun for kind in kinds for noun in _HINTS[kind].partition("|")[0].split()]
        for word in reversed(self.words):
            word = _ABBREVIATIONS.get(word, word)
            forms = ((noun, (noun, plural(noun), f"{noun}id", f"{noun}name")) for noun in nouns)
            if found := next((noun for noun, written in forms if word in written), None):
                return found
        return None


def _folded(text: str) -> str:
    """In lower case, and without the accents of Latin letters."""
    bare = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text.lower()))
    return unicodedata.normalize("NFC", bare)


@cache
def _strength(words: tuple[str, ...], kind: str) -> float:
    stems = _HINTS[kind].replace("|", "").split()
    telling = [word for word in words if word not in _FILLERS] or list(words)
    matches = [any(_matches(word, stem) for stem in stems) for word in telling]
    if not any(matches):
        return HEAD * any(_matches(word, stem) for word in words for stem in stems)
    return WHOLE if all(matches) else HEAD if matches[-1] else PART


def _matches(word: str, stem: str) -> bool:
    if not stem.isascii():
        return stem in word
    if word in (stem, f"{stem}s", f"{stem}id"):
        return True
    # Short stems are inside too many other words: `count` in `country` and `discount`.
    return len(stem) >= 4 and stem != "count" and (word.startswith(stem) or word.endswith(stem))


def plural_of(noun: str) -> str:
    return "people" if noun == "person" else plural(noun)
