"""Find or start a Spark session."""

from __future__ import annotations

import atexit
import logging
import os
import re
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.spec import EngineOptions

# Without an appender, Spark falls back to its own talkative settings.
_QUIET = """rootLogger.level = off
rootLogger.appenderRef.quiet.ref = quiet
appender.quiet.type = Null
appender.quiet.name = quiet
"""


def open_session(options: EngineOptions) -> Any:
    """At a Spark Connect address, else the one that is running, else a local one on loopback."""
    if not find_spec("pyspark"):
        message = 'Spark is not installed. Install Wakeline with the extra: pip install ".[spark]".'
        raise WakelineError(message)
    from pyspark.sql import SparkSession

    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        logging.getLogger(name).addFilter(lambda record: False)  # they repeat errors as JSON
    if options.url:
        return _connect(options.url)
    return SparkSession.getActiveSession() or start_locally(options.memory_limit)


def _connect(url: str) -> Any:
    from pyspark.sql import SparkSession

    address = re.fullmatch(r"sc://([^/;@\s]+)(?:/.*)?", url)
    if not address:
        raise WakelineError("a Spark Connect address looks like sc://host:15002.", at=("url",))
    try:
        session = SparkSession.builder.remote(url).create()
        patient = session.client.get_retry_policies()
        session.client.set_retry_policies([])  # or a wrong address is retried for ten minutes
        session.range(0).count()
        session.client.set_retry_policies(patient)
    except Exception:  # pyspark and gRPC share no base class, and their text may hold the token
        message = f"cannot use Spark Connect at {address[1]}. Check the address and the server."
        raise WakelineError(message, at=("url",)) from None
    return session


def start_locally(memory_limit: str | None = None, **settings: str) -> Any:
    """A session that lasts until the process ends, and leaves no file behind."""
    from pyspark.sql import SparkSession

    if not (os.environ.get("JAVA_HOME") or shutil.which("java")):
        raise WakelineError("Spark needs Java 17 or later. Install it, or set `engine.url`.")
    folder = Path(tempfile.mkdtemp(prefix="wakeline-spark-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / "log4j2.properties").write_text(_QUIET, encoding="utf-8")
    amount = re.fullmatch(r"([\d.]+) ?([KMGT]).*", (memory_limit or "4GB").upper())
    assert amount is not None
    megabytes = max(512, int(float(amount[1]) * 1024 ** ("KMGT".index(amount[2]) - 1)))
    java = f"-Dlog4j2.configurationFile={(folder / 'log4j2.properties').as_uri()}"
    defaults = {
        "spark.master": "local[*]",
        "spark.app.name": "wakeline",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": f"{megabytes}m",
        "spark.driver.maxResultSize": "0",
        "spark.driver.extraJavaOptions": f'{java} -Djava.io.tmpdir="{folder}"',
        "spark.local.dir": str(folder),
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.sql.shuffle.partitions": str(4 * (os.cpu_count() or 1)),
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    try:
        session = SparkSession.builder.config(map={**defaults, **settings}).getOrCreate()
    except RuntimeError as error:
        raise WakelineError(f"Spark did not start: {error} It needs Java 17 or later.") from None
    atexit.register(session.stop)
    return session
