"""Currencies, by their ISO 4217 codes."""

from __future__ import annotations

from functools import cache
from typing import Annotated

from pydantic import AfterValidator

SIGNS = {
    "$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY", "￥": "JPY", "₹": "INR",
    "R$": "BRL", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "HK$": "HKD",
    "₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS", "₫": "VND", "฿": "THB",
    "ZŁ": "PLN", "KČ": "CZK",
}  # fmt: skip
"""What a sign most often stands for, in upper case."""


@cache
def _codes() -> frozenset[str]:
    from babel.numbers import list_currencies

    return frozenset(list_currencies())


def currency_code(text: str) -> str | None:
    """`GBP` for `gbp` or `£`. None where it is no currency."""
    name = text.strip().upper()
    return SIGNS.get(name) or (name if name in _codes() else None)


def _known(text: str) -> str:
    if code := currency_code(text):
        return code
    raise ValueError(f"no currency '{text}'. Write its ISO 4217 code, such as USD, EUR or GBP.")


Currency = Annotated[str, AfterValidator(_known)]
