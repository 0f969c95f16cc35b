"""For each template, a function that binds its roles and says how likely a question it is."""

from __future__ import annotations

from collections.abc import Callable

from wakeline.compilers.text.wording import Wording
from wakeline.grammar.currency import SIGNS, currency_code
from wakeline.starter import places, roles
from wakeline.starter.column import Column, Transform, combinations
from wakeline.starter.funnels import commonest_order
from wakeline.starter.names import HEAD, WHOLE
from wakeline.starter.proposal import Binding, Proposal, Role
from wakeline.starter.roles import need_time, ramp
from wakeline.transforms.conversion.conditions import EventFilter
from wakeline.transforms.periods import grain_of

# Who comes back


def habits(p: Proposal) -> None:
    users = _visits(p)
    p.use("provider", roles.NOTHING)  # or a column of that name would split the flow
    p.suits(0.8, f"the same {users} appear on different days", f"Do {users} come back?")


def brands(p: Proposal) -> None:
    users = _visits(p)
    providers = p.noun(
        "provider", _noun(p.need("provider", roles.PROVIDER), "provider", "category")
    )
    who, when = p.column("user"), p.column("time")
    if who and when and (p.column("amount") or combinations(who, when) < 0.9 * p.profile.sampled):
        p.set("switches", "between", "the lines of one purchase are not switches")
    why = f"{users} use several {providers} over time"
    p.suits(
        0.9 if _is_sure(p, "provider") else 0.6, why, f"How do {users} move between {providers}?"
    )


def retention(p: Proposal) -> None:
    need_time(p)
    users = p.noun("user", _noun(_person(p, roles.USER), "user"))
    title = f"How many {users} come back after their start?"
    if p.use("end", roles.END):
        title = f"How long do {users} stay?"
    _currency(p, bool(p.use("amount", roles.AMOUNT)))
    p.suits(0.6 * _long_enough(p), f"{users} each have a start, and may come back", title)


def plans(p: Proposal) -> None:
    users = _visits(p)
    column = p.need("provider", roles.PLAN)
    providers = p.noun("provider", _noun(column, "plan", "provider"))
    why = f"{users} are active over time, on different {providers}"
    title = f"Do {users} stay with each {p.nouns.get('provider', 'provider')}?"
    p.suits(0.92 if column and column.called.hint("plan") >= HEAD else 0.4, why, title)


def subscriptions(p: Proposal) -> None:
    need_time(p)
    end, who = p.need("end", roles.END), p.need("user", roles.SUBSCRIBER)
    users = p.noun("user", _noun(who, "user") or "customer")
    p.noun("provider", _noun(p.use("provider", roles.PLAN), "plan"))
    p.set("period", "auto")
    paid = p.use("amount", roles.AMOUNT)
    if paid and paid.filled > 0.95 and "total" not in paid.called.words:
        p.set("measure", "amount", "the levels are what each pays")
    _currency(p, p.value("measure") == "amount")
    if who and end and end.filled:  # events may repeat the start and end of what they belong to
        p.prior *= min(1, 1.5 * combinations(who, end) / p.profile.sampled)
    p.suits(1, "each row lasts from a start to an end", f"Which {users} stay, and which leave?")


def _visits(p: Proposal) -> str:
    when, who = need_time(p), _person(p, roles.USER)
    p.set("period", "auto")
    p.prior *= _long_enough(p)
    if p.best(roles.PLAN) and (ending := p.best(roles.END)) and ending.sure:
        p.use("end", roles.END)  # or each subscriber would seem to leave at once
    paid = (p.need if p.value("measure") == "amount" else p.use)("amount", roles.AMOUNT)
    _currency(p, p.value("measure") == "amount")
    p.use("text", roles.TEXT)
    for role in ("dwell", "satisfaction"):
        p.use(role, roles.measure(role))
    by_day = when and when.is_dated and not p.fields["time"].second and "end" not in p.fields
    session = ("purchase day" if paid else "active day") if by_day else "purchase" if paid else None
    p.noun("session", session)
    return p.noun("user", _noun(who, "user"))


def _long_enough(p: Proposal) -> float:
    when = p.column("time")
    days = (when.times.max() - when.times.min()).days if when and when.times is not None else 0
    return ramp(days, 2, 28, 0.4)


