"""Amazon S3, Google Cloud Storage and Azure Blob Storage, as PyArrow's file systems.

Credentials and endpoints come from the environment, as for each cloud's own tools, and never from
a spec.
"""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from fnmatch import fnmatchcase
from typing import Any
from urllib.parse import urlsplit

import pyarrow as pa
from pyarrow import fs

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.files import natural_order

_SECRETS = (
    *("AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"),
    *("AZURE_STORAGE_KEY", "AZURE_STORAGE_SAS_TOKEN", "AZURE_CLIENT_SECRET"),
)


def locate(url: str) -> tuple[fs.FileSystem, str]:
    """The file system of an address, and its `bucket/key` there."""
    scheme, _, path = url.partition("://")
    return filesystem(scheme, path.partition("/")[0]), path.rstrip("/")


def filesystem(scheme: str, bucket: str) -> fs.FileSystem:
    scheme = scheme.lower()
    try:
        if scheme in ("s3", "s3a", "s3n"):
            endpoint, region = _s3_endpoint(), _variable("AWS_REGION", "AWS_DEFAULT_REGION")
            if endpoint:
                return fs.S3FileSystem(endpoint_override=endpoint, region=region or "us-east-1")
            return fs.S3FileSystem(region=fs.resolve_s3_region(bucket))
        if scheme in ("gs", "gcs"):
            options: dict[str, Any] = {"retry_time_limit": timedelta(seconds=30)}
            if emulator := _variable("STORAGE_EMULATOR_HOST"):
                parts = urlsplit(emulator if "://" in emulator else f"http://{emulator}")
                options |= {"endpoint_override": parts.netloc, "scheme": parts.scheme}
            return fs.GcsFileSystem(anonymous=bool(emulator), **options)
        if scheme in ("az", "abfs", "abfss"):
            return _azure()
    except (ImportError, AttributeError):
        raise WakelineError(f"this PyArrow cannot read {scheme}://. Upgrade it.") from None
    if scheme == "file":
        return fs.LocalFileSystem()
    raise WakelineError(f"cannot read files at {scheme}://.")


def delta_options(url: str) -> dict[str, str]:
    """The same settings for `deltalake`, which has its own clients."""
    options: dict[str, str | None] = {}
    endpoint = None
    if url.startswith("s3:"):
        options["endpoint_url"] = endpoint = _s3_endpoint()
    elif url.startswith("az:"):
        account, key, token, endpoint = _azure_settings()
        options = {"account_name": account, "account_key": key, "sas_token": token}
        options["azure_storage_endpoint"] = endpoint
        if not (key or token or _variable("AZURE_CLIENT_ID", "IDENTITY_ENDPOINT")):
            options["use_azure_cli"] = "true" if shutil.which("az") else None
    options["allow_http"] = "true" if endpoint and endpoint.startswith("http:") else None
    return {name: value for name, value in options.items() if value}


def _variable(*names: str) -> str | None:
    return next(filter(None, map(os.environ.get, names)), None)


def _s3_endpoint() -> str | None:
    return _variable("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")


def _azure_settings() -> tuple[str, str | None, str | None, str | None]:
    """The account, its key, a shared access signature and the endpoint."""
    pairs = (_variable("AZURE_STORAGE_CONNECTION_STRING") or "").split(";")
    stated = {key.strip(): value for key, _, value in (pair.partition("=") for pair in pairs)}
    account = stated.get("AccountName") or _variable(
        "AZURE_STORAGE_ACCOUNT", "AZURE_STORAGE_ACCOUNT_NAME"
    )
    if not account:
        raise WakelineError(
            "az:// needs the storage account. Set AZURE_STORAGE_ACCOUNT or "
            "AZURE_STORAGE_CONNECTION_STRING."
        )
    key = stated.get("AccountKey") or _variable("AZURE_STORAGE_KEY", "AZURE_STORAGE_ACCOUNT_KEY")
    token = stated.get("SharedAccessSignature") or _variable("AZURE_STORAGE_SAS_TOKEN")
    suffix = stated.get("EndpointSuffix") and f"https://{account}.blob.{stated['EndpointSuffix']}"
    return account, key, None if key else token, stated.get("BlobEndpoint") or suffix


