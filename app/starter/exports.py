"""The usual exports, known by their columns. Names match whatever their case and punctuation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from wakeline.starter.column import Column
from wakeline.starter.profile import Profile


@dataclass(frozen=True)
class Export:
    name: str
    signs: tuple[str, ...]
    """Columns that it has. Here and in `roles`, a bar stands between alternatives."""
    roles: Mapping[str, str]
    """The best first. An empty one says that no column has the role, whatever names suggest."""
    nouns: Mapping[str, str] = field(default_factory=dict)
    page_views: tuple[str, str] | None = None
    """The column and value of page views, where other events carry a page's address too."""
    failed: tuple[str, str] | None = None
    """The column and value of rows that did not take place."""

    def column(self, role: str, profile: Profile) -> Column | None:
        """The first that is about as full as any: a `user_id` is empty until people log in."""
        found = [c for name in self.roles[role].split("|") if (c := profile.find(name))]
        found = [column for column in found if column.filled]
        enough = 0.95 * max((c.filled for c in found), default=0) if role == "user" else 0.2
        return next((c for c in found if c.filled >= enough or role == "end"), None)


EXPORTS = (
    Export(
        "a GA4 export",
        ("user_pseudo_id", "event_timestamp"),
        {
            "user": "user_pseudo_id",
            "time": "event_timestamp",
            "page": "event_params.page_location|page_location|event_params.firebase_screen"
            "|event_name",
            "referrer": "event_params.page_referrer|page_referrer",
            "text": "event_params.search_term",
        },
        page_views=("event_name", "page_view"),
    ),
    Export(
        "a Snowplow export",
        ("collector_tstamp", "domain_userid|network_userid"),
        {
            "user": "user_id|domain_userid|network_userid",
            "time": "derived_tstamp|collector_tstamp",
            "page": "page_url|page_urlpath|event_name|event",
            "referrer": "page_referrer",
            "agent": "useragent",
            "text": "",
        },
        page_views=("event", "page_view"),
    ),
    Export(
        "a Segment export",
        ("anonymous_id", "received_at|sent_at|message_id|original_timestamp"),
        {
            "user": "user_id|anonymous_id",
            "time": "timestamp|original_timestamp|received_at",
            "page": "context_page_url|url|properties.url|context_page_path|path|properties.path"
            "|event",
            "referrer": "context_page_referrer|referrer|properties.referrer",
            "agent": "context_user_agent",
            "text": "",
        },
        page_views=("type", "page"),
    ),
    Export(
        "an Amplitude export",
        ("amplitude_id", "event_type"),
        {"user": "amplitude_id", "time": "event_time|client_event_time", "page": "event_type"},
    ),
    Export(
        "a Mixpanel export",
        ("distinct_id|properties.distinct_id", "event|event_name", "time|properties.time"),
        {
            "user": "distinct_id|properties.distinct_id",
            "time": "time|properties.time",
            "page": "event|event_name",
            "referrer": "",
        },
    ),
    Export(
        "Shopify's orders",
        ("Lineitem name", "Lineitem quantity", "Financial Status"),
        {
            "user": "Email",
            "time": "Created at",
            "end": "",
            "provider": "Vendor",
            "text": "Lineitem name",
            "seller": "",
            "amount": "Total",  # on the first line of each order
            "quantity": "",
        },
        {"user": "customer", "session": "order", "transaction": "order"},
    ),
    Export(
        "Stripe's subscriptions",
        ("Customer ID|customer", "Current Period End (UTC)|current_period_end"),
        {
            "user": "Customer ID|customer",
            "time": "Start Date (UTC)|Start (UTC)|start_date|Created (UTC)|created",
            "end": "Ended At (UTC)|ended_at|Canceled At (UTC)|canceled_at",
            "provider": "Product|Plan|plan.nickname|plan.id",
            "amount": "",  # that of a yearly plan is not what is paid each month
        },
        {"user": "customer"},
    ),
    Export(
        "Stripe's payments",
        ("Amount Refunded", "Created (UTC)|Created date (UTC)|created"),
        {
            "user": "Customer ID|customer|Customer Email|Card Fingerprint",
            "time": "Created (UTC)|Created date (UTC)|created",
            "end": "",
            "provider": "",
            "seller": "",
            "amount": "Converted Amount|Amount",
            "text": "Description",
        },
        {"user": "customer", "session": "payment", "transaction": "payment"},
        failed=("Status", "failed"),
    ),
    Export(
        "a bike share's trips",
        (
            "rideable_type|bike_id|bike_number|bike",
            "start_station_name|from_station_name|start_station|start_station_id",
        ),
        {"count": ""},
        {"move": "trip", "place": "station"},
    ),
)


def export_of(profile: Profile) -> Export | None:
    def has(sign: str) -> bool:
        return any(map(profile.find, sign.split("|")))

    return next((export for export in EXPORTS if all(map(has, export.signs))), None)
