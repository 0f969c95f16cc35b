"""A wiki that is a git repository of Markdown files, as GitHub's, Gitea's and GitLab's are.

The page and its files go in one commit, made in a temporary bare clone. The push is never forced,
so the server refuses it if anyone has pushed since the clone.
"""

from __future__ import annotations

import os
import posixpath
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from wakeline.grammar.errors import WakelineError
from wakeline.publish.client import ATTEMPTS, Credentials, back_off, checked_url, is_loopback
from wakeline.publish.errors import Conflict, PageRefused, Refused, Unavailable
from wakeline.publish.markup import Markdown
from wakeline.publish.wikis.base import Page, Wiki

FOLDER = "wakeline"
_OWN_FILE = re.compile(rf"\]\(({FOLDER}/[\w-]+-[0-9a-f]{{12}}\.(?:png|html))\)")
_OTHER_MARKUP = (".mediawiki", ".wiki", ".rst", ".adoc", ".asciidoc", ".org", ".textile", ".rdoc")
_MOVED = re.compile(r"fetch first|non-fast-forward|cannot lock ref|failed to update ref|stale info")
_TRANSIENT = re.compile(
    r"error: (408|429|5\d\d)|HTTP (408|429|5\d\d)|timed out|Could not resolve|Failed to connect|"
    r"Connection (refused|reset)|Empty reply|early EOF",
    re.I,
)
# These would log the token, or point git at the repository of a hook that runs Wakeline.
_DROPPED = re.compile(r"WAKELINE_TOKEN|GIT_(TRACE.*|CURL_VERBOSE|DIR|WORK_TREE|INDEX_FILE)")


class GitWiki(Wiki):
    markup = Markdown()

    def __init__(self, address: str, credentials: Credentials) -> None:
        if not shutil.which("git"):
            raise WakelineError("git is not installed, and this wiki is a git repository.")
        credentials = Credentials(credentials.user or "x-access-token", credentials.token)
        self._redact = credentials.redact
        self._url, settings = _remote(address, credentials)
        self._environment = _environment(settings)
        self._scratch = tempfile.TemporaryDirectory(prefix="wakeline-")
        self._clone = Path(self._scratch.name, "wiki.git")
        self._staged: dict[str, bytes] = {}
        self._paths: list[str] = []
        self._head: str | None = None

    def close(self) -> None:
        self._scratch.cleanup()

    @property
    def has_staged_files(self) -> bool:
        return bool(self._staged)

    def read(self, title: str) -> Page:
        stem = title.replace(" ", "-").removesuffix(".md")
        if "\\" in stem or any(not part or part.startswith(".") for part in stem.split("/")):
            raise PageRefused("a page's title cannot start with a dot or a slash, nor its folders.")
        if not self._clone.exists():
            self._fetch()
        known = {path.replace(" ", "-").casefold(): path for path in self._paths}
        for ending in (".md", ".markdown"):
            if path := known.get(f"{stem}{ending}".casefold()):
                text = self._git("cat-file", "blob", f"{self._head}:{path}")
                return Page(title, text, self._head, path)
        if any(f"{stem}{ending}".casefold() in known for ending in _OTHER_MARKUP):
            raise PageRefused("the page is not written in Markdown. Choose another --page.")
        return Page(title, id=f"{stem}.md")

    def link(self, page: Page, name: str) -> str | None:
        path = _beside(page, f"{FOLDER}/{name}")
        return f"{FOLDER}/{name}" if path in self._paths or path in self._staged else None

    def upload(self, page: Page, name: str, data: bytes) -> None:
        self._staged[_beside(page, f"{FOLDER}/{name}")] = data

    def write(self, page: Page, text: str, summary: str) -> None:
        files, self._staged = {**self._staged, page.id: text.encode(errors="surrogateescape")}, {}
        self._git("read-tree", self._head or "--empty")
        entries = [f"0 {'0' * len(self._head or '')}\t{path}" for path in self._unused(page, text)]
        for path, data in files.items():
            blob = self._git("hash-object", "-w", "--stdin", data=data).strip()
            entries.append(f"100644 {blob}\t{path}")
        listing = "".join(f"{entry}\0" for entry in entries).encode(errors="surrogateescape")
        self._git("update-index", "-z", "--index-info", data=listing)
        parent = ["-p", self._head] if self._head else []
        tree = self._git("write-tree").strip()
        commit = self._git("commit-tree", tree, *parent, "-m", summary).strip()
        try:
            self._over_network("push", "--", self._url, f"{commit}:{self._branch}")
        except Conflict:
            shutil.rmtree(self._clone)
            raise
        self._move_to(commit)

    def _unused(self, page: Page, text: str) -> list[str]:
        """The page's earlier files, unless another page links to them. History keeps them."""
        unused = []
        for link in sorted(set(_OWN_FILE.findall(page.text)) - set(_OWN_FILE.findall(text))):
            users = self._git("grep", "-lF", "-e", link, str(self._head)).splitlines()
            if len(users) == 1:
                unused.append(_beside(page, link))
        return unused

    def _fetch(self) -> None:
        clone = ("clone", "--bare", "--depth=1", "--no-single-branch", "--no-tags")
        self._over_network(*clone, "--", self._url, str(self._clone))
        for key, value in (("user.name", "Wakeline"), ("user.email", "wakeline@localhost")):
            try:
                self._git("config", key)
            except Refused:
                self._git("config", key, value)
        self._branch = self._git("symbolic-ref", "HEAD").strip()
        branches = self._git("for-each-ref", "--format=%(refname)", "refs/heads").split()
        if branches and self._branch not in branches:
            if len(branches) > 1:
                raise Refused("the repository has several branches, and none is its default.")
            self._branch = branches[0]
        self._move_to(self._git("rev-parse", self._branch).strip() if branches else None)

    def _move_to(self, commit: str | None) -> None:
        self._head = commit
        listed = self._git("ls-tree", "-rz", "--name-only", commit) if commit else ""
        self._paths = listed.split("\0")

    def _over_network(self, *arguments: str) -> None:
        for attempt in range(ATTEMPTS):
            try:
                self._git(*arguments)
                return
            except Unavailable as error:
                if isinstance(error, Conflict) or attempt == ATTEMPTS - 1:
                    raise
            back_off(attempt)

    def _git(self, *arguments: str, data: bytes = b"") -> str:
        place = [] if arguments[0] == "clone" else [f"--git-dir={self._clone}"]
        try:
            done = subprocess.run(
                ["git", *place, *arguments],
                input=data,
                capture_output=True,
                env=self._environment,
                timeout=600,
            )
        except subprocess.TimeoutExpired:
            raise Unavailable(f"git {arguments[0]} took more than ten minutes.") from None
        if not done.returncode:
            return done.stdout.decode(errors="surrogateescape")
        said = done.stderr.decode(errors="replace")
        if _MOVED.search(said):
            raise Conflict("someone else keeps pushing")
        kind = Unavailable if _TRANSIENT.search(said) else Refused
        raise kind(f"git {arguments[0]} failed: {self._redact(said)}")


