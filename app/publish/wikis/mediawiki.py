"""MediaWiki, through its Action API. By default it takes neither SVG nor HTML files."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

import httpx

from wakeline.publish.client import Client, Credentials, checked_url
from wakeline.publish.errors import Conflict, PageRefused, Refused
from wakeline.publish.markup import Wikitext
from wakeline.publish.wikis.base import Page, Wiki, file_field

_BUSY = {"maxlag": 5, "readonly": 5, "ratelimited": 30}  # seconds to wait
_CONFLICTS = ("editconflict", "articleexists", "missingtitle", "pagedeleted")
_PAGE_ERRORS = ("protectedpage", "cascadeprotected", "protectedtitle", "invalidtitle")


class MediaWiki(Wiki):
    """With a user, the token is a bot password. Without one, it is an OAuth 2 access token."""

    markup = Wikitext()
    endings = (".png",)

    def __init__(self, address: str, credentials: Credentials) -> None:
        url = checked_url(address)
        self._api = re.sub(r"/(api|index)\.php.*|/$", "", url.raw_path.decode()) + "/api.php"
        headers = {} if credentials.user else {"Authorization": credentials.authorization}
        self._client, self._credentials = Client(url, credentials, headers), credentials

    def close(self) -> None:
        self._client.close()

    def read(self, title: str) -> Page:
        """A redirect within the wiki is followed, since it is what a renamed page leaves."""
        if "|" in title:  # it would separate two titles
            raise PageRefused("MediaWiki allows no | in a title.")
        page = self._query(title, prop="revisions", rvprop="ids|content", rvslots="main")
        if page.get("invalid") or page.get("special"):
            raise PageRefused(self._client.redact(page.get("invalidreason", "it is no article.")))
        if page.get("missing"):
            return Page(page["title"])
        revision = page["revisions"][0]
        if revision["slots"]["main"]["contentmodel"] != "wikitext":
            raise PageRefused("the page is not written in wikitext. Choose another --page.")
        return Page(page["title"], revision["slots"]["main"]["content"], revision["revid"])

    def link(self, page: Page, name: str) -> str | None:
        return name if self._query(f"File:{name}", prop="imageinfo").get("imageinfo") else None

    def upload(self, page: Page, name: str, data: bytes) -> None:
        fields = {"filename": name, "ignorewarnings": "1", "comment": "A chart drawn by Wakeline"}
        self._change("upload", fields, files=file_field(name, data))

    def write(self, page: Page, text: str, summary: str) -> None:
        fields = {"title": page.title, "text": text, "summary": summary, "bot": "1"}
        if page.version is None:
            fields["createonly"] = "1"
        else:  # with `basetimestamp` too, a conflict with the same account would go unnoticed
            fields |= {"nocreate": "1", "baserevid": str(page.version)}
        self._change("edit", fields)

    @cached_property
    def _edit_token(self) -> str:
        """Logs in first."""
        if user := self._credentials.user:
            token = self._call("query", {"meta": "tokens", "type": "login"})["tokens"]["logintoken"]
            fields = {"lgname": user, "lgpassword": self._credentials.token, "lgtoken": token}
            if (login := self._call("login", fields))["result"] != "Success":
                raise Refused(
                    f"MediaWiki refused the login: {self._client.redact(str(login.get('reason')))} "
                    "Set WAKELINE_USER and WAKELINE_TOKEN from Special:BotPasswords."
                )
        return str(self._call("query", {"meta": "tokens", "assert": "user"})["tokens"]["csrftoken"])

    def _query(self, title: str, **fields: str) -> Any:
        _ = self._edit_token  # a private wiki needs the login to read, too
        return self._call("query", {"titles": title, "redirects": "1", **fields})["pages"][0]

    def _change(self, action: str, fields: dict[str, str], **options: Any) -> None:
        signed = {**fields, "assert": "user", "token": self._edit_token}
        answer = self._call(action, signed, **options)
        if answer["result"] != "Success":  # a CAPTCHA or a filter
            raise PageRefused(
                f"MediaWiki held the {action} back: {self._client.redact(str(answer))}"
            )

    def _call(self, action: str, fields: dict[str, str], **options: Any) -> Any:
        data = {"action": action, "format": "json", "formatversion": "2", "maxlag": "5", **fields}
        answer = self._client.json("POST", self._api, data=data, is_busy=_wait, **options)
        if "error" not in answer:
            return answer[action]
        code, info = answer["error"]["code"], answer["error"].get("info", "")
        if code in _CONFLICTS:
            raise Conflict("someone else keeps editing it")
        if code == "fileexists-no-change":  # an earlier attempt did arrive
            return {"result": "Success"}
        kind = PageRefused if code in _PAGE_ERRORS else Refused
        raise kind(f"MediaWiki refused the {action}: {self._client.redact(f'{info} ({code})')}")


def _wait(response: httpx.Response) -> float | None:
    """MediaWiki reports its errors with the status 200."""
    try:
        return _BUSY.get(response.json()["error"]["code"])
    except (ValueError, KeyError, TypeError):
        return None
