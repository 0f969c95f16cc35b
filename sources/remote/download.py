"""Fetch the one file that a spec names by URL, within a time and a size."""

from __future__ import annotations

import re
import socket
import tempfile
import time
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import httpx

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.archives import unpacked_size
from wakeline.sources.raw import Context
from wakeline.sources.remote import http

PAUSES = (0.5, 2.0)  # seconds before each retry
_TRANSIENT = (408, 429, 500, 502, 503, 504)
_MAX_REDIRECTS = 10
_CUT_OFF = (httpx.RemoteProtocolError, httpx.ReadError)


def download(url: str, context: Context) -> Path:
    """The file, in the engine's scratch folder. Messages leave out the query: it may be a key."""
    parts, seconds = urlsplit(url), context.source.timeout.total_seconds()
    shown = f"{parts.netloc}{parts.path}"
    name = re.sub(r"[^\w.-]|^[._]", "-", unquote(parts.path).rpartition("/")[2])[-50:] or "download"
    path = Path(tempfile.mkdtemp(dir=context.engine.scratch)) / name
    url, deadline = quote(url, safe="%/:=&?~#+!$,;'@()*[]"), time.monotonic() + seconds
    try:
        for usual in (*PAUSES, None):
            try:
                _fetch(url, path, deadline, shown, context)
                break
            except httpx.HTTPError as error:
                pause = usual and _pause(error, usual)
                if pause is None or time.monotonic() + pause >= deadline:
                    raise
                time.sleep(pause)
    except httpx.HTTPStatusError as error:
        status = error.response.status_code
        advice = "Try again later." if status in _TRANSIENT else "Check the address."
        raise WakelineError(f"{shown} answers {status}. {advice}") from None
    except _CUT_OFF:
        raise WakelineError(f"the download of {shown} was cut off. Try again.") from None
    except TimeoutError:
        message = f"{shown} did not arrive within {seconds:g} s. Raise `timeout`."
        raise WakelineError(message) from None
    except http.ERRORS as error:
        reason = getattr(http.system_error(error), "strerror", None) or type(error).__name__
        raise WakelineError(f"cannot fetch {shown}: {reason}.") from None
    _within_size(unpacked_size(path, context.source.max_download), shown, context)
    return path


def _fetch(url: str, path: Path, deadline: float, shown: str, context: Context) -> None:
    """One attempt. It follows redirects only on the same host, and never from https to http."""
    for _ in range(_MAX_REDIRECTS):
        seconds = max(deadline - time.monotonic(), 0.001)
        with http.get(url, seconds, {"User-Agent": "Wakeline"}, use_proxy=True) as response:
            if response.next_request is None:
                response.raise_for_status()
                _within_size(int(response.headers.get("Content-Length", 0)), shown, context)
                with path.open("wb") as file:
                    for block in response.iter_raw():
                        file.write(block)
                        _within_size(file.tell(), shown, context)
                return
            old, new = response.url, response.next_request.url
        if new.netloc != old.netloc or new.scheme not in (old.scheme, "https"):
            raise WakelineError(
                f"{old.netloc.decode()} redirects to {new.scheme}://{new.host}, which the spec "
                "does not name. If you trust it, use that address."
            )
        url = str(new)
    raise WakelineError(f"{shown} redirects without end. Check the address.")


def _pause(error: httpx.HTTPError, usual: float) -> float | None:
    """The seconds to wait before a retry, or None if the failure will not pass."""
    if isinstance(error, httpx.HTTPStatusError):
        asked = error.response.headers.get("Retry-After", "").strip()
        wait = max(usual, int(asked)) if re.fullmatch("[0-9]{1,9}", asked) else usual
        return wait if error.response.status_code in _TRANSIENT else None
    cause = http.system_error(error)
    unresolved = isinstance(cause, socket.gaierror) and cause.errno == socket.EAI_AGAIN
    broken = isinstance(error, _CUT_OFF) or isinstance(cause, ConnectionError)
    return usual if broken or unresolved else None


def _within_size(size: int, shown: str, context: Context) -> None:
    if size > context.source.max_download:
        raise WakelineError(
            f"{shown} is over {context.source.max_download:,} bytes, unpacked. Raise "
            "`max-download`, or fetch the file yourself."
        )
