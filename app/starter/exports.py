"""Vendors' exports, known by their columns: what each column means, and which rows count.

Names match whatever their case and punctuation, and a bar stands between alternatives.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from wakeline.sources.sql import col, sql
from wakeline.starter.column import Column, Transform
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Export

# Stripe's API counts hundredths, except of these (docs.stripe.com/currencies).
_WHOLE_UNITS = "bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf".split()  # noqa: SIM905
_THOUSANDTHS = ["bhd", "jod", "kwd", "omr", "tnd"]
_MONTHS = """case $interval when 'year' then 12 when 'week' then 12 / 52 when 'day' then 12 / 365
             else 1 end"""


def export_of(profile: Profile) -> Export | None:
    for signs, describe in _EXPORTS:
        if all(map(profile.find, signs)):
            return describe(profile)
    bound = {role: profile.find(name) for role, name in profile.roles.items()}
    return Export("a log of a known format", bound) if bound else None


def _access_log(file: Profile) -> Export:
    """As Wakeline's own reader names its columns."""
    return Export("an access log", _fields(file, user="user", time="time", page="page", text=""))


def _ga4(file: Profile) -> Export:
    fields = _fields(
        file,
        user="user_pseudo_id",
        time="event_timestamp",
        page="event_params.page_location|page_location|event_params.firebase_screen|event_name",
        referrer="event_params.page_referrer|page_referrer",
        text="event_params.search_term",
    )
    time, index = fields["time"], file.find("batch_event_index")
    if time and index and time.is_whole and time.numbers.min() > 1e14:
        ordered = _sql("cast($t as bigint) + coalesce(cast($n as bigint), 0)", t=time, n=index)
        why = "The events of a batch share a time. A microsecond for each keeps their order."
        fields["time"] = _made("event_time", time, ordered, why)
    return Export("a GA4 export", fields, page_views=_views(file, "event_name", "page_view"))


def _snowplow(file: Profile) -> Export:
    fields = _fields(
        file,
        user="domain_userid|network_userid|user_id",
        time="derived_tstamp|collector_tstamp",
        page="page_url|page_urlpath|event_name|event",
        referrer="page_referrer",
        agent="useragent",
        text="",
    )
    return Export("a Snowplow export", fields, page_views=_views(file, "event", "page_view"))


def _segment(file: Profile) -> Export:
    fields = _fields(
        file,
        user="anonymous_id|user_id",
        time="timestamp|received_at|original_timestamp",  # the last is by the device's own clock
        page="context_page_url|url|properties.url|context_page_path|path|properties.path|event",
        referrer="context_page_referrer|referrer|properties.referrer",
        agent="context_user_agent",
        text="",
    )
    return Export("a Segment export", fields, page_views=_views(file, "type", "page"))


def _amplitude(file: Profile) -> Export:
    views = _views(file, "event_type", "[amplitude] page viewed")
    pages = "event_properties.[Amplitude] Page Location|event_properties.[Amplitude] Page URL|"
    time = "event_time|client_event_time"
    fields = _fields(file, user="amplitude_id", time=time, page=f"{pages}event_type")
    return Export("an Amplitude export", fields, page_views=views)


def _mixpanel(file: Profile) -> Export:
    # Every event from a browser has an address, so it is the page only where views are tracked.
    events = file.find("event|event_name")
    has_views = events and (events.values == "$mp_web_page_view").mean() > 0.2
    fields = _fields(
        file,
        user="distinct_id|properties.distinct_id",
        time="time|properties.time",
        page="properties.current_url|current_url|" * bool(has_views) + "event|event_name",
        referrer="properties.referrer|referrer",
    )
    views = _views(file, "event|event_name", "$mp_web_page_view")
    return Export("a Mixpanel export", fields, page_views=views)


def _shopify(file: Profile) -> Export:
    """A row is a line of an order. Only an order's first line has its status and its totals."""
    fields = _fields(
        file,
        user="Email",
        time="Created at",
        provider="Vendor",
        seller="Vendor",
        text="Lineitem name",
        quantity="Lineitem quantity",
        invoice="",
        end="",
    )
    nouns = {
        "user": "customer",
        "session": "order",
        "transaction": "order line",
        "provider": "vendor",
    }
    names = ("Name", "Lineitem price", "Lineitem quantity", "Total", "Financial Status")
    order, price, quantity, total, status = map(file.find, names)
    if not (order and price and quantity and total and status):
        return Export("Shopify's orders", fields, nouns)
    line = _sql("$price * $quantity", price=price, quantity=quantity)
    measures = {
        "order_paid": {"sum": _less(total, file.find("Refunded Amount"))},
        "order_lines": {"sum": line},
        "order_void": {"count": _sql("lower($s) in ('voided', 'refunded', 'expired')", s=status)},
    }
    before = (
        Transform(
            {"aggregate": {"name": "orders", "by": order.name, "measures": measures}},
            "Only the first line of an order has its status and its total.",
        ),
        Transform({"lookup": {"table": "orders", "on": order.name}}, "Every line gets them."),
        Transform({"filter": "order_void = 0"}, "Voided and refunded orders brought nothing."),
    )
    share = f"coalesce({line} * order_paid / nullif(order_lines, 0), 0)"
    why = "Each line's share of what was paid for its order, less refunds."
    return Export(
        "Shopify's orders",
        {**fields, "amount": _made("net_sales", price, share, why)},
        nouns,
        before,
    )


