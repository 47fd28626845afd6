"""A real scheduler and two worker processes, all on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import distributed
import pytest

from app.routes import ROUTES, tranches

PRICE = tranches.PRICE.path
INDEX = next(iter(tranches.PRICE.examples.values()))
EXAMPLES = [{"path": r.path, "body": body} for r in ROUTES for body in r.examples.values()]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*words):
    command = [sys.executable, "-m", "dask", *words, *LOOPBACK]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def lines_of(text):
    *lines, last = text.splitlines()
    assert json.loads(last)["done"]
    return sorted(lines)


def test_a_cluster_gives_the_local_bits_whatever_befalls_it(client, serve_with, until):
    """One test, as the workers take seconds to start and each step needs the last one's state."""
    address = free_address()
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", "--port", address.rpartition(":")[2]))
        worker = "worker", address, "--nthreads", "1", "--no-nanny"
        workers = [stack.enter_context(dask(*worker)) for _ in range(2)]
        watcher = stack.enter_context(
            distributed.Client(address, timeout=120, set_as_default=False)
        )
        watcher.wait_for_workers(2)
        remote = serve_with(dask_scheduler=address)

        def tasks_done():
            return watcher.run(lambda dask_worker: dask_worker.state.executed_count)

        def is_busy():
            return any(watcher.run(lambda dask_worker: dask_worker.state.executing_count).values())

        simulation = {"type": "monte_carlo", "paths": 30_000, "seed": 3}
        simulated = [item for item in EXAMPLES if "paths" in json.dumps(item)] + [
            {"path": PRICE, "body": INDEX | {"method": simulation, "copula": copula}}
            for copula in (INDEX["copula"], {"type": "clayton", "theta": 0.2})
        ]
        for item in simulated:
            before = sum(tasks_done().values())
            here, there = (each.post(item["path"], json=item["body"]) for each in (client, remote))
            assert (there.status_code, there.content) == (200, here.content)
            assert sum(tasks_done().values()) > before

        batch = {"requests": [*EXAMPLES, {"path": PRICE}]}
        local = lines_of(client.post("/v1/batch", json=batch).text)
        assert lines_of(remote.post("/v1/batch", json=batch).text) == local
        assert min(tasks_done().values()) > 0

        endless = INDEX | {"method": {"type": "monte_carlo", "target_error": 1e-6}}
        endless["portfolio"] = {"names": [{"count": 10_000, "credit": {"hazard_rate": 0.01}}]}
        with remote.stream(
            "POST", "/v1/batch", json={"requests": [{"path": PRICE, "body": endless}]}
        ):
            until(is_busy)
        until(lambda: not is_busy())

        with remote.stream("POST", "/v1/batch", json=batch) as response:
            lines = response.iter_lines()
            first = next(lines)
            workers[0].kill()
            assert lines_of("\n".join([first, *lines])) == local

        watcher.close()
        with remote.stream("POST", "/v1/batch", json=batch) as response:
            scheduler.kill()
            lines = [json.loads(line) for line in lines_of(response.read().decode())]
        assert len(lines) == len(local)
        assert "cluster_unavailable" in {line["body"].get("code") for line in lines}


@pytest.mark.parametrize("listens", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error_for_only_what_needs_it(serve_with, listens):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        client = serve_with(dask_scheduler=address, dask_timeout_seconds=0.5)
        for path, body in [
            ("/v1/batch", {"requests": [{"path": PRICE, "body": INDEX}]}),
            (PRICE, INDEX | {"method": {"type": "monte_carlo"}}),
        ]:
            response = client.post(path, json=body)
            assert (response.status_code, response.json()["code"]) == (503, "cluster_unavailable")
            assert "did not answer within 0.5 seconds" in response.json()["detail"]
        assert client.post(PRICE, json=INDEX).status_code == 200