def _azure() -> fs.FileSystem:
    account, key, token, endpoint = _azure_settings()
    options = {"account_key": key, "sas_token": token and "?" + token.lstrip("?")}
    if endpoint:
        parts = urlsplit(endpoint)
        # An authority that starts with a dot follows the account's name; any other precedes it.
        is_subdomain = parts.netloc.startswith(f"{account}.")
        authority = parts.netloc.removeprefix(account) if is_subdomain else parts.netloc
        for service in ("blob", "dfs"):
            options[f"{service}_storage_authority"] = authority.replace(".blob.", f".{service}.")
            options[f"{service}_storage_scheme"] = parts.scheme
    return fs.AzureFileSystem(account, **{name: value for name, value in options.items() if value})


@contextmanager
def explained(name: str, *errors: type[Exception]) -> Iterator[None]:
    """Turn a client's failure into one sentence, with no secret in it."""
    try:
        yield
    except WakelineError:
        raise
    except (OSError, pa.ArrowException, *errors) as error:
        cause = " ".join(re.sub(r"\x1b\[[\d;]*m", "", str(error)).split())
        cause = re.sub(r"(?i)(sig|signature|token)=[^&\s]+", r"\1=***", cause)
        for secret in filter(None, map(os.environ.get, _SECRETS)):
            cause = cause.replace(secret, "***") if len(secret) >= 8 else cause
        raise WakelineError(f"cannot read {name}: {cause[:400].rstrip('.')}.") from None


def children(system: fs.FileSystem, folder: str, recursive: bool = False) -> list[fs.FileInfo]:
    selector = fs.FileSelector(folder, allow_not_found=True, recursive=recursive)
    return list(system.get_file_info(selector))


def find(system: fs.FileSystem, path: str) -> tuple[str, list[fs.FileInfo]]:
    """The folder before any pattern, and the files that `path` stands for, as `files.find` does."""
    parts = path.split("/")
    fixed = next((i for i, part in enumerate(parts) if re.search(r"[*?\[]", part)), len(parts))
    if (info := system.get_file_info(path)).is_file:
        return "/".join(parts[:-1]), [info]
    root = "/".join(parts[:fixed])
    found = {one.path: one for one in _matches(system, root, parts[fixed:] or ["**"])}
    for key in list(found):
        names = key[len(root) + 1 :].split("/")
        is_marker = fixed == len(parts) and any(n[:1] == "_" and "=" not in n for n in names)
        if is_marker or not found[key].size or any(name[:1] in ("", ".") for name in names):
            del found[key]
    return root, [found[key] for key in sorted(found, key=natural_order)]


def _matches(system: fs.FileSystem, folder: str, pattern: Sequence[str]) -> Iterator[fs.FileInfo]:
    """Lists only the folders that the pattern enters."""
    first, *rest = pattern
    # On Google's storage, PyArrow lists no folder that lacks an object to stand for it.
    if first == "**" or (rest and system.type_name == "gcs"):
        for info in children(system, folder, recursive=True):
            if info.is_file and _fits(info.path[len(folder) + 1 :].split("/"), pattern):
                yield info
        return
    for info in children(system, folder):
        if fnmatchcase(info.base_name, first) and info.is_file != bool(rest):
            yield from _matches(system, info.path, rest) if rest else [info]


def _fits(names: Sequence[str], pattern: Sequence[str]) -> bool:
    if not pattern:
        return not names
    if pattern[0] == "**":
        return any(_fits(names[skipped:], pattern[1:]) for skipped in range(len(names) + 1))
    return bool(names) and fnmatchcase(names[0], pattern[0]) and _fits(names[1:], pattern[1:])