def _person(p: Proposal, role: Role) -> Column | None:
    """The user. Where people are known by a device until they sign in, `identify` joins the two."""
    who = p.need("user", role)
    ids = [c for c in p.profile if c.labelling > 0.5 and c.called.is_id and c.filled]
    devices = [c for c in ids if c.called.hint("device") and c.filled > 0.5]
    people = [c for c in ids if c.called.hint("user") >= HEAD and not c.called.hint("device")]
    device = max(devices, key=lambda c: c is who, default=None)
    person = next((c for c in people if c.filled < 0.98), None)
    is_theirs = who in (device, person) or p.export
    if device and person and is_theirs and "fields.user" not in p.settings:
        step = {"identify": {"user": person.name, "device": device.name}}
        p.before.append(Transform(step, "People have only a device's id until they sign in."))
        p.fields["user"] = Binding(person, 1, True, f"or '{device.name}', where that is empty")
        return device
    return who


# Which payments stand out


def unusual(p: Proposal) -> None:
    sellers, transactions = _transactions(p, p.need)
    p.set("score", None, "rank by how unusual each row is")
    why = f"each row has an amount and a time, and belongs to one of many {sellers}"
    p.suits(0.95, why, f"Which {sellers} have the most unusual {transactions}?")


def audit(p: Proposal) -> None:
    unusual(p)
    p.title = f"Which {p.noun('transaction')} need a second look?"


def labelled(p: Proposal) -> None:
    label = p.need("label", roles.LABEL)
    sellers, transactions = _transactions(p, p.use)
    if "buyer" not in p.fields:
        p.set("pairs", False, "there is no buyer")
    # A cancellation can be learnt, but few files with one are about it.
    is_fraud = label and _is_sure(p, "label") and "cancel" not in label.name.lower()
    title = f"Which {sellers} have {transactions} like the labelled ones?"
    p.suits(1 if is_fraud else 0.4, f"some {transactions} are labelled", title)


def _transactions(p: Proposal, bind: Callable[[str, Role], Column | None]) -> tuple[str, str]:
    need_time(p)
    bind("amount", roles.AMOUNT)
    _currency(p, True)
    seller = p.need("seller", roles.SELLER)
    is_paid = bool(seller and seller.called.hint("seller"))
    is_user = seller and seller.called.hint("user") >= HEAD
    if p.export or is_user or (not is_paid and (user := p.best(roles.USER)) and user.sure):
        p.prior *= 0.7  # a log of customers is first of all about whether they return
    p.noun("buyer", _noun(p.use("buyer", roles.USER), "user"))
    for name, role in (
        ("quantity", roles.QUANTITY),
        ("invoice", roles.INVOICE),
        ("category", roles.CATEGORY),
        ("text", roles.TEXT),
    ):
        p.use(name, role)
    p.set("signs", True)
    payment = "payment" if is_paid and "quantity" not in p.fields else None
    return p.noun("seller", _noun(seller, "seller", "place", "user")), p.noun(
        "transaction", payment
    )


def _currency(p: Proposal, is_drawn: bool) -> None:
    """Say what the amount is in. Of several currencies, a chart of money keeps the commonest."""
    if not (amount := p.column("amount")):
        return
    if column := p.use("currency", roles.CURRENCY):
        codes = (
            column.values.dropna().map(lambda value: currency_code(value) or value).value_counts()
        )
        if len(codes) > 1 and is_drawn and "facet" not in p.settings:
            p.keys["currency"] = codes.index[0]
            p.reasons["currency"] = (
                f"the commonest of {len(codes)}; or write `facet: {column.name}`"
            )
        return
    signs = [sign for sign in SIGNS if sign in amount.name and not sign.isalpha()]
    words = [word for word in amount.called.words if word in ("usd", "eur", "gbp", "jpy", "chf")]
    written = [*signs, *words, *["USD"] * ("dollar" in amount.name.lower())]
    if code := amount.currency or next(filter(None, map(currency_code, written)), None):
        p.keys["currency"], p.reasons["currency"] = code, f"as in '{amount.name}'"


# What rises and falls


def topics(p: Proposal) -> None:
    need_time(p)
    column = p.need("topic", roles.TOPIC)
    p.use("text", roles.TEXT)
    posts = _posts(p)
    kinds = p.noun("topic", _noun(column, "topic", "category", "provider", "place"))
    title = f"Which {kinds} gain and lose their share of {posts}?"
    if column and "topic" not in p.nouns:
        title = f"How does the mix of {posts} by {_spoken(column)} shift?"
    p.suits(0.95 * _unless_people(p), f"each row has a time and one of several {kinds}", title)


