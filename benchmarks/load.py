"""Throughput, latency and memory under many clients. Each answer must be the serial one."""

import asyncio
import json
import random
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from http.client import HTTPConnection
from itertools import cycle, islice

import numpy as np

from benchmarks.heavy import paths, tranches
from benchmarks.job import job_of, job_parser
from benchmarks.service import PRICE, megabytes, running_service, seconds_for, with_fresh_quotes

Case = tuple[bytes, bytes]


async def _client(port: int, cases: Iterator[Case], times: list[float]) -> int:
    """Send requests one after another on one connection, and return how many came back wrong."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    wrong = 0
    for body, expected in cases:
        start = time.perf_counter()
        head = f"POST {PRICE} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        writer.write(head.encode() + body)
        head = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
        answer = await reader.readexactly(int(head.split("content-length:")[1].split()[0]))
        times.append(time.perf_counter() - start)
        wrong += answer != expected
    writer.close()
    return wrong


def _run(title: str, port: int, cases: list[Case], clients: int, count: int) -> None:
    times: list[float] = []

    async def crowd() -> list[int]:
        shared = islice(cycle(cases), count)
        return await asyncio.gather(*(_client(port, shared, times) for _ in range(clients)))

    start = time.perf_counter()
    wrong = sum(asyncio.run(crowd())) + count - len(times)
    rate, (median, slow) = (
        count / (time.perf_counter() - start),
        1e3 * np.quantile(times, [0.5, 0.99]),
    )
    print(f"{title:<28}{clients:8}{rate:10.0f}{median:12.1f}{slow:10.1f}{wrong:15}", flush=True)


def _serial_answer(port: int, body: bytes) -> bytes:
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("POST", PRICE, body)
        response = connection.getresponse()
        if response.status != 200:
            raise SystemExit(f"The service refused the job: {response.read()!r}")
        return response.read()


def _simulate(port: int) -> None:
    seconds_for(port, PRICE, tranches(125, method=paths(10**7)))


def main() -> None:
    job, chance = job_of(job_parser(__doc__).parse_args()), random.Random(0)
    bodies = [json.dumps(with_fresh_quotes(job, chance)).encode() for _ in range(200)]
    print(f"{'Clients':>36}{'A second':>10}{'Median, ms':>12}{'99th, ms':>10}{'Lost or wrong':>15}")
    with running_service() as (port, process):
        cases = [(body, _serial_answer(port, body)) for body in bodies]
        for clients in (1, 16, 64):
            _run("One worker", port, cases, clients, 2000)
        memory = [megabytes(process)]
        for _ in range(5):
            _run("One worker, for memory", port, cases, 64, 2000)
            memory.append(megabytes(process))
        simulations = [threading.Thread(target=_simulate, args=[port]) for _ in range(4)]
        for simulation in simulations:
            simulation.start()
        _run("Beside 4 long simulations", port, cases, 1, 300)
        for simulation in simulations:
            simulation.join()
    with running_service("--workers", "2") as (port, _):
        # The probe may have reached only the first worker to be ready.
        time.sleep(5)
        for clients in (1, 16, 64):
            _run("Two workers", port, cases, clients, 2000)
    print("MB after each 2,000 of 10,000 requests:", ", ".join(f"{mb:.0f}" for mb in memory))


if __name__ == "__main__":
    main()
