"""The job that is timed: one request to `/v1/tranches/price`, made from a portfolio file."""

import argparse
import json
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Job = dict[str, Any]

EXAMPLE = Path(__file__).parents[1] / "examples" / "index_tranches.json"


def read_job(path: Path) -> Job:
    """Read a request whose names have spread quotes, or put a spreadsheet's in the example's."""
    if path.suffix.lower() == ".json":
        job: Job = json.loads(path.read_text(encoding="utf-8"))
        return job
    # The peers import this module too, and have no service.
    from app.routes.files import PORTFOLIO

    names = json.loads(PORTFOLIO.answer(path.read_bytes()))["portfolio"]["names"]
    return read_job(EXAMPLE) | {
        "portfolio": {"names": [{"recovery": 0.4} | name for name in names]}
    }


def job_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "portfolio", nargs="?", type=Path, default=EXAMPLE, help="a request or a pool"
    )
    parser.add_argument("--valuation-date", help="in place of the request's")
    parser.add_argument("--rate", type=float, help="in place of the request's, as a fraction")
    return parser


def job_of(options: argparse.Namespace) -> Job:
    job = read_job(options.portfolio)
    job["valuation_date"] = options.valuation_date or job["valuation_date"]
    if options.rate is not None:
        job["discount"] = {"rate": options.rate}
    return job


def median_seconds(run: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return statistics.median(times)
