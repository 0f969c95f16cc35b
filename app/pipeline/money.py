"""The check, before every step, that amounts in different currencies are not combined."""

from __future__ import annotations

import re
from dataclasses import replace

from wakeline.cache.steps import cached, cached_value
from wakeline.grammar.currency import currency_code
from wakeline.grammar.diagnostics import listed
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import match_column
from wakeline.pipeline.plan import UNBOUND, Plan
from wakeline.transforms.currencies import currencies, keep_currency
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.rows import Derive

# With these an author converts amounts, or keeps some, so the check comes after them.
_ROW_STEPS = ("filter", "derive", "lookup", "distinct", "unnest", "identify")
# Other steps can do without an optional amount. For these it is the subject of the chart.
_ABOUT_MONEY = ("saliency", "knotline")
# Under these options an amount is only tested, as in `total > 0`.
_CONDITIONS = {"where", "count", "start", "return", "steps", "unless"}


def in_one_currency(plan: Plan, index: int, data: Dataset) -> Dataset:
    """The events for a step: in the spec's `currency`, or else in the only one that they have."""
    spec = plan.program.spec
    step = [*(stage.name for stage in plan.program.transforms), plan.program.mark.name][index]
    if step in _ROW_STEPS or not (column := bound_column(plan, data, "currency")):
        return data
    amount = bound_column(plan, data, "amount")
    converted = _may_be_converted(plan, data, amount)
    if (code := spec.currency) and not converted:
        what = ("keep currency", code, column, amount)
        return cached(what, data, lambda given: keep_currency(given, code, column, amount))
    required = _needs_money(plan, index, data, amount) or step in _ABOUT_MONEY
    uses = required or "amount" in plan.roles[index]
    if not uses or _is_split_later(plan) or _reads(plan, index, data) & {column}:
        return data
    if len(found := _currencies(data, column, amount)) < 2 or (step in _ABOUT_MONEY and not amount):
        return data
    several = f"'{column}' has several currencies ({listed(found, 6)})"
    how = (
        f"Keep one with `currency: {currency_code(found[0]) or 'USD'}`, or draw each apart with "
        f"`facet: {column}`. If the amounts have been converted, write "
        "`fields: {currency: none}`."
    )
    if converted:
        data.report.warn(
            f"{several}, and '{amount}' is taken to be converted to one. Say so with "
            f"`fields: {{currency: none}}`, or else bind `currency: {column}` there"
        )
        return data
    if required:
        raise WakelineError(f"{several}, whose amounts cannot be added or compared. {how}")
    data.report.warn(f"{several}, so `{step}` leaves the amounts out. {how[:-1]}")
    return replace(data, roles={role: c for role, c in data.roles.items() if role != "amount"})


def currency_of(plan: Plan, data: Dataset) -> str | None:
    """The currency to write amounts in: the spec's, or else the only one in the events."""
    if plan.program.spec.currency or not (column := bound_column(plan, data, "currency")):
        return plan.program.spec.currency
    amount = bound_column(plan, data, "amount")
    if _may_be_converted(plan, data, amount):
        return None
    found = _currencies(data, column, amount)
    return currency_code(found[0]) if len(found) == 1 else None


def measured_columns(plan: Plan, data: Dataset) -> dict[str, str]:
    """The roles with their columns, and the amount also where only an aggregate names it."""
    amount = bound_column(plan, data, "amount")
    return {**data.roles, **({"amount": amount} if amount else {})}


def _currencies(data: Dataset, column: str, amount: str | None) -> list[str]:
    what = ("currencies", column, amount)
    return cached_value(what, data, lambda given: currencies(given, column, amount))


def bound_column(plan: Plan, data: Dataset, role: str) -> str | None:
    name = getattr(plan.program.spec.fields, role) or role
    return None if name == UNBOUND else match_column(name, data.events.columns)


def _may_be_converted(plan: Plan, data: Dataset, amount: str | None) -> bool:
    """Whether a column that is merely named `currency` may say nothing about the amount.

    That is so for `amount_usd`, beside `Converted Currency`, and for `price * rate`.
    """
    if getattr(plan.program.spec.fields, "currency") or amount is None:  # noqa: B009
        return False
    if sum("currency" in name.casefold() for name in data.events.columns) > 1:
        return True
    if any(currency_code(word) for word in re.split(r"[\W_]+", amount)):
        return True
    made = _derived(plan, data)
    if amount in made:
        return len(made[amount]) > 1
    return amount not in plan.reader.header().columns


def _derived(plan: Plan, data: Dataset) -> dict[str, set[str]]:
    """The columns that `derive` makes, each with those that it is made from."""
    return {
        data.column(name): {data.column(source) for source in expression.columns}
        for stage in plan.program.transforms
        if isinstance(stage.options, Derive)
        for name, expression in stage.options.columns.items()
    }


def _reads(plan: Plan, index: int, data: Dataset) -> set[str]:
    named = {data.column(column.name) for column in plan.contracts[index].columns}
    return named | set(plan.roles[index].values())


def _needs_money(plan: Plan, index: int, data: Dataset, amount: str | None) -> bool:
    """Whether the step requires the amount, or measures a column that is worked out from it."""
    contract, types = plan.contracts[index], data.events.types
    numbers = {name for name, kind in types.items() if kind in ("integer", "number")}
    if amount:
        money = {amount}
        for name, sources in _derived(plan, data).items():
            if sources & money and sources <= set(plan.reader.header().columns) & numbers | money:
                money.add(name)
    else:  # the author has bound a currency, and not said of what
        money = numbers if getattr(plan.program.spec.fields, "currency") else set()  # noqa: B009
    measured = {data.column(c.name) for c in contract.columns if not _CONDITIONS & set(c.at)}
    return "amount" in contract.roles or bool(measured & money & numbers)


def _is_split_later(plan: Plan) -> bool:
    """Whether facets follow. Steps see all the data first, and only the facets are checked."""
    program = plan.program
    if program.facet is not None:
        return False
    if plan.parts:
        return all(part.facet for part in plan.parts if part.plan)
    own = [entry.options.facet for entry in program.charts if entry.mark is program.mark]
    return bool(program.spec.facet or any(own))
