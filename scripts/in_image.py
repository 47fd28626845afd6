"""Run by check-image, inside the image. It shares the host's network, so it keeps to loopback."""

import json
import os
import socket
import subprocess
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path


def fetch(port: int, path: str, body: bytes | None = None) -> tuple[int, bytes]:
    with suppress(ConnectionError), closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("POST" if body else "GET", path, body)
        response = connection.getresponse()
        return response.status, response.read()
    return 0, b""


assert os.getuid() == 10001, "it runs as the image's own user"
subprocess.run(["dask", "--version"], check=True)
with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
with subprocess.Popen(["tranchery", "serve", "--port", str(port)]) as server:
    try:
        start = time.monotonic()
        while fetch(port, "/readyz")[0] != 200:
            assert time.monotonic() < start + 180, "it becomes ready"
            time.sleep(0.5)
        print(f"Ready in {time.monotonic() - start:.0f} s, as user {os.getuid()}.")
        for page in ("/", "/workbench/plotly.min.js", "/workbench/pool.csv", "/docs"):
            assert fetch(port, page)[0] == 200, page
        example = Path("/check/index_tranches.json").read_bytes()
        spread = json.loads(fetch(port, "/v1/tranches/price", example)[1])["tranches"][0][
            "par_spread_bp"
        ]
        assert round(spread, 2) == 1325.96, "it gives the README's figure"
        print(f"The equity tranche is at {spread:.2f} bp.")
    finally:
        server.terminate()
