"""A service on loopback, and a client that times it."""

import copy
import json
import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.job import Job, median_seconds

PRICE, BATCH = "/v1/tranches/price", "/v1/batch"


@contextmanager
def running_service(*options: str, caps: str = "", **settings: object) -> Iterator[tuple[int, int]]:
    """Start `tranchery serve`, and yield its port and its process id once it is ready.

    `caps` is a command to run it under, such as `prlimit` or `taskset` with their options.
    """
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    tranchery = str(Path(sys.executable).with_name("tranchery"))
    command = [*caps.split(), tranchery, "serve", "--port", str(port), *options]
    environment = os.environ | {f"TRANCHERY_{name.upper()}": str(v) for name, v in settings.items()}
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) as server:
        try:
            deadline = time.monotonic() + 180
            while not _is_ready(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit("The service did not start; `make serve` will show why.")
                time.sleep(0.05)
            yield port, server.pid
        finally:
            server.terminate()


def megabytes(process: int, measure: str = "VmRSS") -> float:
    """Return a Linux process's resident memory; or with `VmHWM`, its peak."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split(f"{measure}:")[1].split()[0]) / 1024


def forget_peak(process: int) -> None:
    Path(f"/proc/{process}/clear_refs").write_text("5")


def answer_to(port: int, job: Job) -> Any:
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        return post(connection, json.dumps(job).encode())


def seconds_for(port: int, path: str, job: Job) -> float:
    """Return the time to send one large job and read all its answer, which must be a success."""
    body = json.dumps(job).encode()
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        start = time.perf_counter()
        connection.request("POST", path, body)
        response = connection.getresponse()
        answer, seconds = response.read(), time.perf_counter() - start
    if response.status != 200 or (path == BATCH and not answer.endswith(b'"failed":0}\n')):
        raise SystemExit(f"The service refused the job: {answer[:500]!r}")
    return seconds


def batch_of(job: Job, items: int) -> Job:
    """Each item bootstraps and prices the whole pool, at a correlation of its own."""
    copulas = ({"type": "gaussian", "correlation": 0.1 + 0.5 * i / items} for i in range(items))
    return {"common": job, "requests": [{"path": PRICE, "body": {"copula": c}} for c in copulas]}


def post(connection: HTTPConnection, body: bytes, path: str = PRICE) -> Any:
    connection.request("POST", path, body, {"Content-Type": "application/json"})
    response = connection.getresponse()
    answer = json.load(response)
    if response.status != 200:
        raise SystemExit(f"The service refused the job: {answer['detail']}")
    return answer


def seconds_over_http(
    port: int, job: Job, repeats: int, chance: random.Random, path: str = PRICE
) -> float:
    """Return the median time from sending the job to having its answer parsed.

    Every quote of every request is different, so nothing can be remembered.
    """
    bodies = [json.dumps(with_fresh_quotes(job, chance)).encode() for _ in range(repeats)]
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        return median_seconds(lambda: post(connection, bodies.pop(), path), repeats)


def with_fresh_quotes(job: Job, chance: random.Random) -> Job:
    job = copy.deepcopy(job)
    for name in job["portfolio"]["names"]:
        for quote in name["credit"]["quotes"]:
            quote["spread_bp"] = round(quote["spread_bp"] * chance.uniform(0.99, 1.01), 4)
    return job


def _is_ready(port: int) -> bool:
    with suppress(ConnectionError), closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    return False