def tags(p: Proposal) -> None:
    need_time(p)
    column = p.need("tags", roles.TAGS)
    p.use("text", roles.TEXT)
    kinds = p.noun("topic", _noun(column, "topic", "category") or "tag")
    title = f"Which {kinds} gain and lose their share of {_posts(p)}?"
    p.suits(0.93, f"each row has a time and several {kinds}", title)


def words(p: Proposal) -> None:
    need_time(p)
    column = p.need("text", roles.TEXT)
    p.set("keywords", "auto")
    title = f"Which subjects gain and lose their share of {_posts(p)}?"
    is_prose = column and column.words >= 4 and column.repeats < 2
    p.suits(0.9 * _unless_people(p) if is_prose else 0.3, "each row has a time and a text", title)


def rivalry(p: Proposal) -> None:
    need_time(p)
    column = p.need("topic", roles.TOPIC)
    (p.use if p.use("group", roles.GROUP) else p.need)("user", roles.USER)
    p.use("text", roles.TEXT)
    p.use("influence", roles.measure("influence"))
    _posts(p)
    title = f"Do {p.noun('topic', _noun(column, 'topic', 'category'))} compete for attention?"
    why = "posts have topics and authors, whose leaders may sway the rest"
    p.suits(0.6 if _is_sure(p, "topic") else 0.1, why, title)


def word_rivalry(p: Proposal) -> None:
    words(p)
    if "user" not in p.fields:
        p.need("user", roles.USER)
    p.use("influence", roles.measure("influence"))
    p.title = "Do subjects compete for attention?"


def series(p: Proposal) -> None:
    when, topic, value = need_time(p), p.need("topic", roles.TOPIC), p.need("value", roles.VALUE)
    is_signed = value and (value.numbers < 0).mean() > 0.05
    if value and not is_signed:
        p.set("change", True, "the values are levels, since hardly any is negative")
    if value:
        p.set("unit", _spoken(value))
    is_panel = when and topic and roles.is_panel(when, topic, p)
    prior = 0.05 if not is_panel else 1 if is_signed else 0.7 if value and value.is_whole else 0.9
    subject = _spoken(value).capitalize() if value else "Over time"
    p.suits(
        prior,
        "it has one number for each series and date",
        f"{subject}: what rises, and what falls?",
    )


def _posts(p: Proposal) -> str:
    """Bind a count where rows are totals already, and name what is counted."""
    when, topic = p.column("time"), p.column("topic")
    p.use("value", roles.NOTHING)  # or that column would be drawn as a series
    if "text" in p.fields and "user" not in p.fields:
        p.use("user", roles.USER)  # a word is shown only if several people use it
    is_panel = when and topic and roles.is_panel(when, topic, p)
    count = _count(p, bool(is_panel))
    if is_panel and not (count and count.is_whole):
        p.prior *= 0.3  # every topic would have the same share, or the figures are levels
    if count and when and when.times is not None and 2 < when.distinct <= 300:
        period = grain_of(when.times.dropna().drop_duplicates()).period
        if isinstance(period, str):
            p.set("period", period, "the data's own, since its numbers may not add up")
    is_written = "text" in p.fields or "tags" in p.fields or (topic and topic.name == "topic")
    return p.noun("post", _counted(count) or _rows(p) or (None if is_written else "record"))


def _count(p: Proposal, are_totals: bool) -> Column | None:
    """On the row of a single event, a number such as `retweet_count` counts something else."""
    if are_totals and p.best(roles.COUNT):
        return p.need("count", roles.COUNT)
    column = p.use("count", roles.COUNT)
    is_plain = column and column.name.lower() in ("count", "n", "cnt")
    if column and not is_plain and "fields.count" not in p.settings:
        del p.fields["count"]
    return p.column("count")


def _unless_people(p: Proposal) -> float:
    """Where rows are what somebody did or paid, and not what they wrote, that comes first."""
    money, text = p.best(roles.AMOUNT), p.column("text")
    if text and text.repeats < 2 and not (money and money.sure):
        return 1
    parties = p.fields.get("user") or p.best(roles.USER), money and p.best(roles.SELLER)
    return 0.7 if any(one and one.sure for one in parties) else 1


# From where to where


def pairs(p: Proposal) -> None:
    moves = _pairs(p)
    # Names can only agree with what an atlas, a table or coordinates have shown.
    prior = 1.25 if not p.asks and "origin_lat" not in p.fields else 1.1
    title = f"Where do {moves} go?" if "move" in p.nouns else "From where to where?"
    p.suits(prior, "each row has an origin and a destination", title)


