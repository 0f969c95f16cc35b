"""Databases and emulators of the clouds, each started on loopback for one test session."""

import base64
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

PASSWORD = "s3cret-Pw"
HOST = "127.0.0.1"


def free_port():
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def program(name, *folders):
    path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
    return shutil.which(name, path=path) or pytest.skip(f"{name} is not installed")


@contextmanager
def serving(command, port, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet, **options) as process:
        try:
            deadline = time.monotonic() + 120
            while True:
                with socket.socket() as probe:
                    if probe.connect_ex((HOST, port)) == 0:
                        break
                assert process.poll() is None and time.monotonic() < deadline, command
                time.sleep(0.1)
            yield
        finally:
            process.kill()


@contextmanager
def postgresql():
    """Its SQLAlchemy URL."""
    programs = Path(program("initdb", *Path("/usr/lib/postgresql").glob("*/bin"))).parent
    account = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if account:
            shutil.chown(folder, "postgres")

        def run(name, *arguments):
            command = [programs / name, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)

        login = ["-U", "analyst", "-A", "scram-sha-256", "--pwfile=password"]
        run("initdb", *login, "--no-sync", "-E", "UTF8", "--no-locale")
        run("pg_ctl", "-w", "-l", "log", "-o", f"-h {HOST} -p {port} -k '' -F", "start")
        try:
            yield f"postgresql+psycopg://analyst:{PASSWORD}@{HOST}:{port}/postgres"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@contextmanager
def mariadb():
    """Its SQLAlchemy URL. It has no accounts, and one empty database."""
    server, port = program("mariadbd", "/usr/sbin"), free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shop").mkdir()
        command = [server, "--no-defaults", "--skip-grant-tables", f"--datadir={folder}"]
        command += [f"--bind-address={HOST}", f"--port={port}", f"--socket={folder}/socket"]
        with serving(command + ["--user=root"] * (os.geteuid() == 0), port):
            yield f"mariadb+pymysql://analyst@{HOST}:{port}/shop?charset=utf8mb4"


@contextmanager
def cloud(scheme):
    """An emulator, with an environment that names it, dummy keys and no other source of any."""
    port = free_port()
    endpoint = f"http://{HOST}:{port}"
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("AWS_", "AZURE_", "GOOGLE_", "STORAGE_EMULATOR")):
                patch.delenv(name)
        variables = {"no_proxy": "*", "NO_PROXY": "*", "AWS_EC2_METADATA_DISABLED": "true"}
        variables |= {"NO_GCE_CHECK": "true", "APPLICATION_INSIGHTS_NO_STATSBEAT": "true"}
        # A client that looked for an instance's credentials all the same would ask the emulator.
        variables |= dict.fromkeys(("GCE_METADATA_HOST", "GCE_METADATA_ROOT"), f"{HOST}:{port}")
        for name in ("AWS_EC2_METADATA_SERVICE", "AWS_METADATA", "IDENTITY"):
            variables[f"{name}_ENDPOINT"] = endpoint
        if scheme == "s3":
            command = [sys.executable, "-m", "moto.server", "-H", HOST, "-p", str(port)]
            variables |= {
                "AWS_ENDPOINT_URL": endpoint,
                "AWS_REGION": "us-east-1",
                "AWS_ACCESS_KEY_ID": "dummy",
                "AWS_SECRET_ACCESS_KEY": PASSWORD,
                "AWS_CONFIG_FILE": os.devnull,
                "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            }
        elif scheme == "gs":
            command = [sys.executable, "-m", "gcp_storage_emulator", "start", "--in-memory"]
            command += ["--host", HOST, "--port", str(port), "--default-bucket", "shop"]
            variables["STORAGE_EMULATOR_HOST"] = endpoint
        else:
            key = base64.b64encode(PASSWORD.encode()).decode()
            command = [program("azurite-blob", Path(__file__).parents[2] / "node_modules/.bin")]
            command += ["--blobHost", HOST, "--blobPort", str(port), "--inMemoryPersistence"]
            command += ["--disableTelemetry", "--skipApiVersionCheck", "--silent"]
            variables["AZURITE_ACCOUNTS"] = f"dummy:{key}"
            variables["AZURE_STORAGE_CONNECTION_STRING"] = (
                f"AccountName=dummy;AccountKey={key};BlobEndpoint={endpoint}/dummy"
            )
        for name, value in variables.items():
            patch.setenv(name, value)
        with serving(command, port, cwd=folder):
            yield endpoint