def _stripe_subscriptions(file: Profile) -> Export:
    fields = _fields(
        file,
        user="Customer ID|customer",
        time="Start Date (UTC)|Start (UTC)|start_date|Created (UTC)|created",
        provider="Product|Plan|plan.nickname|plan.id",
        currency="Currency|plan.currency",
        amount="",
    )
    # `canceled_at` is when the customer asked. They stay subscribed until it has ended.
    fields["end"] = file.find("Ended At (UTC)|ended_at|Canceled At (UTC)|canceled_at")
    price, interval = file.find("Amount|plan.amount"), file.find("Interval|plan.interval")
    if price and interval:
        months = _sql(_MONTHS, interval=interval)
        monthly = f"{_in_units(file, _less(price, None), fields['currency'])} / ({months})"
        for sign, names in (("*", "Quantity"), ("/", "Interval Count|plan.interval_count")):
            if factor := file.find(names):
                monthly += f" {sign} {_sql('coalesce($n, 1)', n=factor)}"
        why = "A yearly plan pays a twelfth of its price each month."
        fields["amount"] = _made("monthly_revenue", price, monthly, why)
    unpaid = _without(file, ("incomplete", "incomplete_expired"), "These were never paid for.")
    return Export("Stripe's subscriptions", fields, {"user": "customer"}, unpaid)


def _stripe_payments(file: Profile) -> Export:
    fields = _fields(
        file,
        user="Customer ID|customer|Customer Email|Card Fingerprint",
        time="Created (UTC)|Created date (UTC)|created",
        text="Description",
        end="",
        provider="",
    )
    # What was converted is all in the account's own currency.
    kind = "Converted " * all(
        file.find(f"Converted {name}") for name in ("Amount", "Amount Refunded")
    )
    fields["currency"] = file.find(f"{kind}Currency")
    if amount := file.find(f"{kind}Amount Captured|{kind}Amount"):
        net = _in_units(
            file, _less(amount, file.find(f"{kind}Amount Refunded")), fields["currency"]
        )
        fields["amount"] = _made("net_amount", amount, net, "What was paid, less refunds.")
    fields["seller"] = fields["user"]
    nouns = {
        "user": "customer",
        "seller": "customer",
        "session": "payment",
        "transaction": "payment",
    }
    failed = _without(
        file, ("failed", "canceled", "uncaptured", "refunded"), "These brought nothing."
    )
    return Export("Stripe's payments", fields, nouns, failed)


def _in_units(file: Profile, amount: str, currency: Column | None) -> str:
    """The dashboard writes 19.99 where the API has 1999."""
    if not file.find("object|livemode") and file.find(
        "Created (UTC)|Created date (UTC)|Start Date (UTC)"
    ):
        return amount
    if not currency:
        return f"({amount}) / 100"
    unit = "case when lower($c) in ($whole) then 1 when lower($c) in ($fine) then 1000 else 100 end"
    divisor = sql(unit, c=col(currency.name), whole=_WHOLE_UNITS, fine=_THOUSANDTHS)
    return f"({amount}) / {divisor.sql('duckdb')}"


def _fields(file: Profile, **names: str) -> dict[str, Column | None]:
    """For each role, the first of its columns that is not nearly empty."""
    found = {
        role: [file.find(name) for name in text.split("|") if name] for role, text in names.items()
    }
    return {
        role: next((c for c in columns if c and c.filled >= 0.2), None)
        for role, columns in found.items()
    }


def _sql(template: str, **columns: Column) -> str:
    return sql(template, **{key: col(column.name) for key, column in columns.items()}).sql("duckdb")


def _less(amount: Column, refunded: Column | None) -> str:
    return _sql("$a - coalesce($r, 0)", a=amount, r=refunded) if refunded else _sql("$a", a=amount)


def _made(name: str, like: Column, expression: str, reason: str) -> Column:
    """A column to derive, which behaves much as one of the file's does."""
    return replace(like, name=name, made_by=(Transform({"derive": {name: expression}}, reason),))


def _spellings(column: Column | None, values: tuple[str, ...]) -> list[str]:
    """None of them, unless some rows have other values."""
    found = list(column.values.dropna().unique()) if column else []
    matching = sorted(one for one in found if one.casefold() in values)
    return matching if len(matching) < len(found) else []


def _views(file: Profile, names: str, value: str) -> Transform | None:
    if not ((column := file.find(names)) and (spelt := _spellings(column, (value,)))):
        return None
    where = sql("$event = $view", event=col(column.name), view=spelt[0]).sql("duckdb")
    return Transform({"filter": where}, "Other events have a page's address too.")


def _without(file: Profile, statuses: tuple[str, ...], reason: str) -> tuple[Transform, ...]:
    if not ((column := file.find("Status")) and (spelt := _spellings(column, statuses))):
        return ()
    where = sql("coalesce($status, '') not in ($spelt)", status=col(column.name), spelt=spelt)
    return (Transform({"filter": where.sql("duckdb")}, reason),)


_EXPORTS: tuple[tuple[tuple[str, ...], Callable[[Profile], Export]], ...] = (
    (("user", "address", "time", "page", "status"), _access_log),
    (("user_pseudo_id", "event_timestamp"), _ga4),
    (("collector_tstamp", "domain_userid|network_userid"), _snowplow),
    (("anonymous_id", "received_at|sent_at|message_id|original_timestamp"), _segment),
    (("amplitude_id", "event_type"), _amplitude),
    (("distinct_id|properties.distinct_id", "event|event_name", "time|properties.time"), _mixpanel),
    (("Lineitem name", "Lineitem quantity", "Financial Status"), _shopify),
    (
        (
            "Customer ID|customer",
            "Current Period End (UTC)|current_period_end|cancel_at_period_end",
        ),
        _stripe_subscriptions,
    ),
    (("Amount Refunded", "Created (UTC)|Created date (UTC)|created"), _stripe_payments),
)