def seasons(p: Proposal) -> None:
    need_time(p)
    moves = _pairs(p)
    p.set("period", "auto")
    p.title = f"How do the streams of {moves} shift over time?"


def corridors(p: Proposal) -> None:
    need_time(p)
    users = p.noun("user", _noun(p.need("user", roles.USER), "user"))
    places.bind_visits(p)
    who, where = p.column("user"), p.column("place") or p.column("lat")
    if who and where:
        p.prior *= min(1, 5 * where.varies_within(who))
    p.set("radius", "auto")
    sites = p.noun("place", _noun(where, "place"))
    prior = 0.5 if "places" in p.keys else 0.9  # a customer's country is seldom a journey
    why = f"the same {users} appear at different {sites}"
    p.suits(prior, why, f"How do {users} move between {sites}?")


def rivals(p: Proposal) -> None:
    corridors(p)
    p.set("period", "auto")
    p.set("compare", "auto")
    p.optional.add("compare")
    p.title = f"Which {p.noun('place')} gain each other's {p.noun('user')}?"


def network(p: Proposal) -> None:
    pairs(trial := Proposal(p.template, p.profile, p.settings, p.export, p.places))
    (corridors if trial.fit < 0.5 else pairs)(p)


def _pairs(p: Proposal) -> str:
    when = p.column("time") or p.use("time", roles.TIME)
    places.bind_ends(p)
    keys = [
        c for role in ("origin", "destination") if (c := p.column(role) or p.column(f"{role}_lat"))
    ]
    is_summed = len(keys) == 2 and (not when or when.is_dated)
    count = _count(
        p, is_summed and combinations(*keys, *filter(None, [when])) >= 0.98 * p.profile.sampled
    )
    if when and count and when.distinct > 1:
        p.set("period", "auto")
    place = _noun(p.column("origin"), "place")
    is_flown = place == "airport" or p.keys.get("places") == {"known": "airports"}
    usual = "flight" if is_flown else "trip" if when and not count else None
    moves = p.noun("move", _counted(count) or _rows(p) or usual)
    p.set("unit", moves)
    p.noun("place", place)
    return moves


# Which way people go


def ways_in(p: Proposal) -> None:
    if p.template == "ways-in" and not p.best(roles.TIME) and p.best(roles.PATH):
        return _ready_paths(p)
    users, page, who = _views(p), p.column("page"), p.column("user")
    p.set("entrances", "auto")
    if page and page.is_address:
        title = f"How do {users} come in, and where do they leave?"
        return p.suits(1.05, "it is a log of page views", title)
    ordered = roles.orderliness(page, who, p.column("time")) if page and who else 0
    prior = 1.05 if "gap" in p.params else ramp(ordered, 0.2, 0.6, 0.6)
    prior *= 0.7 if who and who.repeats > 100 else 1  # so many rows are a habit, and no one path
    p.suits(prior, f"{users} pass through named steps", f"Which paths do {users} take?")


def funnel(p: Proposal) -> None:
    when, who = need_time(p), _person(p, roles.CASE)
    page = p.need("page", roles.PAGE)
    users = p.noun("user", _noun(who, "user", "case"))
    if page and page.is_address:
        p.before += filter(None, [p.export and p.export.page_views])
    steps = commonest_order(who, when, page) if who and when and page else []
    if len(steps) > 1:
        listed = [
            step if EventFilter.long_form(step) == {"page": step} else {"page": step}
            for step in steps
        ]
        p.set("steps", listed, "the commonest order")
    elif "steps" not in p.settings and not p.missing:
        p.asks.append("No order of steps is common. List yours, as in `steps: [view, cart, buy]`.")
    if not page or "steps" in p.settings or len(steps) < 2:
        return p.suits(0.2, "", f"How far do {users} get?")
    # Named events that thin out are a funnel first. Pages and cases have too many ways through.
    reach = [who.values[page.values == step].nunique() for step in steps] if who else [1]
    is_funnel = len(steps) > 2 and reach[-1] < reach[0] / 2 and page.distinct <= 2 * len(steps)
    why = f"{users} take named steps in a usual order"
    p.suits(
        1.1 if is_funnel and not page.is_address else 0.55,
        why,
        f"How many {users} get from {steps[0][:40]} to {steps[-1][:40]}?",
    )


def landing(p: Proposal) -> None:
    p.title = f"Where do {_views(p)} go?"
    p.set("entrances", "auto")


