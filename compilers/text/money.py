"""How a locale writes a currency, from Unicode's CLDR."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple


class MoneyFormat(NamedTuple):
    prefix: str = ""
    suffix: str = ""
    digits: int = 2
    """The decimals of its minor unit: none for yen."""


@cache
def money_format(currency: str | None, locale: str | None) -> MoneyFormat:
    if currency is None:
        return MoneyFormat()
    from babel import Locale, numbers

    place = Locale.parse(locale or "en")
    pattern, sign = place.currency_formats["standard"], numbers.get_currency_symbol(currency, place)
    digits = numbers.get_currency_precision(currency)
    if "¤" in pattern.prefix[0]:
        spaced = "\xa0" in pattern.prefix[0] or sign[-1].isalpha()
        return MoneyFormat(sign + ("\xa0" if spaced else ""), "", digits)
    return MoneyFormat("", "\xa0" + sign, digits)
