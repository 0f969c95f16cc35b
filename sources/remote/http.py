"""One HTTP request with a deadline, for downloads and the crawler."""

from __future__ import annotations

import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import httpx

ERRORS = (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError)
"""Every way in which a request can fail."""


@contextmanager
def get(
    url: str, seconds: float, headers: Mapping[str, str], use_proxy: bool = False
) -> Iterator[httpx.Response]:
    """A streamed response. Redirects are not followed. Raises `TimeoutError` after `seconds`.

    The client's own timeout restarts with each byte, so a slow server could outlast it. A timer
    therefore closes the connection at the deadline.
    """
    deadline = time.monotonic() + seconds
    sockets: list[socket.socket] = []

    def disconnect() -> None:
        for one in sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)

    def trace(event: str, info: Mapping[str, Any]) -> None:
        if event.endswith("connect_tcp.complete"):  # a copy, since TLS takes over the original
            sockets.append(info["return_value"].get_extra_info("socket").dup())
            if time.monotonic() >= deadline:
                disconnect()

    timer = threading.Timer(seconds, disconnect)
    timer.daemon = True
    timer.start()
    try:
        with (
            httpx.Client(verify=_certificates(), trust_env=use_proxy, timeout=seconds) as client,
            client.stream(
                "GET",
                url,
                headers={"Accept-Encoding": "identity", **headers},
                extensions={"trace": trace},
            ) as response,
        ):
            yield response
    except ERRORS as error:
        if time.monotonic() < deadline and not isinstance(error, httpx.TimeoutException):
            raise
        raise TimeoutError from None
    finally:
        timer.cancel()
        for one in sockets:
            one.close()
    if time.monotonic() >= deadline:  # a body of no stated length seems to end where it was cut
        raise TimeoutError


def system_error(error: BaseException | None) -> OSError | None:
    """The operating system's error behind a failed request."""
    while error is not None and not isinstance(error, OSError):
        error = error.__cause__ or error.__context__
    return error


@cache
def _certificates() -> ssl.SSLContext:
    """The system's, which include a company's own."""
    return ssl.create_default_context()
