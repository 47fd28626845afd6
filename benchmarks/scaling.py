"""What a second core gives, what ten times the size costs, and how long a start takes."""

import random
import tempfile
import time
from functools import partial
from statistics import median

from benchmarks.heavy import firms, paths
from benchmarks.job import Job, job_of, job_parser
from benchmarks.racing import print_heading, race
from benchmarks.service import (
    BATCH,
    PRICE,
    batch_of,
    forget_peak,
    megabytes,
    running_service,
    seconds_for,
    with_fresh_quotes,
)


def _two_cores(job: Job) -> None:
    print_heading()
    with running_service() as (two, _), running_service(caps="taskset -c 0") as (one, _):
        for title, path, body in [
            ("500,000 paths, on two cores", PRICE, job | {"method": paths(500_000)}),
            ("A batch of 400, on two cores", BATCH, batch_of(job, 400)),
        ]:
            # The first long batch starts the helper processes.
            for _ in range(4):
                seconds_for(two, path, body)
            ours, theirs = (partial(seconds_for, port, path, body) for port in (two, one))
            race(title, ours, "One core", theirs)


def _ten_times(job: Job) -> None:
    chance = random.Random(0)

    def pool(times: int) -> Job:
        copies = [with_fresh_quotes(job, chance)["portfolio"]["names"] for _ in range(times)]
        return job | {"portfolio": {"names": [name for copy in copies for name in copy]}}

    print(
        f"\n{'':<22}{'ms':>8}{'Ten times':>11}{'Growth':>8}{'Peak rise, MB':>15}{'Ten times':>11}"
    )
    # With no helpers, all the memory is that of the one process that is measured.
    with running_service(batch_processes=0) as (port, process):
        for title, path, sized in [
            ("The pool", PRICE, pool),
            ("100,000 paths", PRICE, lambda times: job | {"method": paths(100_000 * times)}),
            ("10,000 firms", "/v1/structural/value", lambda times: firms(10_000 * times)),
            ("100 batch items", BATCH, lambda times: batch_of(job, 100 * times)),
        ]:
            (small, low), (large, high) = (_cost(port, process, path, sized(n)) for n in (1, 10))
            print(
                f"{title:<22}{small:8.1f}{large:11.1f}{large / small:8.1f}{low:15.0f}{high:11.0f}"
            )


def _cost(port: int, process: int, path: str, job: Job) -> tuple[float, float]:
    # The service gives memory back a second after large work.
    time.sleep(1.5)
    forget_peak(process)
    rest = megabytes(process)
    seconds = median(seconds_for(port, path, job) for _ in range(5))
    return 1e3 * seconds, megabytes(process, "VmHWM") - rest


def _starts() -> None:
    print()
    with tempfile.TemporaryDirectory() as cache:
        for title in ("an empty", "a warm"):
            start = time.perf_counter()
            with running_service(cache_dir=cache) as (_, process):
                seconds = time.perf_counter() - start
                print(
                    f"Ready in {seconds:.1f} s and {megabytes(process):.0f} MB with {title} cache."
                )


def main() -> None:
    job = job_of(job_parser(__doc__).parse_args())
    _two_cores(job)
    _ten_times(job)
    _starts()


if __name__ == "__main__":
    main()
