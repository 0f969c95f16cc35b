"""A project's or a group's wiki on GitLab, through REST API v4."""

from __future__ import annotations

import re
from urllib.parse import quote

from wakeline.grammar.errors import WakelineError
from wakeline.publish.client import Client, Credentials, checked_url
from wakeline.publish.errors import Conflict, PageRefused
from wakeline.publish.markup import Markdown
from wakeline.publish.wikis.base import Page, Wiki, file_field


class GitLab(Wiki):
    markup = Markdown()

    def __init__(self, address: str, credentials: Credentials) -> None:
        url = checked_url(address)
        self._api = _wikis_path(url.raw_path.decode())
        token = Credentials(token=credentials.token).authorization.removeprefix("Bearer ")
        self._client = Client(url, credentials, {"PRIVATE-TOKEN": token})
        self._uploaded: dict[str, str] = {}

    def close(self) -> None:
        self._client.close()

    def read(self, title: str) -> Page:
        answer = self._client.request("GET", self._page_path(title.replace(" ", "-")), allow=(404,))
        if answer.status_code == 404:
            self._client.json("GET", self._api)  # fails if it is the project that is missing
            return Page(title)
        page = self._client.parsed(answer)
        if page["format"] != "markdown":
            raise PageRefused("the page is not written in Markdown. Choose another --page.")
        return Page(title, page["content"], page["slug"], page["slug"])

    def link(self, page: Page, name: str) -> str | None:
        """Each upload gets a random folder, so only the page knows where an earlier one is."""
        found = re.search(rf"\]\(([^()\s]*/{re.escape(name)})\)", page.text)
        return found[1] if found else self._uploaded.get(name)

    def upload(self, page: Page, name: str, data: bytes) -> None:
        answer = self._client.json("POST", f"{self._api}/attachments", files=file_field(name, data))
        self._uploaded[name] = quote(answer["link"]["url"], safe="/%:")

    def write(self, page: Page, text: str, summary: str) -> None:
        """The API has no conditional write, so a write is only ever sent straight after a read."""
        fields = {"content": text, "format": "markdown"}
        if page.version is not None:
            self._client.json("PUT", self._page_path(page.id), json=fields, repeatable=False)
            return
        fields["title"] = page.title
        answer = self._client.request("POST", self._api, json=fields, allow=(400, 409, 422))
        if answer.is_error and self.read(page.title).version is not None:
            raise Conflict("someone else created it")
        self._client.parsed(answer)

    def _page_path(self, slug: str) -> str:
        return f"{self._api}/{quote(slug, safe='')}"


def _wikis_path(path: str) -> str:
    """From the path of a project, of a group, or of either in the API."""
    if api := re.match(r".*/api/v4/(projects|groups)/[^/]+", path):
        return f"{api[0]}/wikis"
    name = re.sub(r"/-/.*|(\.wiki)?\.git$", "", path).strip("/")
    if not name:
        raise WakelineError("--url must name the project, as in https://gitlab.com/team/project.")
    kind = "groups" if name.startswith("groups/") else "projects"
    return f"/api/v4/{kind}/{quote(name.removeprefix('groups/'), safe='%')}/wikis"
