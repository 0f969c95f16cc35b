"""Fetch the one file that a spec names by URL, within a time and a size."""

from __future__ import annotations

import re
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, unquote, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats import files
from wakeline.sources.formats.raw import Context

_BLOCK = 1 << 20
PAUSES = (0.5, 2.0)  # seconds before each further try
_PASSING = (408, 429, 500, 502, 503, 504)


class _CutOff(HTTPException):
    pass


class _SameHost(HTTPRedirectHandler):
    def redirect_request(self, request: Request, *rest: Any) -> Request | None:
        old, new = urlsplit(request.full_url), urlsplit(rest[-1])
        if new.netloc != old.netloc or new.scheme not in (old.scheme, "https"):
            raise WakelineError(
                f"{old.netloc} redirects to {new.scheme}://{new.hostname}, which the spec does not "
                "name. If you trust it, use that address."
            )
        return super().redirect_request(request, *rest)


def download(url: str, context: Context) -> Path:
    """The file, in the engine's scratch folder. Messages leave out the query: it may be a key."""
    parts, seconds = urlsplit(url), context.source.timeout.total_seconds()
    shown = f"{parts.netloc}{parts.path}"
    name = re.sub(r"[^\w.-]|^[._]", "-", unquote(parts.path).rpartition("/")[2])[-50:] or "download"
    path = Path(tempfile.mkdtemp(dir=context.engine.scratch)) / name
    request = Request(quote(url, safe="%/:=&?~#+!$,;'@()*[]"), headers={"User-Agent": "Wakeline"})
    deadline = time.monotonic() + seconds

    def fetch() -> None:
        with (
            build_opener(_SameHost).open(request, timeout=seconds) as body,
            path.open("wb") as file,
        ):
            _within_size(body.length or 0, shown, context)
            while block := body.read1(_BLOCK):
                file.write(block)
                _within_size(file.tell(), shown, context)
                if time.monotonic() > deadline:
                    raise TimeoutError
            if body.length:
                raise _CutOff

    try:
        _within_time(lambda: _persistently(fetch, deadline), seconds)
    except HTTPError as error:
        advice = "Try again later." if error.code in _PASSING else "Check the address."
        raise WakelineError(f"{shown} answers {error.code}. {advice}") from None
    except (_CutOff, IncompleteRead):
        raise WakelineError(f"the download of {shown} was cut off. Try again.") from None
    except (OSError, HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error)
        if isinstance(cause, TimeoutError):
            message = f"{shown} did not arrive within {seconds:g} s. Raise `timeout`."
            raise WakelineError(message) from None
        reason = getattr(cause, "strerror", None) or type(cause).__name__
        raise WakelineError(f"cannot fetch {shown}: {reason}.") from None
    if files.packing(path) not in (None, "zip"):  # a workbook is a zip of several files
        with files.unpacked(path) as stream:
            size = 0
            while block := stream.read(_BLOCK):
                _within_size(size := size + len(block), shown, context)
    elif files.packing(path):
        _within_size(_zipped_size(path), shown, context)
    return path


def _persistently(fetch: Callable[[], None], deadline: float) -> None:
    """Try again after a failure that may pass, if there is time."""
    for usual in PAUSES:
        try:
            return fetch()
        except (OSError, HTTPException) as error:
            pause = _pause(error, usual)
            if pause is None or time.monotonic() + pause >= deadline:
                raise
            time.sleep(pause)
    return fetch()


def _pause(error: Exception, usual: float) -> float | None:
    if isinstance(error, HTTPError):
        error.close()
        asked = error.headers.get("Retry-After", "").strip()
        wait = max(usual, int(asked)) if re.fullmatch("[0-9]{1,9}", asked) else usual
        return wait if error.code in _PASSING else None
    cause = getattr(error, "reason", error)
    unresolved = isinstance(cause, socket.gaierror) and cause.errno == socket.EAI_AGAIN
    broken = isinstance(cause, ConnectionError | _CutOff | IncompleteRead)
    return usual if broken or unresolved else None


def _within_time(work: Callable[[], None], seconds: float) -> None:
    """A socket's time-out starts again with each byte, so slow headers could outlast it."""
    outcome: Future[None] = Future()

    def run() -> None:
        try:
            work()
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    outcome.result(seconds)


def _zipped_size(path: Path) -> int:
    import zipfile

    if not zipfile.is_zipfile(path):
        return 0  # the reader will say that it is damaged
    with zipfile.ZipFile(path) as archive:
        return sum(member.file_size for member in archive.infolist())


def _within_size(size: int, shown: str, context: Context) -> None:
    if size > context.source.max_download:
        raise WakelineError(
            f"{shown} is over {context.source.max_download:,} bytes, unpacked. Raise "
            "`max-download`, or fetch the file yourself."
        )
