"""The same synthetic requests, written as each server's documentation says that it writes them."""

import json
from datetime import UTC, datetime, timedelta, timezone
from typing import NamedTuple
from urllib.parse import quote

AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
EAST = timezone(timedelta(hours=5, minutes=30))


class Request(NamedTuple):
    address: str
    time: datetime
    page: str
    status: int
    referrer: str | None


REQUESTS = [
    Request(
        f"192.0.2.{number}" if number % 5 else f"2001:db8::{number + 1}",
        datetime(2024, 3, 5, 9, tzinfo=UTC) + timedelta(seconds=61 * number),
        ("/", "/a?x=1&y=2", "/caf%C3%A9")[number % 3],
        404 if number % 7 == 6 else 200,
        "https://shop.example/a%20b" if number % 2 else None,
    )
    for number in range(30)
]


def combined(r):
    time = f"{r.time.astimezone(EAST):%d/%b/%Y:%H:%M:%S %z}"
    request = f"GET {r.page} HTTP/1.1"
    return f'{r.address} - - [{time}] "{request}" {r.status} 512 "{r.referrer or "-"}" "{AGENT}"'


def iis(r):
    path, _, query = r.page.partition("?")
    return (
        f"{r.time:%Y-%m-%d %H:%M:%S} 10.0.0.4 GET {path} {query or '-'} 443 - {r.address} "
        f"{AGENT.replace(' ', '+')} {r.referrer or '-'} {r.status} 0 0 250\r"
    )


def cloudfront(r):
    path, _, query = r.page.partition("?")
    cells = [f"{r.time:%Y-%m-%d}", f"{r.time:%H:%M:%S}", "DFW3", 512, r.address, "GET"]
    cells += ["d1.cloudfront.net", path, r.status, r.referrer, AGENT, query, "shop.example"]
    return "\t".join(quote(str(c or "-"), "/:;()=&?+,!$*@") for c in [*cells, "0.250", None])


def elb(r):
    return (
        f"{r.time:%Y-%m-%dT%H:%M:%S.%fZ} shop {r.address}:2817 10.0.0.1:80 0.125 0.125 0.000 "
        f'{r.status} 200 34 512 "GET https://shop.example:443{r.page} HTTP/1.1" "{AGENT}" - -'
    )


def alb(r):
    return f'h2 {elb(r)} arn:aws:x "Root=1-5" "shop.example" "-" 0 - "forward" "-" "-"'


def caddy(r):
    headers = {"User-Agent": [AGENT], **({"Referer": [r.referrer]} if r.referrer else {})}
    request = {"remote_ip": "10.0.0.9", "client_ip": r.address, "proto": "HTTP/2.0"}
    request |= {"method": "GET", "host": "shop.example", "uri": r.page, "headers": headers}
    entry = {"level": "info", "ts": r.time.timestamp(), "logger": "http.log.access.log0"}
    entry |= {"msg": "handled request", "request": {**request, "tls": {"proto": "h2"}}}
    entry |= {"user_id": "", "duration": 0.25, "size": 512, "status": r.status}
    return json.dumps(entry, separators=(",", ":"))


def nginx_json(r):
    entry = {"time_local": f"{r.time.astimezone(EAST):%d/%b/%Y:%H:%M:%S %z}"}
    entry |= {"remote_addr": r.address, "request": f"GET {r.page} HTTP/1.1"}
    entry |= {"status": str(r.status), "http_referer": r.referrer or "", "http_user_agent": AGENT}
    return json.dumps({**entry, "request_time": "0.250"})


def renamed_json(r):
    entry = {"@timestamp": r.time.astimezone(EAST).isoformat(), "ip": r.address, "method": "GET"}
    entry |= {"request": r.page, "response": {"status": r.status}, "referrer": r.referrer}
    return json.dumps({**entry, "userAgent": AGENT}).replace("/", "\\/").replace("&", "\\u0026")


def behind(prefix, write=combined):
    return lambda r: prefix + write(r)


IIS = (
    "#Software: Microsoft Internet Information Services 10.0\r\n#Version: 1.0\r\n"
    "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip "
    "cs(User-Agent) cs(Referer) sc-status sc-substatus sc-win32-status time-taken\r\n"
)
CLOUDFRONT = (
    "#Version: 1.0\n#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) "
    "cs-uri-stem sc-status cs(Referer) cs(User-Agent) cs-uri-query x-host-header time-taken "
    "x-forwarded-for\n"
)
WRITERS = {
    "iis": iis,
    "cloudfront": cloudfront,
    "alb": alb,
    "elb": elb,
    "caddy": caddy,
    "nginx-json": nginx_json,
    "renamed-json": renamed_json,
    "syslog": behind("Mar  5 14:30:00 web1 nginx: "),
    "syslog-pid": behind("<190>Mar 15 14:30:00 httpd[41]: "),
    "rsyslog": behind("2024-03-05T14:30:00.123456+05:30 web1 nginx[7]: "),
    "rfc5424": behind('<190>1 2024-03-05T09:00:00Z web1 nginx 7 - [meta a="b"] '),
    "syslog-json": behind("Mar  5 14:30:00 web1 caddy[7]: ", caddy),
    "compose": behind("web-1  | "),
    "docker": behind("2024-03-05T09:00:00.123456789Z "),
}


def write(name, path):
    head = {"iis": IIS, "cloudfront": CLOUDFRONT}.get(name, "")
    path.write_bytes((head + "".join(WRITERS[name](r) + "\n" for r in REQUESTS)).encode())
    return path
