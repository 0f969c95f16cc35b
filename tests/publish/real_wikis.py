"""A real MediaWiki and a real git repository, with the same members as the stand-ins."""

import os
import re
import socket
import subprocess
import time
from pathlib import Path

import httpx
import pytest

from tests.support.machine import program

MEDIAWIKI = Path("/usr/share/mediawiki")
_SETTINGS = """
$wgEnableUploads = true; $wgUploadDirectory = '{folder}/images';
$wgPingback = false; $wgUseInstantCommons = false; $wgEnableEmail = false;
$wgJobRunRate = 0; $wgUseImageMagick = false; $wgCacheDirectory = '{folder}/cache';
$wgGroupPermissions['*']['read'] = false; $wgGroupPermissions['*']['edit'] = false;
"""


class MediaWiki:
    """Debian's package on SQLite, as a private wiki that calls no other server."""

    user, token = "Admin@wakeline", "0123456789abcdefghijklmnopqrstuv"

    def __init__(self, folder):
        php, password = program("php"), "only-for-this-test"
        if not MEDIAWIKI.exists():
            pytest.skip("needs Debian's package mediawiki; .ci/run installs it")
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        self.url, settings = f"http://{address}", folder / "LocalSettings.php"
        environment = {**os.environ, "MW_CONFIG_FILE": str(settings)}

        def maintain(script, *arguments):
            command = [php, MEDIAWIKI / "maintenance" / f"{script}.php", *arguments]
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr

        options = {"dbtype": "sqlite", "dbpath": folder, "confpath": folder, "pass": password}
        options |= {"server": self.url, "scriptpath": "", "skins": "Vector"}
        flags = [str(part) for key, value in options.items() for part in (f"--{key}", value)]
        maintain("install", *flags, "Test", "Admin")
        settings.write_text(settings.read_text() + _SETTINGS.format(folder=folder))
        grants = "basic,createeditmovepage,editpage,uploadfile"
        maintain("createBotPassword", "--appid=wakeline", f"--grants={grants}", "Admin", self.token)
        self._server = subprocess.Popen(
            [php, "-d", "opcache.enable_cli=1", "-S", address, "-t", MEDIAWIKI],
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._http = httpx.Client(base_url=self.url, trust_env=False, timeout=120)
        try:
            self._log_in(password)
        except BaseException:
            self.close()
            raise

    def _log_in(self, password):
        for _ in range(300):
            try:
                tokens = self.api("query", meta="tokens", type="login")["tokens"]
                break
            except httpx.ConnectError:
                time.sleep(0.1)
        self.api("login", lgname="Admin", lgpassword=password, lgtoken=tokens["logintoken"])
        self.csrf = self.api("query", meta="tokens")["tokens"]["csrftoken"]

    def close(self):
        self._http.close()
        self._server.terminate()
        self._server.wait()

    def api(self, action, **fields):
        data = {"action": action, "format": "json", "formatversion": 2, **fields}
        answer = self._http.post("/api.php", data=data).json()
        assert action in answer, answer
        return answer[action]

    def history(self, title):
        fields = {"rvprop": "content", "rvslots": "main", "rvlimit": 50, "rvdir": "newer"}
        (page,) = self.api("query", titles=title, prop="revisions", **fields)["pages"]
        return [one["slots"]["main"]["content"] for one in page.get("revisions", ())]

    def edit(self, title, text):
        self.api("edit", title=title, text=text, token=self.csrf)

    def has_file(self, name):
        return "imageinfo" in self.api("query", titles=f"File:{name}", prop="imageinfo")["pages"][0]


class Repository:
    user = ""

    def __init__(self, folder):
        self.url, self.clone = str(folder / "wiki.git"), folder / "clone"
        self.clone.mkdir()
        self.git("init", "--bare", "--initial-branch=master", self.url)
        self.git("clone", self.url, ".")

    def close(self):
        pass

    def git(self, *arguments):
        name = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
        command = [program("git"), *name, *arguments]
        return subprocess.run(command, cwd=self.clone, capture_output=True, text=True).stdout

    def served(self, *arguments):
        return self.git(f"--git-dir={self.url}", *arguments)

    @property
    def files(self):
        return self.served("ls-tree", "-rz", "--name-only", "HEAD").split("\0")[:-1]

    def history(self, title):
        path = re.sub(" ", "-", title) + ".md"
        commits = self.served("log", "--reverse", "--format=%H", "--", path).split()
        return [self.served("show", f"{commit}:{path}") for commit in commits]

    def edit(self, title, text):
        self.git("pull", "origin", "master")
        (self.clone / f"{title.replace(' ', '-')}.md").write_text(text)
        self.git("add", ".")
        self.git("commit", "-m", "Edit")
        self.git("push", "origin", "HEAD:master")

    def has_file(self, name):
        return f"wakeline/{name}" in self.files
