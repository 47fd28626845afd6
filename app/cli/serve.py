"""`tranchery serve`."""

import logging
import os
import tempfile
from argparse import Namespace
from contextlib import ExitStack, suppress
from ipaddress import ip_address

import uvicorn

from app.runtime.logs import log_as_json
from app.settings import SETTINGS


def run(options: Namespace) -> None:
    log_as_json(SETTINGS.log_level)
    if not (SETTINGS.api_keys or _is_loopback(options.host)):
        logging.getLogger(__name__).warning(
            "Listening on %s, beyond loopback, with no API key: anyone who can reach it can use "
            "it. Set TRANCHERY_API_KEYS.",
            options.host,
        )
    with ExitStack() as stack:
        if options.workers > 1 and "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            folder = tempfile.TemporaryDirectory(prefix="tranchery-metrics-")
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(folder)
        uvicorn.run(
            "app.main:app",
            host=options.host,
            port=options.port,
            workers=options.workers,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=int(
                SETTINGS.batch_deadline_seconds + SETTINGS.deadline_seconds
            )
            + 1,
            # A worker that is compiling, or parsing a large body, may be slow to say it is alive.
            timeout_worker_healthcheck=60,
        )


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"
