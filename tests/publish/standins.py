"""Local stand-ins for Confluence and GitLab, written from their REST API references."""

import base64
import json
import re
import secrets
import threading
from email import message_from_bytes
from html.entities import codepoint2name
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.etree import ElementTree

USER, TOKEN = "bot@example.com", "s3cret-t0ken"


def parse_storage(text):
    text = re.sub(r"&(uuml|ndash|rsquo);", r"[\1]", text)
    return ElementTree.fromstring(f'<page xmlns:ac="ac" xmlns:ri="ri">{text}</page>')


class StandIn:
    """`intercept(request)` may answer in the server's place, with a status, a body and headers."""

    def __init__(self):
        self.pages, self.files, self.requests = {}, {}, []
        self.intercept = lambda request: None
        owner = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                url = urlsplit(self.path)
                request = SimpleNamespace(
                    method=self.command,
                    path=url.path,
                    query=dict(parse_qsl(url.query)),
                    headers=self.headers,
                    body=self.rfile.read(int(self.headers.get("content-length", 0))),
                )
                owner.requests.append(request)
                status, body, *headers = owner.intercept(request) or owner.answer(request)
                self.send_response(status)
                for name, value in [("Content-Type", "application/json"), *headers]:
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

            do_POST = do_PUT = do_GET

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.origin = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def history(self, title):
        return self.pages.get(title, [])

    def edit(self, title, text):
        self.pages.setdefault(title, []).append(text)

    def has_file(self, name):
        return any(key.endswith(f"/{name}") for key in self.files)

    @staticmethod
    def uploaded(request):
        head = f"Content-Type: {request.headers['content-type']}\r\n\r\n".encode()
        parts = message_from_bytes(head + request.body).get_payload()
        (part,) = (p for p in parts if p.get_param("name", header="content-disposition") == "file")
        return part.get_filename(), part.get_payload(decode=True)


class Confluence(StandIn):
    """Cloud has no pages in v1 and no uploads in v2. Both rewrite the text that they store."""

    def __init__(self, cloud):
        super().__init__()
        self.cloud, self.parents = cloud, {}
        self.url = f"{self.origin}/wiki/{'spaces' if cloud else 'display'}/DATA"
        self.user = USER if cloud else ""

    def answer(self, request):
        basic = "Basic " + base64.b64encode(f"{USER}:{TOKEN}".encode()).decode()
        if request.headers["authorization"] != (basic if self.cloud else f"Bearer {TOKEN}"):
            return 401, {"message": f"Bad credentials: {request.headers['authorization']}"}
        pages = "/wiki/api/v2/pages" if self.cloud else "/wiki/rest/api/content"
        listing = "attachments" if self.cloud else "child/attachment"
        route, query = f"{request.method} {request.path}", request.query
        if self.cloud and route == "GET /wiki/api/v2/spaces":
            return 200, {"results": [{"id": "77", "key": "DATA"}] * (query["keys"] == "DATA")}
        if route == f"GET {pages}":
            assert query.get("space-id") == "77" or query["spaceKey"] == "DATA"
            assert query.get("body-format") == "storage" or "body.storage" in query["expand"]
            return 200, {"results": [self._page(t) for t in self.pages if t == query["title"]]}
        if found := re.fullmatch(rf"GET {pages}/(\d+)/{listing}", route):
            exists = f"{found[1]}/{query['filename']}" in self.files
            return 200, {"results": [{"title": query["filename"]}] * exists}
        if found := re.fullmatch(r"POST /wiki/rest/api/content/(\d+)/child/attachment", route):
            if request.headers["x-atlassian-token"] != "nocheck":
                return 403, {"message": "XSRF check failed"}
            name, data = self.uploaded(request)
            if f"{found[1]}/{name}" in self.files:
                return 400, {"message": "Cannot add a new attachment with same file name"}
            self.files[f"{found[1]}/{name}"] = data
            return 200, {"results": [{"title": name}]}
        if re.fullmatch(rf"POST {pages}|PUT {pages}/\d+", route):
            return self._save(request.method, json.loads(request.body))
        return 404, {"message": "Not found"}

    def _page(self, title):
        return {
            "id": str(list(self.pages).index(title) + 1),
            "title": title,
            "version": {"number": len(self.pages[title])},
            "body": {"storage": {"value": self.pages[title][-1]}},
        }

    def _save(self, method, page):
        title, body = page["title"], page["body"] if self.cloud else page["body"]["storage"]
        assert body["representation"] == "storage"
        assert page["spaceId"] == "77" if self.cloud else page["space"] == {"key": "DATA"}
        if method == "POST" and title in self.pages:
            return 400, {"message": "A page with this title already exists"}
        if method == "PUT" and page["version"]["number"] != len(self.pages[title]) + 1:
            return 409, {"message": "Version must be incremented on update"}
        try:
            parse_storage(body["value"])
        except ElementTree.ParseError as error:
            return 400, {"message": f"Error parsing xhtml: {error}"}
        self.parents.setdefault(title, page.get("parentId") or page.get("ancestors"))
        pieces = re.split(r"(<!\[CDATA\[.*?\]\]>)", body["value"], flags=re.S)
        pieces[::2] = map(self._rewritten, pieces[::2])
        self.edit(title, "".join(pieces))
        return 200, self._page(title)

    @staticmethod
    def _rewritten(text):
        text = re.sub(r"<!--.*?-->", "", text).replace("&#x27;", "'")
        text = text.replace('"anchor">', f'"anchor" ac:macro-id="{secrets.token_hex(4)}">')
        text = text.replace('.png" />', '.png" ri:version-at-save="1" />')
        return re.sub("[ü–’]", lambda found: f"&{codepoint2name[ord(found[0])]};", text)


class GitLab(StandIn):
    """The last write wins, and each upload gets a random folder."""

    user = ""

    def __init__(self):
        super().__init__()
        self.url = f"{self.origin}/team/shop/-/wikis/home"

    def answer(self, request):
        if request.headers["private-token"] != TOKEN:
            return 401, {"message": f"401 Unauthorized: {request.headers['private-token']}"}
        found = re.fullmatch(r"/api/v4/projects/team%2Fshop/wikis(?:/([^/]+))?", request.path)
        if not found:
            return 404, {"message": "404 Project Not Found"}
        slug = unquote(found[1] or "")
        title = next((t for t in self.pages if t.replace(" ", "-") == slug), None)
        if request.method == "POST" and slug == "attachments":
            name, data = self.uploaded(request)
            self.files[path := f"uploads/{secrets.token_hex(16)}/{name}"] = data
            return 201, {"file_name": name, "file_path": path, "link": {"url": path}}
        if request.method == "POST":
            page = json.loads(request.body)
            if page["title"] in self.pages:
                return 400, {"message": {"base": ["Duplicate page"]}}
            self.edit(page["title"], page["content"])
            return 201, {"title": page["title"]}
        if not slug:
            return 200, [{"title": title} for title in self.pages]
        if title is None:
            return 404, {"message": "404 Wiki Page Not Found"}
        if request.method == "PUT":
            self.edit(title, json.loads(request.body)["content"])
        return 200, {"content": self.pages[title][-1], "format": "markdown", "slug": slug}