def through(p: Proposal) -> None:
    p.title = f"What do {_views(p)} see on their way?"


def links(p: Proposal) -> None:
    for role, side in (("source", "origin"), ("target", "destination")):
        p.need(
            role,
            Role(
                "a column of pages",
                lambda c, p: (
                    c.is_address or 0.3 * bool(c.words) * c.called.hint("origin", "destination")
                ),
                (side,),
            ),
        )
    p.use("clicks", Role("", roles.COUNT.behaviour, ("count", "clicks")))
    title = "How is the site linked" + (
        ", and where is it broken?" if p.use("status", roles.STATUS) else "?"
    )
    p.suits(0.3 if p.best(roles.TIME) else 0.95, "each row is a link between two pages", title)


def _views(p: Proposal) -> str:
    need_time(p)
    who = _person(p, roles.CASE)
    address = p.best(roles.ADDRESS)
    page = p.need("page", roles.ADDRESS if address and address.score > 0.6 else roles.PAGE)
    web = bool(page and page.is_address)
    if web:
        p.use("referrer", roles.REFERRER)
        p.use("agent", roles.AGENT)
        p.before += filter(None, [p.export and p.export.page_views])
    p.use("status", roles.STATUS)
    p.set("background", web)
    p.set("fold-ids", web)
    case = None if web or not who or who.called.hint("user") >= HEAD else _noun(who, "case")
    if not web:
        p.noun("page", _noun(page, "page", "step") or "step")
    case = "case" if "session" in p.profile.roles and not web else case
    if case and case != "session":
        p.set("gap", "3650d", f"a {case} is one path, however long it takes")
        p.noun("session", case)
    return p.noun("user", "visitor" if web else case or _noun(who, "user"))


def _ready_paths(p: Proposal) -> None:
    if column := p.need("page", roles.PATH):
        _count(p, column.repeats == 1)
        p.instead = [{"unnest": {"column": column.name, "by": column.separator}}, "paths"]
    p.set("entrances", "auto")
    p.suits(1, "each cell holds a whole path", "Which paths are taken, and where do they end?")


def _is_sure(p: Proposal, role: str) -> bool:
    return role in p.fields and p.fields[role].sure


def _noun(column: Column | None, *kinds: str) -> str | None:
    return column.called.noun(*kinds) if column else None


def _spoken(column: Column) -> str:
    return Wording().measure(column.name)


def _rows(p: Proposal) -> str | None:
    """What the file's name says that its rows are."""
    return p.profile.called.noun("rows", "count")


def _counted(count: Column | None) -> str | None:
    """`matched clip`, for `matched_clips`."""
    if not count or _noun(count, "count", "rows"):
        return _noun(count, "count", "rows")
    name = _spoken(count)
    is_plural = name.isascii() and name.endswith("s") and len(name) <= 30
    return name[:-1] if is_plural and count.called.hint("count") < WHOLE else None


CHOSEN: dict[str, Callable[[Proposal], None]] = {
    "habit-tracking": habits,
    "brand-switching": brands,
    "churn-by-plan": plans,
    "subscriptions": subscriptions,
    "unusual-sales": unusual,
    "fake-orders": labelled,
    "topic-trends": topics,
    "tag-trends": tags,
    "word-trends": words,
    "topic-rivalry": rivalry,
    "gains-and-losses": series,
    "origin-destination": pairs,
    "customer-corridors": corridors,
    "ways-in": ways_in,
    "site-map": links,
    "funnel": funnel,
    "retention-curve": retention,
}
"""Those that `auto` chooses among."""

ASKED: dict[str, Callable[[Proposal], None]] = {
    "hashtag-rivalry": word_rivalry,
    "seasonal-traffic": seasons,
    "store-cannibalisation": rivals,
    "landing-page-paths": landing,
    "paths-through-a-page": through,
    "retention-report": habits,
    "payment-audit": audit,
    "site-health": ways_in,
    "store-network": network,
    "conversion-report": funnel,
}
"""Those that take the same data as one of the others, and ask more or something else of it."""

REPORTS = {
    "habit-tracking": "retention-report",
    "brand-switching": "retention-report",
    "churn-by-plan": "retention-report",
    "unusual-sales": "payment-audit",
    "fake-orders": "payment-audit",
    "ways-in": "site-health",
    "funnel": "conversion-report",
    "origin-destination": "store-network",
    "customer-corridors": "store-network",
}
"""The report that goes with a template."""
