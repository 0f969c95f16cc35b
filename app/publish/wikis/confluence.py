"""Confluence. Cloud has pages in REST API v2 and uploads in v1; Data Center has only v1."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.publish.client import Client, Credentials, checked_url
from wakeline.publish.errors import Conflict, Refused
from wakeline.publish.markup import Storage
from wakeline.publish.wikis.base import Page, Wiki, file_field

_ADDRESS = re.compile(r"(.*?)(?:/(?:spaces|display)/([^/]+)(?:/pages/(\d+))?(?:/.*)?)?/?")


def open_confluence(host: str, address: str, credentials: Credentials, space: str | None) -> Wiki:
    """The address is that of the site, of a space, or of a page to put new pages under."""
    url = checked_url(address)
    parts = _ADDRESS.fullmatch(url.path)
    assert parts is not None
    base, space = parts[1], space or parts[2]
    if not space:
        raise WakelineError("give --space, or a --url that ends in /spaces/KEY or /display/KEY.")
    is_cloud = {"confluence-cloud": True, "confluence-data-center": False}.get(host)
    if is_cloud is None and url.host.endswith((".atlassian.net", ".atlassian.com")):
        is_cloud = True
    if is_cloud and not base.endswith("/wiki"):
        base += "/wiki"
    client = Client(url, credentials, {"Authorization": credentials.authorization})
    wiki = Confluence(client, base, space, parts[3], is_cloud)
    if host == "confluence-html":
        wiki.endings = ()
    return wiki


class Confluence(Wiki):
    markup = Storage()
    attaches_to_page = True

    def __init__(
        self, client: Client, base: str, space: str, parent: str | None, is_cloud: bool | None
    ) -> None:
        self._client, self._space, self._parent, self._stated = client, space, parent, is_cloud
        self._v1, self._v2 = f"{base}/rest/api/content", f"{base}/api/v2"

    def close(self) -> None:
        self._client.close()

    @cached_property
    def _is_cloud(self) -> bool:
        """A Cloud site may have a domain of its own, but is always under /wiki and has API v2."""
        if self._stated is not None or not self._v2.endswith("/wiki/api/v2"):
            return bool(self._stated)
        query = {"keys": self._space}
        answer = self._client.request("GET", f"{self._v2}/spaces", params=query, allow=(302, 404))
        return answer.is_success and "json" in answer.headers.get("content-type", "")

    @cached_property
    def _space_id(self) -> str:
        if not (spaces := self._results(f"{self._v2}/spaces", {"keys": self._space})):
            raise Refused(f"Confluence has no space '{self._space}' that this token may see.")
        return str(spaces[0]["id"])

    def read(self, title: str) -> Page:
        if self._is_cloud:
            query = {"space-id": self._space_id, "status": "current", "body-format": "storage"}
            found = self._results(f"{self._v2}/pages", {**query, "title": title})
        else:
            query = {"spaceKey": self._space, "type": "page", "expand": "body.storage,version"}
            found = self._results(self._v1, {**query, "title": title})
        if not found:
            return Page(title)
        page = found[0]
        text = page["body"]["storage"]["value"]
        return Page(page["title"], text, page["version"]["number"], str(page["id"]))

    def link(self, page: Page, name: str) -> str | None:
        if not page.id:
            return None
        path = f"{self._v1}/{page.id}/child/attachment"
        if self._is_cloud:
            path = f"{self._v2}/pages/{page.id}/attachments"
        found = self._results(path, {"filename": name})
        return name if any(one["title"] == name for one in found) else None

    def upload(self, page: Page, name: str, data: bytes) -> None:
        answer = self._client.request(
            "POST",
            f"{self._v1}/{page.id}/child/attachment",
            headers={"X-Atlassian-Token": "nocheck"},
            data={"minorEdit": "true"},
            files=file_field(name, data),
            allow=(400,),  # also the answer if an earlier attempt did arrive
        )
        if answer.is_error and not self.link(page, name):
            raise self._client.refusal(answer)

    def write(self, page: Page, text: str, summary: str) -> None:
        body = {"representation": "storage", "value": text}
        fields: dict[str, Any] = {"title": page.title, "status": "current"}
        if self._is_cloud:
            path, parent = f"{self._v2}/pages", {"parentId": self._parent}
            fields |= {"spaceId": self._space_id, "body": body}
        else:
            path, parent = self._v1, {"ancestors": [{"id": self._parent}]}  # type: ignore[dict-item]
            fields |= {"type": "page", "space": {"key": self._space}, "body": {"storage": body}}
        if page.version is None:
            fields |= parent if self._parent else {}
            answer = self._client.request("POST", path, json=fields, allow=(400, 409))
        else:
            version = {"number": int(page.version) + 1, "message": summary}
            fields |= {"id": page.id, "version": version}
            answer = self._client.request("PUT", f"{path}/{page.id}", json=fields, allow=(400, 409))
        if answer.is_success:
            self._client.parsed(answer)
        elif answer.status_code == 409 or self.read(page.title).version != page.version:
            raise Conflict("someone else keeps editing it")
        else:
            raise self._client.refusal(answer)

    def _results(self, path: str, query: dict[str, str]) -> list[Any]:
        return list(self._client.json("GET", path, params=query)["results"])