def _beside(page: Page, link: str) -> str:
    return posixpath.join(posixpath.dirname(page.id), link)


def _remote(address: str, credentials: Credentials) -> tuple[str, dict[str, str]]:
    """The repository's address, and the settings that keep the token to it."""
    if not re.match(r"https?:", address, re.I):
        if "::" in address.partition("[")[0] or re.match(r"\w+://[^/]*:[^/]*@|ftp", address):
            raise WakelineError(
                "--url must be a path, or an https or ssh address with no password."
            )
        return (str(Path(address).resolve()) if Path(address).exists() else address), {}
    url = checked_url(address)
    remote = str(url).rstrip("/")
    if url.host == "github.com" and not remote.endswith(".git"):
        remote = "/".join(remote.split("/")[:5]) + ".wiki.git"
    settings = {"http.followRedirects": "false"}
    if is_loopback(url.host):
        settings["http.proxy"] = ""
    if credentials.token:
        settings[f"http.{remote}.followRedirects"] = "false"  # outranks the user's own settings
        settings[f"http.{remote}.extraHeader"] = f"Authorization: {credentials.authorization}"
    return remote, settings


def _environment(settings: dict[str, str]) -> dict[str, str]:
    """Settings travel here, where neither the list of processes nor a file shows them."""
    found = {name: value for name, value in os.environ.items() if not _DROPPED.fullmatch(name)}
    first = int(found.get("GIT_CONFIG_COUNT") or 0)
    for number, (key, value) in enumerate(settings.items(), first):
        found |= {f"GIT_CONFIG_KEY_{number}": key, f"GIT_CONFIG_VALUE_{number}": value}
    count = str(first + len(settings))
    return found | {"GIT_CONFIG_COUNT": count, "GIT_TERMINAL_PROMPT": "0", "LC_ALL": "C"}
