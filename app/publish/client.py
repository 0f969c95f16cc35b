"""HTTP requests that carry a token: to one host only, with retries, and with clean errors."""

from __future__ import annotations

import base64
import ipaddress
import os
import random
import re
import time
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import quote, quote_plus

import httpx

from wakeline.grammar.errors import WakelineError
from wakeline.publish.errors import Conflict, PageRefused, Refused, Unavailable
from wakeline.version import VERSION

ATTEMPTS = 6
LONGEST_WAIT = 300  # seconds
_TRANSIENT = (408, 429, 500, 502, 503, 504)


@dataclass(frozen=True)
class Credentials:
    user: str = ""
    token: str = field(default="", repr=False)

    @classmethod
    def from_environment(cls) -> Credentials:
        user, token = (os.environ.get(f"WAKELINE_{name}", "").strip() for name in ("USER", "TOKEN"))
        if not token.isprintable():
            raise WakelineError("WAKELINE_TOKEN holds a line break or a control character.")
        return cls(user, token)

    @property
    def authorization(self) -> str:
        """The header's value: basic authentication with a user, and a bearer token without."""
        if self.user:
            return "Basic " + base64.b64encode(f"{self.user}:{self.token}".encode()).decode()
        if not self.token.isascii():
            raise WakelineError("WAKELINE_TOKEN holds a character that no token has.")
        return f"Bearer {self.token}"

    def redact(self, text: str) -> str:
        """A server's words on one line, without the token, which some servers echo."""
        if self.token:
            basic = base64.b64encode(f"{self.user}:{self.token}".encode()).decode()
            for secret in (basic, self.token, quote(self.token, safe=""), quote_plus(self.token)):
                text = text.replace(secret, "[token]")
        return "".join(filter(str.isprintable, " ".join(text.split())))[:400]


def checked_url(address: str) -> httpx.URL:
    """An address that a token may be sent to. Errors never quote it, since it may hold one."""
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host:
        raise WakelineError("--url must be an address such as https://wiki.example.com.")
    if url.userinfo:
        raise WakelineError("take the login out of --url. Set WAKELINE_USER and WAKELINE_TOKEN.")
    if url.scheme == "http" and not is_loopback(url.host):
        raise WakelineError(f"http:// would send the token to {url.host} in clear. Use https://.")
    return url.copy_with(query=None, fragment=None)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def back_off(attempt: int, asked: float = 0) -> None:
    """Exponential backoff with jitter, and never less than the server has asked for."""
    time.sleep(max(asked, 2**attempt * random.uniform(0.5, 1)))


class Client:
    """Requests take a path, never an address, so nothing that a server says can redirect them."""

    def __init__(self, url: httpx.URL, credentials: Credentials, headers: dict[str, str]) -> None:
        if not credentials.token:
            raise WakelineError("set WAKELINE_TOKEN to a token that may edit the wiki.")
        self.origin = f"{url.scheme}://{url.netloc.decode()}"
        self.redact = credentials.redact
        self._http = httpx.Client(
            headers={"User-Agent": f"Wakeline/{VERSION}", "Accept": "application/json", **headers},
            follow_redirects=False,
            timeout=httpx.Timeout(120, connect=20),
            # A proxy could read plain HTTP. An explicit transport ignores the proxy variables.
            transport=httpx.HTTPTransport() if is_loopback(url.host) else None,
        )

    def close(self) -> None:
        self._http.close()

    def json(self, method: str, path: str, **options: Any) -> Any:
        return self.parsed(self.request(method, path, **options))

    def parsed(self, response: httpx.Response) -> Any:
        if response.is_error:
            raise self.refusal(response)
        try:
            return response.json()
        except ValueError:
            raise Refused(
                f"{self.origin}{response.url.path} did not answer as the wiki's API does. "
                "Check --url and --for."
            ) from None

    def request(
        self,
        method: str,
        path: str,
        *,
        allow: Container[int] = (),
        repeatable: bool = True,
        is_busy: Callable[[httpx.Response], float | None] = lambda _: None,
        **options: Any,
    ) -> httpx.Response:
        """A successful response, or one with a status in `allow`.

        A write that is not `repeatable` raises `Conflict` after the wait, in place of a retry.
        `is_busy` finds a rate limit in a successful response, and gives the seconds to wait.
        """
        for attempt in range(ATTEMPTS):
            try:
                response = self._http.request(method, self.origin + path, **options)
            except httpx.RequestError as error:
                cause, wait = self.redact(str(error) or type(error).__name__), 0.0
                if "CERTIFICATE_VERIFY_FAILED" in cause:
                    raise Refused(
                        f"the certificate of {self.origin} is not trusted: {cause}. "
                        "Set SSL_CERT_FILE to your organisation's certificates."
                    ) from None
            else:
                busy = is_busy(response)
                if response.status_code not in _TRANSIENT and busy is None:
                    if response.is_success or response.status_code in allow:
                        return response
                    raise self.refusal(response)
                cause, wait = self._described(response), _retry_after(response) or busy or 0
            if wait > LONGEST_WAIT:
                raise Unavailable(f"{self.origin} asks to wait {wait:,.0f} seconds ({cause}).")
            if attempt < ATTEMPTS - 1:
                back_off(attempt, wait)
            if not repeatable:
                raise Conflict(cause)
        raise Unavailable(f"{self.origin} failed {ATTEMPTS} times ({cause}).")

    def refusal(self, response: httpx.Response) -> Refused:
        if 300 <= response.status_code < 400:
            target = self.redact(re.split(r"[?#;]", response.headers.get("location", ""))[0])
            return Refused(
                f"{self.origin} redirects to {target}, and the token is never sent on. "
                "Give the wiki's own address as --url. If that is a login page, check the token."
            )
        advice = {
            401: " Check WAKELINE_USER and WAKELINE_TOKEN.",
            403: " Check that the token may edit this page and upload files.",
            404: " Check --url, and that the token may see it.",
        }.get(response.status_code, "")
        kind = Refused if response.status_code in (401, 404) else PageRefused
        request = f"{response.request.method} {self.origin}{response.url.path}"
        return kind(f"{request} was refused ({self._described(response)}).{advice}")

    def _described(self, response: httpx.Response) -> str:
        with suppress(ValueError, AttributeError):
            body = response.json()
            if said := body.get("message") or body.get("errors") or body.get("error"):
                return self.redact(f"HTTP {response.status_code}: {said}")
        return f"HTTP {response.status_code}"


def _retry_after(response: httpx.Response) -> float:
    """The header is a number of seconds or a date (RFC 9110, section 10.2.3)."""
    value = response.headers.get("retry-after", "")
    with suppress(ValueError):
        return float(value)
    with suppress(ValueError):
        return float(parsedate_to_datetime(value).timestamp() - time.time())
    return 0
