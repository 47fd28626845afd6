"""Time an index's tranches against FinancePy and QuantLib, and compare their numbers with ours."""

import argparse
import json
import random
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.in_engine import InEngine
from benchmarks.job import EXAMPLE, median_seconds, read_job
from benchmarks.service import answer_to, running_service, seconds_over_http

ROUNDS = 11
REPEATS = 40

Timer = Callable[[], float]


def main() -> None:
    options = _options()
    job = read_job(options.portfolio)
    job["valuation_date"] = options.valuation_date or job["valuation_date"]
    if options.rate is not None:
        job["discount"] = {"rate": options.rate}
    high = job | {"copula": {"type": "gaussian", "correlation": 0.9}}
    ours, chance = InEngine(job), random.Random(0)

    with running_service() as port, _running_peers(options.peers, ours) as ask:

        def over_http() -> float:
            return seconds_over_http(port, job, REPEATS, chance)

        def peer(task: str) -> Timer:
            return lambda: ask(task).get("seconds", np.nan)

        # The first calls give the numbers to compare, and are not timed, as they may compile.
        answer, financepy, quantlib = answer_to(port, job), ask("job"), ask("bootstrap")
        print(f"{options.portfolio.name}: {len(ours.names)} names as of {job['valuation_date']}\n")
        print(f"{'Job':<38}{'Ours, ms':>9}  {'Against':<14}{'ms':>8}{'Ratio':>8}  Range")
        _race("Quotes to tranches, over HTTP", over_http, "FinancePy", peer("job"))
        _race(
            "Tranches from curves, in the engine",
            lambda: median_seconds(ours.price, REPEATS),
            "FinancePy",
            peer("tranches"),
        )
        _race(
            "Bootstrap, in the engine",
            lambda: median_seconds(ours.bootstrap, REPEATS),
            "QuantLib",
            peer("bootstrap"),
        )
        _race(
            "Quotes to tranches, over HTTP",
            over_http,
            "Ours at ρ 0.9",
            lambda: seconds_over_http(port, high, REPEATS, chance),
        )
    _print_differences(ours, answer, financepy, quantlib)


def _race(title: str, ours: Timer, rival: str, theirs: Timer) -> None:
    """Print their time over ours. The two take turns, so a machine's changing load hits both."""
    times = 1e3 * np.array([(ours(), theirs()) for _ in range(ROUNDS)])
    (mine, other), ratios = np.median(times, axis=0), times[:, 1] / times[:, 0]
    print(
        f"{title:<38}{mine:9.1f}  {rival:<14}{other:8.1f}{np.median(ratios):8.1f}  "
        f"{ratios.min():.1f} to {ratios.max():.1f}"
    )


def _print_differences(ours: InEngine, answer: Any, financepy: Any, quantlib: Any) -> None:
    print(
        f"\n{'Tranche':<9}{'Ours, bp':>12}{'FinancePy':>12}{'Difference':>12}  Loss less converged"
    )
    peer_spreads = financepy.get("result", [np.nan] * len(ours.tranches))
    for tranche, peer, converged in zip(
        answer["tranches"], peer_spreads, ours.converged_losses(), strict=True
    ):
        strikes = f"{100 * tranche['attachment']:g}-{100 * tranche['detachment']:g}%"
        spread, error = tranche["par_spread_bp"], tranche["expected_loss"] - converged
        print(f"{strikes:<9}{spread:12.3f}{peer:12.3f}{spread - peer:12.3f}  {error:+.1e}")
    gap = np.abs(ours.default_probabilities() / quantlib.get("result", np.nan) - 1).max()
    print(f"\nDefault probabilities at maturity are within {gap:.1e} of QuantLib's, relatively.")
    for name, reply in [("FinancePy", financepy), ("QuantLib", quantlib)]:
        if "refusal" in reply:
            print(f"{name} refused the job, so its figures are nan: {reply['refusal']}")


@contextmanager
def _running_peers(python: str, ours: InEngine) -> Iterator[Callable[[str], Any]]:
    """Yield a function that has the peers run a task, and returns their reply."""
    command, pipe = [python, "-m", "benchmarks.peers"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1) as peers:
        print(json.dumps({"job": ours.job, "maturities": ours.maturities()}), file=peers.stdin)

        def ask(task: str) -> Any:
            print(task, file=peers.stdin)
            # FinancePy prints a banner of its own.
            for line in peers.stdout or ():
                if line.startswith("{"):
                    return json.loads(line)
            raise SystemExit("The peers stopped; their error is above.")

        yield ask


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("portfolio", nargs="?", type=Path, default=EXAMPLE, help="JSON or CSV")
    parser.add_argument("--valuation-date", help="in place of the request's")
    parser.add_argument("--rate", type=float, help="in place of the request's, as a fraction")
    parser.add_argument("--peers", required=True, help="a Python that has FinancePy and QuantLib")
    return parser.parse_args()


if __name__ == "__main__":
    main()
